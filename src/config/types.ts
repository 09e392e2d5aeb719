import type { AliasOptions } from 'vite'
import type { ProvidedContext } from '../model/context.js'
import type { DialectName } from '../model/dialect/dialect.js'
import type { ParsedStack, TestError } from '../model/error.js'
import type { DiffOptions, PrintOptions } from '../model/print-options.js'
import type { FakeTimerInstallOpts, SerializedConfig, TestTagDefinition } from '../model/serialized-config.js'
import type { SerializableRetry } from '../model/task.js'
import type { BenchmarkOptions } from './benchmark-types.js'
import type { BrowserOptions } from './browser-types.js'
import type { CoverageOptions } from './coverage-types.js'
import type { Handle } from './handle.js'
import type {
  CSSOptions,
  DepsOptions,
  EnvironmentOptions,
  ExperimentalOptions,
  InspectorOptions,
  OnUnhandledErrorCallback,
  OrderOptions,
  OutputFile,
  ProjectName,
  ReporterList,
  ResolveSnapshotPathHandler,
  ServerOptions,
  VitestEnvironment,
  WatcherTriggerPattern,
} from './option-types.js'
import type { Pool, WorkerSupply } from './pool-types.js'
import type { ScaleOptions } from './scale-types.js'
import type { TypecheckConfig } from './typecheck-types.js'
import type { ApiConfig, UIOptions } from './ui-types.js'

/** Whether an instance runs tests or benchmarks. */
export type VitestRunMode = 'test' | 'benchmark'

/** The options that a config file can give. */
export interface FileOptions extends ScaleOptions {
  /** The major version of Vitest to behave as. By default it is that of the project's own Vitest, or of this package. */
  compat?: DialectName
  /** The project's name, with an optional colour for its label. */
  name?: string | ProjectName
  /** The folder that paths and globs start from. */
  root?: string
  /** The folder that is searched for test files, if not the root. */
  dir?: string
  /** Globs of test files. */
  include?: string[]
  /** Globs of files that are never tests. */
  exclude?: string[]
  /** Globs of sources that may hold tests behind `import.meta.vitest`. */
  includeSource?: string[]
  /** Folders, config files, globs of either, and inline configs that each make a project. */
  projects?: unknown[]
  /**
   * A list of projects, or the path of a workspace file.
   * @deprecated Use `projects`.
   */
  workspace?: string | unknown[]
  /** Lets inline projects that change nothing of Vite use the server of the config that they extend. */
  sharedViteServer?: boolean
  /** Vite's mode, which picks the `.env` files. */
  mode?: string
  /** Runs only the test files that uncommitted changes reach, or the changes since a revision. */
  changed?: boolean | string

  /** Makes `test`, `expect` and the rest of the API globals. */
  globals?: boolean
  /** Gives ES modules `require`, `module`, `exports`, `__filename` and `__dirname` too. The default is `true`. */
  injectCjsGlobals?: boolean
  /** The globals that tests see: a built-in name, a package or a path. */
  environment?: VitestEnvironment
  /** Options for each environment, by its name. */
  environmentOptions?: EnvironmentOptions
  /** Variables for `process.env` and `import.meta.env` in tests. */
  env?: Partial<NodeJS.ProcessEnv>
  /** Aliases that apply only under test. They win over `resolve.alias`. */
  alias?: AliasOptions
  /** Which style sheets are processed. The others are empty. */
  css?: boolean | CSSOptions
  /** How packages are found and imported. */
  deps?: DepsOptions
  /** Which packages Vite transforms. */
  server?: ServerOptions
  /** Modules that run before each test file. */
  setupFiles?: string | string[]
  /** Modules that run once in the host before the project's first test. */
  globalSetup?: string | string[]
  /** Values for `inject`. They must survive a structured clone. */
  provide?: Partial<ProvidedContext>
  /** The path of a module that exports a runner class. */
  runner?: string

  /** What runs the files: a built-in pool, a pool object, or the path of a `ProcessPool` module. */
  pool?: Exclude<Pool, 'browser'> | WorkerSupply
  /** Pairs of a glob and a pool. A file goes to the pool of the first glob that it matches. */
  poolMatchGlobs?: [glob: string, pool: Exclude<Pool, 'browser'>][]
  /** Settings for each pool, by its name. */
  poolOptions?: Record<string, any>
  /** `true` gives each file a clean world in a reused worker, `'fresh'` a new worker, and `false` neither. */
  isolate?: boolean | 'fresh'
  /** How many files run at once: a number, or a share of the processors such as `'50%'`. */
  maxWorkers?: number | string
  /** With `false`, files run one after another. */
  fileParallelism?: boolean
  /** Arguments for Node in each worker. */
  execArgv?: string[]
  /** The heap size at which a worker is replaced: bytes, a share of the memory, or text such as `'512MB'`. */
  vmMemoryLimit?: string | number
  /** The packages of native addons that keep nothing between files, so that their worker is reused. `*` is a wildcard. */
  statelessAddons?: string[]
  /** The order of files, tests and hooks. */
  sequence?: OrderOptions
  /** How many concurrent tests of a file run at once. */
  maxConcurrency?: number

  /** Milliseconds that a test may take. `0` means no limit. */
  testTimeout?: number
  /** Milliseconds that a hook may take. `0` means no limit. */
  hookTimeout?: number
  /** Milliseconds that closing may take before workers are killed. */
  teardownTimeout?: number
  /** How often a failed test runs again. */
  retry?: SerializableRetry
  /** Fails the run if a test passes only on a retry. */
  failOnFlaky?: boolean
  /** How often every test runs again, whatever its result. A test's own option wins. */
  repeats?: number
  /** In dialect 5, how many characters a value may take in the title of a test. `0` means no limit. */
  taskTitleValueFormatTruncate?: number
  /** Cancels the run after this many failed tests. */
  bail?: number
  /** Runs only the tests whose full name matches. */
  testNamePattern?: string | RegExp
  /** The tags that tests may use. */
  tags?: TestTagDefinition[]
  /** Refuses tags that `tags` does not declare. */
  strictTags?: boolean
  /** Allows `.only`. It is off in CI. */
  allowOnly?: boolean
  /** Lets a run with no tests succeed. */
  passWithNoTests?: boolean
  /** Lets a run with unhandled errors succeed. */
  dangerouslyIgnoreUnhandledErrors?: boolean
  /** Sees each unhandled error, and drops it by returning `false`. */
  onUnhandledError?: OnUnhandledErrorCallback

  /** Clears the calls of every spy before each test. */
  clearMocks?: boolean
  /** Resets every spy before each test. */
  mockReset?: boolean
  /** Undoes every `vi.spyOn` before each test. */
  restoreMocks?: boolean
  /** Undoes every `vi.stubGlobal` before each test. */
  unstubGlobals?: boolean
  /** Undoes every `vi.stubEnv` before each test. */
  unstubEnvs?: boolean
  /** The default options of `vi.useFakeTimers`. */
  fakeTimers?: FakeTimerInstallOpts
  /** Whether a test must assert something, and the defaults of `expect.poll`. */
  expect?: SerializedConfig['expect']
  /** Settings for Chai. */
  chaiConfig?: SerializedConfig['chaiConfig']
  /** How differences are printed, or the path of a module that exports that. */
  diff?: string | DiffOptions

  /** Which snapshots are written. `true` means `'all'`. */
  update?: boolean | 'all' | 'new' | 'none'
  /** How values are printed in snapshots. */
  snapshotFormat?: Omit<PrintOptions, 'compareKeys'> & { compareKeys?: null | undefined }
  /** Modules that each export a snapshot serializer. */
  snapshotSerializers?: string[]
  /** The path of a module that exports where snapshots are kept. */
  snapshotEnvironment?: string
  /** Gives the snapshot file of a test file. */
  resolveSnapshotPath?: ResolveSnapshotPathHandler
  /** Prints the whole of a snapshot that differs. */
  expandSnapshotDiff?: boolean

  /** Reporters, as names, paths, instances or `[name, options]`. */
  reporters?: ReporterList
  /** Where reporters write: one path, or a path for each reporter. */
  outputFile?: OutputFile
  /** Hides the console output of tests, or of those that pass. */
  silent?: boolean | 'passed-only'
  /** Leaves skipped tests out of the terminal report. */
  hideSkippedTests?: boolean
  /** Milliseconds after which a test counts as slow. */
  slowTestThreshold?: number
  /** Records the line and column of each test and suite. */
  includeTaskLocation?: boolean
  /** Records the heap size after each test. */
  logHeapUsage?: boolean
  /** Reports asynchronous resources that outlive their file. */
  detectAsyncLeaks?: boolean
  /** Lets tests write straight to the terminal. */
  disableConsoleIntercept?: boolean
  /** Prints where each console call was made. */
  printConsoleTrace?: boolean
  /** Sees each piece of console output, and hides it by returning `false`. */
  onConsoleLog?: (log: string, type: 'stdout' | 'stderr', entity: Handle) => boolean | void
  /** Sees each frame of an error, and drops it by returning `false`. */
  onStackTrace?: (error: TestError, frame: ParsedStack) => boolean | void
  /** The folder that attached files are copied to. */
  attachmentsDir?: string

  /** Keeps running, and reruns the tests that an edit reaches. */
  watch?: boolean
  /** Globs of files whose change reruns every test. */
  forceRerunTriggers?: string[]
  /** Names the tests to rerun for files that no test imports. */
  watchTriggerPatterns?: WatcherTriggerPattern[]
  /** With `false`, nothing is kept on disk between runs. */
  cache?: boolean | { dir: string }
  /** Keeps transformed and compiled modules on disk between runs. It is on unless `cache` is off. */
  fsModuleCache?: boolean
  /** The folder that holds those modules. By default it is Vite's `cacheDir`. */
  fsModuleCachePath?: string
  /** Names the plugins whose output for a file may be stored: it depends only on that file, the config and what they watch. */
  cacheablePlugins?: string[]
  /** Opens the Node inspector in the worker, at an optional `host:port`. */
  inspect?: boolean | string
  /** Like `inspect`, and pauses before each file. */
  inspectBrk?: boolean | string
  /** The inspector's settings, one by one. */
  inspector?: InspectorOptions

  /** Code coverage. */
  coverage?: CoverageOptions
  /** Tests that run in a browser. */
  browser?: BrowserOptions
  /** Tests of types. */
  typecheck?: Partial<TypecheckConfig>
  /** Benchmarks. */
  benchmark?: BenchmarkOptions
  /** Serves the API, on a port or with these settings. */
  api?: boolean | number | ApiConfig
  /** Serves the results page. */
  ui?: boolean | UIOptions
  /** Opens the results page in a browser. */
  open?: boolean
  /** The path of the results page. */
  uiBase?: string
  /** Options that may change in any release. */
  experimental?: ExperimentalOptions
}

/** The options that only a caller can give. */
export interface CallerOptions {
  /** The config file, or `false` for none. By default it is searched for in the root, and in dialect 4 above it. */
  config?: string | false | undefined
  /** With `'native'`, Node imports the config file as it is. */
  configLoader?: 'bundle' | 'runner' | 'native'
  /** Leaves the exit code, environment, listeners and output of this process alone. */
  embedded?: boolean
  /** Starts watching without running anything. */
  standalone?: boolean
  /** Short for `environment: 'happy-dom'`. */
  dom?: boolean
  /** Runs only the test files that import these files. */
  related?: string[] | string
  /** Runs only the tests that failed when they last ran. */
  lastFailed?: boolean
  /** Runs one part of the files, such as `'1/3'`. */
  shard?: string
  /** Names of projects to run. `*` matches anything, and a leading `!` leaves out. */
  project?: string | string[]
  /** Globs that add to `exclude`. */
  cliExclude?: string[]
  /** Expressions over tags. A test must match them all. */
  tagsFilter?: string[]
  /** Clears the terminal before a rerun. */
  clearScreen?: boolean
  /** A file of earlier benchmark results to compare with. */
  compare?: string
  /** The file that benchmark results are written to. */
  outputJson?: string
  /** A folder of blob reports to replay instead of running tests. */
  mergeReports?: string
  /** Deletes the caches instead of running tests. */
  clearCache?: boolean
  /** Prints the declared tags instead of running tests. */
  listTags?: boolean | 'json'
}

/** The options that steer a command, and not its tests. */
export interface CommandOptions {
  /** Makes `tutti agent` leave after one run. */
  once?: boolean
  /** Turns `watch` off. */
  run?: boolean
  /** Reporters that replace those of the config. */
  reporter?: string | string[]
  /** With `false`, the output has no colours. */
  color?: boolean
  /** Makes `list`, `explain` or `doctor` print JSON, or write it to a file. */
  json?: string | boolean
  /** Milliseconds after which `explain` or `doctor` stops experimenting. `0` means no limit. */
  budget?: number
  /** Makes `list` print files instead of tests. */
  filesOnly?: boolean
  /** Makes `list` read the files instead of evaluating them. */
  staticParse?: boolean
  /** How many files are read at once for `staticParse`. */
  staticParseConcurrency?: number
}

/** Options of any kind, before they are resolved. */
export interface GivenOptions extends FileOptions, CallerOptions, CommandOptions {}

/** The options that only the root config decides. */
export type NonProjectOptions =
  | 'compat'
  | 'sharedViteServer'
  | 'shard'
  | 'watch'
  | 'run'
  | 'cache'
  | 'update'
  | 'reporters'
  | 'outputFile'
  | 'teardownTimeout'
  | 'silent'
  | 'forceRerunTriggers'
  | 'testNamePattern'
  | 'ui'
  | 'open'
  | 'uiBase'
  | 'snapshotFormat'
  | 'resolveSnapshotPath'
  | 'passWithNoTests'
  | 'onConsoleLog'
  | 'onStackTrace'
  | 'dangerouslyIgnoreUnhandledErrors'
  | 'slowTestThreshold'
  | 'inspect'
  | 'inspectBrk'
  | 'coverage'
  | 'watchTriggerPatterns'
  | 'tagsFilter'
  | keyof ScaleOptions
