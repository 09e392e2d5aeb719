// The options as users see them: those of `config/`, with the types of the extensions that they can hold.
import type { ConfigEnv, ResolvedConfig as ViteConfig, UserConfig as ViteUserConfig } from 'vite'
import type { BenchmarkBuiltinReporters, BenchmarkOptions } from '../config/benchmark-types.js'
import type {
  BrowserBuiltinProvider,
  BrowserOptions,
  BrowserSettings,
  InstanceOptions,
} from '../config/browser-types.js'
import type { OrderOptions, ReporterList, ReporterWithOptions } from '../config/option-types.js'
import type { Pool } from '../config/pool-types.js'
import type { Settings } from '../config/resolved-types.js'
import type { CallerOptions, CommandOptions, FileOptions, NonProjectOptions } from '../config/types.js'
import type { Arrayable, Awaitable } from '../model/basic-types.js'
import type { BrowserCommand, BrowserProviderOption, ToMatchScreenshotOptions } from './extensions/browser-types.js'
import type { PoolRunnerInitializer } from './extensions/pool-types.js'
import type { Reporter } from './extensions/reporter.js'
import type { TestCase, TestModule, TestSuite } from './reported-tasks.js'
import type { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'

export type { VitestRunMode } from '../config/types.js'

/** Decides which files a shard gets, and their order. */
export interface TestSequencer {
  /** Keeps the files of the shard in `config.shard`. */
  shard: (files: TestSpecification[]) => Awaitable<TestSpecification[]>
  /** Puts files in the order in which they start. */
  sort: (files: TestSpecification[]) => Awaitable<TestSpecification[]>
}

/** The class of a sequencer. */
export interface TestSequencerConstructor {
  /** Makes the sequencer of one run. */
  new (ctx: Vitest): TestSequencer
}

/** The order of files, tests and hooks. */
export interface SequenceOptions extends OrderOptions {
  /** A class that shards and sorts files. */
  sequencer?: TestSequencerConstructor
}

/** The forms that `reporters` takes. */
export type ReportersOption = ReporterList<Reporter>

/** Benchmarks. */
export interface BenchmarkUserOptions extends BenchmarkOptions {
  /** Reporters, as names, paths or instances. */
  reporters?: Arrayable<BenchmarkBuiltinReporters | Reporter | (string & {})>
}

/** The options that an instance cannot have its own way. */
type SharedByInstances =
  | 'browser'
  | 'typecheck'
  | 'alias'
  | 'sequence'
  | 'root'
  | 'pool'
  | 'runner'
  | 'api'
  | 'deps'
  | 'environment'
  | 'environmentOptions'
  | 'server'
  | 'benchmark'
  | 'name'

/** One browser to run the project in, and the options that differ there. */
export interface BrowserInstanceOption extends Omit<ProjectConfig, SharedByInstances>, InstanceOptions {
  /** What drives this browser. */
  provider?: BrowserConfigOptions['provider']
}

/** Tests that run in a browser. */
export interface BrowserConfigOptions extends BrowserOptions {
  /** The browsers to run in. Each makes a project. */
  instances?: BrowserInstanceOption[]
  /** What drives the browser. */
  provider?: BrowserProviderOption | BrowserBuiltinProvider
  /** Functions that tests can call in the host, by name. */
  commands?: Record<string, BrowserCommand<any>>
  /** The defaults of browser matchers. */
  expect?: { toMatchScreenshot?: ToMatchScreenshotOptions }
}

/** The browser options with their defaults. */
export type ResolvedBrowserOptions = BrowserSettings<BrowserConfigOptions>

/** The `test` field of a config file. */
export interface InlineConfig extends FileOptions {
  /** Folders, config files, globs of either, and inline configs that each make a project. */
  projects?: TestProjectConfiguration[]
  /**
   * A list of projects, or the path of a workspace file.
   * @deprecated Use `projects`.
   */
  workspace?: string | TestProjectConfiguration[]
  /** What runs the files: a built-in pool, a pool object, or the path of a `ProcessPool` module. */
  pool?: Exclude<Pool, 'browser'> | PoolRunnerInitializer
  /** The order of files, tests and hooks. */
  sequence?: SequenceOptions
  /** Reporters, as names, paths, instances or `[name, options]`. */
  reporters?: ReportersOption
  /** Sees each piece of console output, and hides it by returning `false`. */
  onConsoleLog?: (
    log: string,
    type: 'stdout' | 'stderr',
    entity: TestModule | TestCase | TestSuite | undefined,
  ) => boolean | void
  /** Tests that run in a browser. */
  browser?: BrowserConfigOptions
  /** Benchmarks. */
  benchmark?: BenchmarkUserOptions
}

/** The options of a config file, and those that only a caller can give. */
export interface UserConfig extends InlineConfig, CallerOptions {}

/** What `createVitest` and `startVitest` take, and `parseCLI` gives. */
export interface CliOptions extends UserConfig, CommandOptions {}

/** The `test` field of a project's config. */
export type ProjectConfig = Omit<InlineConfig, NonProjectOptions>

/** The config of one project. */
export interface UserWorkspaceConfig extends Omit<ViteUserConfig, 'test'> {
  /** The project's test options. */
  test?: ProjectConfig
}

/** A project's config as a function of the mode. */
export type UserProjectConfigFn = (env: ConfigEnv) => UserWorkspaceConfig | Promise<UserWorkspaceConfig>

/** What the config file of a project may export. */
export type UserProjectConfigExport = UserWorkspaceConfig | Promise<UserWorkspaceConfig> | UserProjectConfigFn

/** A project written in `projects`. It may extend the config that declares it (`true`), another file or nothing. */
export type TestProjectInlineConfiguration = UserWorkspaceConfig & { extends?: string | boolean }

/** One entry of `projects`. */
export type TestProjectConfiguration =
  | string
  | TestProjectInlineConfiguration
  | Promise<UserWorkspaceConfig>
  | UserProjectConfigFn

/** The test options of a project, checked and with their defaults. Paths are absolute. */
export interface ResolvedConfig extends Settings, Omit<UserConfig, keyof Settings> {
  /** The entries that make the projects. */
  projects?: InlineConfig['projects']
  /**
   * A list of projects, or the path of a workspace file.
   * @deprecated Use `projects`.
   */
  workspace?: InlineConfig['workspace']
  /** The pool object, when `pool` was one. */
  poolRunner?: PoolRunnerInitializer
  /** The options that the caller gave. Only the root has them. */
  readonly cliOptions: CliOptions
  /** The Vite options that the caller gave. Only the root has them. */
  readonly viteOverrides: ViteUserConfig
  /** The configs of the projects that run. Only the root has them. */
  readonly resolvedProjects: ResolvedProjectEntry[]
  /** The order of files, tests and hooks. `shuffle` is that of tests. */
  sequence: Omit<Settings['sequence'], 'sequencer'> & { sequencer: TestSequencerConstructor }
  /** Reporter instances, and those still to be loaded. */
  reporters: (Reporter | ReporterWithOptions)[]
  /** Sees each piece of console output, and hides it by returning `false`. */
  onConsoleLog?: InlineConfig['onConsoleLog']
  /** Tests that run in a browser. */
  browser: ResolvedBrowserOptions
  /** Benchmarks. */
  benchmark: Omit<Settings['benchmark'], 'reporters'> & Required<Pick<BenchmarkUserOptions, 'reporters'>>
}

/** The configs of one project. */
export interface ResolvedProjectEntry {
  /** The config of its Vite server. */
  viteConfig: ViteConfig
  /** Its test options. */
  projectConfig: ResolvedConfig
  /** Whether it is written in `projects`, and not in a file of its own. */
  inline?: boolean
}

/** The part of a resolved config that a project decides. */
export type ResolvedProjectConfig = Omit<ResolvedConfig, Exclude<NonProjectOptions, 'coverage' | 'watch'>>
