import type { Dialect } from '../model/dialect/dialect.js'
import type { LabelColor, SequenceHooks, SequenceSetupFiles, SerializedConfig } from '../model/serialized-config.js'
import type { BenchmarkOptions } from './benchmark-types.js'
import type { BrowserSettings } from './browser-types.js'
import type { ResolvedCoverageOptions } from './coverage-types.js'
import type {
  ExperimentalOptions,
  OrderOptions,
  ReporterWithOptions,
  ResolveSnapshotPathHandler,
} from './option-types.js'
import type { Pool, WorkerSupply } from './pool-types.js'
import type { IncrementalOptions } from './scale-types.js'
import type { TypecheckConfig } from './typecheck-types.js'
import type { CallerOptions, FileOptions, VitestRunMode } from './types.js'
import type { ApiConfig, UIOptions } from './ui-types.js'

/** The options that keep their form and always have a value. */
type Defaulted =
  | 'root'
  | 'include'
  | 'exclude'
  | 'globals'
  | 'environment'
  | 'css'
  | 'deps'
  | 'server'
  | 'provide'
  | 'isolate'
  | 'sharedViteServer'
  | 'fsModuleCache'
  | 'execArgv'
  | 'fileParallelism'
  | 'maxConcurrency'
  | 'testTimeout'
  | 'hookTimeout'
  | 'teardownTimeout'
  | 'retry'
  | 'failOnFlaky'
  | 'tags'
  | 'strictTags'
  | 'allowOnly'
  | 'passWithNoTests'
  | 'dangerouslyIgnoreUnhandledErrors'
  | 'clearMocks'
  | 'mockReset'
  | 'restoreMocks'
  | 'unstubGlobals'
  | 'unstubEnvs'
  | 'fakeTimers'
  | 'expect'
  | 'update'
  | 'snapshotSerializers'
  | 'silent'
  | 'hideSkippedTests'
  | 'slowTestThreshold'
  | 'detectAsyncLeaks'
  | 'disableConsoleIntercept'
  | 'attachmentsDir'
  | 'watch'
  | 'forceRerunTriggers'
  | 'inspector'
  | 'open'
  | 'uiBase'
  | 'clearScreen'
  | 'embedded'
  | 'standalone'
  | 'env'
  | 'updateDurations'
  | 'queueName'
  | 'queueTimeout'
  | 'queueAttempts'

/** The options that resolving gives another form. */
interface Reshaped {
  /** The behaviours of the version of Vitest that is followed. */
  dialect: Dialect
  /** Whether tests or benchmarks run. Vite's mode is `vite.config.mode`. */
  mode: VitestRunMode
  /** The project's name, or an empty string. */
  name: string
  /** The background of the project's label. */
  color?: LabelColor
  /** The absolute path of the config file. */
  config?: string
  /** Vite's `base`. */
  base?: string
  /** The names of the configs that hold this project in their `projects`, from the outside in. The root is not one. */
  containers: string[]
  /** The instance's working directory, if that is not the process's. */
  cwd?: string | undefined
  /** The file filters of the first run. */
  filters?: string[]
  /** The patterns of `project`. */
  project: string[]
  /** Absolute paths. */
  related?: string[]
  /** Absolute paths. */
  setupFiles: string[]
  /** Absolute paths. */
  globalSetup: string[]
  /** Selects tests by their full name. */
  testNamePattern?: RegExp
  /** This run's part, from 1, and the number of parts. */
  shard?: { index: number; count: number }
  /** The name of the pool, or the absolute path of its module. */
  pool: Pool
  /** The pool object, when `pool` was one. */
  poolRunner?: WorkerSupply
  /** How many files run at once. */
  maxWorkers: number
  /** The folder of the caches, or `false` for none. */
  cache: { dir: string } | false
  /** Reporter instances, and those still to be loaded. */
  reporters: (object | ReporterWithOptions)[]
  /** The snapshot options in one place. */
  snapshotOptions: SerializedConfig['snapshotOptions'] & { resolveSnapshotPath?: ResolveSnapshotPathHandler }
  /** The order of files, tests and hooks. `shuffle` is that of tests. */
  sequence: {
    sequencer: NonNullable<OrderOptions['sequencer']>
    /** Whether files start in the order of the filters that name them. */
    asGiven?: boolean
    hooks: SequenceHooks
    setupFiles: SequenceSetupFiles
    shuffle?: boolean
    concurrent?: boolean
    seed: number
    groupOrder: number
  }
  /** How files are replayed. */
  incremental: Required<Omit<IncrementalOptions, 'dir'>> & Pick<IncrementalOptions, 'dir'>
  /** Code coverage. */
  coverage: ResolvedCoverageOptions
  /** Tests that run in a browser. */
  browser: BrowserSettings
  /** Tests of types. */
  typecheck: TypecheckConfig & { enabled: boolean }
  /** Benchmarks. */
  benchmark: BenchmarkOptions &
    Required<Pick<BenchmarkOptions, 'include' | 'exclude' | 'includeSource' | 'reporters' | 'includeSamples'>>
  /** Whether the results page is served. */
  ui: boolean
  /** The other options under `ui`. */
  uiOptions: Required<Omit<UIOptions, 'enabled'>>
  /** The label of this run's blob report. */
  mergeReportsLabel?: string
  /** Whether `isolate` was chosen, so that no hint suggests another value. */
  isIsolateGiven: boolean
  /** The API server, and the token that its clients must show. */
  api: ApiConfig & { token: string }
  /** Options that may change in any release. */
  experimental: Omit<ExperimentalOptions, 'importDurations'> & SerializedConfig['experimental']
}

/** The test options of a project, checked and with their defaults. Paths are absolute. */
export interface Settings
  extends
    Reshaped,
    Required<Pick<FileOptions & CallerOptions, Defaulted>>,
    Omit<FileOptions & CallerOptions, Defaulted | keyof Reshaped> {}
