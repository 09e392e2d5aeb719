import type { DepOptimizationConfig } from 'vite'
import type { Arrayable } from '../model/basic-types.js'
import type { TestError } from '../model/error.js'
import type { LabelColor, SequenceHooks, SequenceSetupFiles, SerializedConfig } from '../model/serialized-config.js'
import type { Handle } from './handle.js'

/** A project's name with the colour of its label. */
export interface ProjectName {
  /** The name. */
  label: string
  /** The label's background. */
  color?: LabelColor
}

/** The environments that need no adapter. */
export type BuiltinEnvironment = 'node' | 'jsdom' | 'happy-dom' | 'edge-runtime'

/** The name or path of an environment. */
export type VitestEnvironment = BuiltinEnvironment | (string & Record<never, never>)

/** The options of jsdom's constructor, and the page that it starts with. */
export interface JSDOMOptions {
  /** The first document. */
  html?: string | ArrayBufferLike
  /** The page's address. */
  url?: string
  /** The value of `navigator.userAgent`. */
  userAgent?: string
  /** Forwards the page's console to Node's. */
  console?: boolean
  /** Provides `requestAnimationFrame`. */
  pretendToBeVisual?: boolean
  /** Gives the page a cookie jar. */
  cookieJar?: boolean
  /** Loads frames, style sheets and scripts. */
  resources?: 'usable'
  /** Any other option of jsdom. */
  [option: string]: unknown
}

/** Options for each environment, by its name. */
export interface EnvironmentOptions {
  /** Options for jsdom. */
  jsdom?: JSDOMOptions
  /** The options of happy-dom's `Window`. */
  happyDOM?: {
    width?: number
    height?: number
    url?: string
    settings?: Record<string, any>
    [option: string]: unknown
  }
  /** The options of another environment, by its name. */
  [environment: string]: unknown
}

/** How the classes of a CSS module are named. */
export type CSSModuleScopeStrategy = 'stable' | 'scoped' | 'non-scoped'

/** Which style sheets are processed. */
export interface CSSOptions {
  /** Files to process. */
  include?: Arrayable<RegExp>
  /** Files to leave empty. */
  exclude?: Arrayable<RegExp>
  /** How the classes of processed CSS modules are named. */
  modules?: { classNameStrategy?: CSSModuleScopeStrategy }
}

/** The options of Vite's dependency optimizer. */
export type DepsOptimizationOptions = Omit<DepOptimizationConfig, 'disabled' | 'noDiscovery'> & { enabled?: boolean }

/** How packages are found and imported. */
export interface DepsOptions {
  /** Bundles packages ahead of the run, for each Vite environment. */
  optimizer?: Partial<Record<'client' | 'ssr' | (string & {}), DepsOptimizationOptions>>
  /** Which assets that packages import are transformed. */
  web?: { transformAssets?: boolean; transformCss?: boolean; transformGlobPattern?: Arrayable<RegExp> }
  /** Offers the properties of a CommonJS default export as named exports. */
  interopDefault?: boolean
  /** Names of folders that hold packages. */
  moduleDirectories?: string[]
}

/** Which packages Vite transforms. */
export interface ServerDepsOptions {
  /** Modules that are left to Node's rules. */
  external?: (string | RegExp)[]
  /** Packages that are treated as sources. */
  inline?: (string | RegExp)[] | true
  /** Looks for the CommonJS build of a package whose ES module is invalid. */
  fallbackCJS?: boolean
}

/** The `test.server` options. */
export interface ServerOptions {
  /** Which packages Vite transforms. */
  deps?: ServerDepsOptions
  /** Writes transformed modules to a folder, and reads them back. */
  debug?: { dump?: string | true; load?: boolean }
}

/** The order of files, tests and hooks. */
export interface OrderOptions {
  /** A class that shards and sorts files. */
  sequencer?: new (instance: Handle) => object
  /** Projects with a lower number finish before those with a higher one start. */
  groupOrder?: number
  /** Shuffles tests, or files and tests separately. */
  shuffle?: boolean | { files?: boolean; tests?: boolean }
  /** Makes every test concurrent. */
  concurrent?: boolean
  /** Whether setup files run one after another or at once. */
  setupFiles?: SequenceSetupFiles
  /** Starts files in the order of the filters that name them. */
  asGiven?: boolean
  /** Repeats a shuffled order. */
  seed?: number
  /** The order of a suite's hooks. */
  hooks?: SequenceHooks
}

/** The names of the reporters that come with Tutti. */
export type BuiltinReporterName =
  | 'default'
  | 'agent'
  | 'minimal'
  | 'ndjson'
  | 'verbose'
  | 'tree'
  | 'dot'
  | 'json'
  | 'junit'
  | 'tap'
  | 'tap-flat'
  | 'blob'
  | 'html'
  | 'github-actions'
  | 'hanging-process'

/** A built-in reporter, a package or a path. */
export type ReporterName = BuiltinReporterName | (string & {})

/** A reporter that is still to be loaded, and what its constructor gets. */
export type ReporterWithOptions = [name: ReporterName, options: Record<string, any>]

/** The forms that `reporters` takes. */
export type ReporterList<Instance = object> =
  | ReporterName
  | Instance
  | (ReporterName | Instance | [ReporterName] | ReporterWithOptions)[]

/** One path, or a path for each reporter. */
export type OutputFile = string | (Partial<Record<BuiltinReporterName, string>> & Record<string, string>)

/** What `resolveSnapshotPath` may look at. */
export interface ResolveSnapshotPathHandlerContext {
  /** The config of the test file's project. */
  config: SerializedConfig
}

/** Gives the snapshot file of a test file. */
export type ResolveSnapshotPathHandler = (
  testPath: string,
  snapExtension: string,
  context: ResolveSnapshotPathHandlerContext,
) => string

/** Sees an unhandled error, and drops it by returning `false`. */
export type OnUnhandledErrorCallback = (error: (TestError | Error) & { type: string }) => boolean | void

/** Ties tests to files that they do not import. */
export interface WatcherTriggerPattern {
  /** Matches the absolute path of a changed file. */
  pattern: RegExp
  /** Gives the test files to rerun, relative to the root. */
  testsToRun: (file: string, match: RegExpMatchArray) => string[] | string | null | undefined | void
}

/** The settings of the Node inspector. */
export type InspectorOptions = SerializedConfig['inspector']

/** A file whose change may reach a test file. */
export interface ModuleDependency {
  /** Its absolute path. */
  file: string
  /** When the oldest run began whose record names it, in milliseconds since the epoch. Static analysis gives none. */
  recordedAt?: number
}

/** Tells a provider what the test files of a run depend on. */
export interface ModulesResolver {
  /** Every file whose change may reach one of them. */
  getDependencies: () => Promise<ModuleDependency[]>
}

/** What a version control system is asked. */
export interface VCSProviderOptions {
  /** A folder inside the repository. */
  root: string
  /** A revision, or `true` for uncommitted changes alone. */
  changedSince?: string | boolean
  /** Tells what the test files of the run depend on. */
  resolver: ModulesResolver
}

/** Answers `changed` for a version control system. */
export interface VCSProvider {
  /** Gives the absolute paths of the changed files. */
  findChangedFiles: (options: VCSProviderOptions) => Promise<string[]>
}

/** The provider of an instance, which supplies a `resolver` where a caller gives none. */
export interface InstanceVCSProvider {
  /** Gives the absolute paths of the changed files. */
  findChangedFiles(options: Omit<VCSProviderOptions, 'resolver'> & { resolver?: ModulesResolver }): Promise<string[]>
}

/** Options that may change in any release. */
export interface ExperimentalOptions {
  /** Prints the steps of `expect.poll`, `vi.waitFor` and `vi.waitUntil` of a test that fails in Node. */
  traceTimeline?: boolean
  /** The earlier name of the option `fsModuleCache`. */
  fsModuleCache?: boolean
  /** The earlier name of the option `fsModuleCachePath`. */
  fsModuleCachePath?: string
  /** Not implemented. */
  openTelemetry?: { enabled: boolean; sdkPath?: string; browserSdkPath?: string }
  /** How the time that imports take is reported. */
  importDurations?: {
    print?: boolean | 'on-warn'
    limit?: number
    failOnDanger?: boolean
    thresholds?: { warn?: number; danger?: number }
  }
  /** `false` is not implemented: sources always pass through Vite. */
  viteModuleRunner?: boolean
  /** Not implemented. */
  nodeLoader?: boolean
  /** What `changed` asks: `'git'`, `'mtime'`, a provider, or the path of a module that exports one. */
  vcsProvider?: VCSProvider | 'git' | 'mtime' | (string & {})
  /** Records what each test file loads and reads. `changed` and `related` then select by that. */
  recordDependencies?: boolean
  /** Reads the files first, and evaluates only those with a test that the filters select. */
  preParse?: boolean
  /** Prints hints on speed after a run, or all but those that are `false`. It is on by default in dialect 5. */
  diagnostics?: boolean | { isolate?: boolean; environment?: boolean; import?: boolean; transform?: boolean }
}
