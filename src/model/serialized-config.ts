import type { SerializedBenchmarkConfig } from './benchmark.js'
import type { Dialect } from './dialect/dialect.js'
import type { DiffOptions, PrintOptions } from './print-options.js'
import type { SnapshotUpdateState } from './snapshot.js'
import type { Retry, SerializableRetry, TaskMeta } from './task.js'
import type { Unsaved } from './unsaved.js'
import type { Experiment } from './experiment.js'

/** The order in which the hooks of one suite run. */
export type SequenceHooks = 'stack' | 'list' | 'parallel'

/** Whether setup files run one after another or at once. */
export type SequenceSetupFiles = 'list' | 'parallel'

/** The background of a project's label in the terminal. */
export type LabelColor = 'black' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan' | 'white'

/** Augment this interface with `tags: 'a' | 'b'` to type the names of tags. */
export interface TestTags {}

/** The name of a tag. */
export type TagName = keyof TestTags extends never ? string : TestTags[keyof TestTags]

/** The options of a test. */
export interface TestOptions {
  /** In milliseconds. `0` means no limit. */
  timeout?: number
  /** How often the test runs again after a failure. */
  retry?: Retry
  /** How often the test runs again whatever its result. */
  repeats?: number
  /** Runs the test together with its concurrent neighbours. */
  concurrent?: boolean
  /** Runs the test alone, even in a concurrent suite. */
  sequential?: boolean
  /** Leaves the test out. */
  skip?: boolean
  /** Leaves out the tests of this file that are not marked so. */
  only?: boolean
  /** Marks the test as not written yet. */
  todo?: boolean
  /** Expects the test to fail. */
  fails?: boolean
  /** Labels for `--tags-filter`. The config declares them, and may give them options. */
  tags?: TagName | TagName[]
  /** Data for reporters. */
  meta?: Partial<TaskMeta>
}

/** A tag, and the options that it gives to its tests. */
export interface TestTagDefinition extends Omit<TestOptions, 'tags'> {
  /** What tests and filters call it. */
  name: TagName
  /** What `--list-tags` says about it. */
  description?: string
  /** Among a test's tags, the lowest number wins. */
  priority?: number
}

/** A function that fake timers can replace. */
export type FakeMethod =
  | 'setTimeout'
  | 'clearTimeout'
  | 'setImmediate'
  | 'clearImmediate'
  | 'setInterval'
  | 'clearInterval'
  | 'Date'
  | 'Intl'
  | 'Temporal'
  | 'nextTick'
  | 'hrtime'
  | 'performance'
  | 'queueMicrotask'
  | 'requestAnimationFrame'
  | 'cancelAnimationFrame'
  | 'requestIdleCallback'
  | 'cancelIdleCallback'

/** A `Temporal.Instant` or a `Temporal.ZonedDateTime`. */
export interface TemporalTime {
  /** Milliseconds since the epoch. */
  readonly epochMilliseconds: number
}

/** Options of `vi.useFakeTimers`. */
export interface FakeTimerInstallOpts {
  /** The time that the fake clock starts at. */
  now?: number | Date | TemporalTime | undefined
  /** The functions to replace. */
  toFake?: FakeMethod[] | undefined
  /** The functions to leave real. All others are replaced, except `nextTick` and `queueMicrotask`. */
  toNotFake?: FakeMethod[] | undefined
  /** Also replaces what `node:timers` and `node:timers/promises` export. */
  fakeNodeBuiltins?: boolean | undefined
  /** How many timers `vi.runAllTimers` runs before it gives up. */
  loopLimit?: number | undefined
  /** Lets the fake clock follow real time. */
  shouldAdvanceTime?: boolean | undefined
  /** The step in which it then advances, in milliseconds. */
  advanceTimeDelta?: number | undefined
  /** Lets the fake `clearTimeout` clear real timers. */
  shouldClearNativeTimers?: boolean | undefined
  /** Passes over names in `toFake` that the environment lacks. */
  ignoreMissingTimers?: boolean | undefined
}

/** The part of a project's config that workers and pages get. It is plain data. */
export interface SerializedConfig {
  /** The behaviours of the version of Vitest that is followed. */
  dialect: Dialect
  /** The project's name. */
  name: string | undefined
  /** Whether the run is of the tests that failed when they last ran. */
  lastFailed?: boolean | undefined
  /** Whether transformed modules are kept on disk. */
  fsModuleCache: boolean
  /** The native addons that do not retire a worker, beside those that Tutti knows. */
  statelessAddons?: string[] | undefined
  /** The folder that attached files are copied to. */
  attachmentsDir: string
  /** What keeps these results apart from those of other blob reports. */
  mergeReportsLabel?: string | undefined
  /** Whether the host prints without colours. */
  disableColors: boolean
  /** The texts that take the place of files in this run, by their absolute paths. */
  unsaved?: Unsaved | undefined
  /** @internal */
  experiment?: Experiment | undefined
  /** The background of the project's label. */
  color?: LabelColor
  /** The folder that paths and globs start from. */
  root: string
  /** Vite's `base`. */
  base: string | undefined
  /** Whether tests or benchmarks run. */
  mode: 'test' | 'benchmark'
  /** Keep running, and rerun the tests that an edit reaches. */
  watch: boolean
  /** Start watching without running anything. */
  standalone: boolean
  /** The name of the pool. */
  pool: string
  /** Give each file a clean world; with fresh, a new worker too. */
  isolate: boolean | 'fresh'
  /** How many files run at once. */
  maxWorkers: number
  /** Make test, expect and the rest of the API globals. */
  globals: boolean
  /** Give ES modules `require`, `module`, `exports`, `__filename` and `__dirname` too. */
  injectCjsGlobals: boolean
  /** Modules that run before each test file. */
  setupFiles: string[]
  /** The path of a module that exports a runner class. */
  runner: string | undefined
  /** Options for each environment, by its name. */
  environmentOptions?: Record<string, any>
  /** Variables for `process.env` and `import.meta.env`: Vite's own, those of `.env` files, then `test.env`. */
  env: Record<string, any>
  /** Vite's `define` entries that become globals. */
  defines: Record<string, any>
  /** How packages are found and imported. */
  deps: { interopDefault: boolean | undefined; moduleDirectories: string[] | undefined }

  /** Let a run with no tests succeed. */
  passWithNoTests: boolean
  /** Allow .only. */
  allowOnly: boolean
  /** Run only the tests whose full name matches. */
  testNamePattern: RegExp | undefined
  /** The tags that tests may use. */
  tags: TestTagDefinition[]
  /** Run only the tests whose tags match this expression. */
  tagsFilter: string[] | undefined
  /** Refuse tags that are not declared. */
  strictTags: boolean
  /** Record the line and column of each test and suite. */
  includeTaskLocation: boolean | undefined
  /** The order of tests, hooks and setup files. */
  sequence: {
    shuffle?: boolean
    concurrent?: boolean
    seed: number
    hooks: SequenceHooks
    setupFiles: SequenceSetupFiles
  }
  /** Milliseconds that a test may take; 0 means no limit. */
  testTimeout: number
  /** Milliseconds that a hook may take; 0 means no limit. */
  hookTimeout: number
  /** How many concurrent tests of a file run at once. */
  maxConcurrency: number
  /** How often a failed test runs again. */
  retry: SerializableRetry
  /** How often every test runs again, whatever its result. */
  repeats: number
  /** How many characters a value may take in the title of a test; 0 means no limit. */
  taskTitleValueFormatTruncate: number
  /** Cancel the run after this many failed tests. */
  bail: number | undefined
  /** Milliseconds after which a test counts as slow. */
  slowTestThreshold: number | undefined

  /** Clear the calls of every spy before each test. */
  clearMocks: boolean
  /** Reset every spy before each test. */
  mockReset: boolean
  /** Undo every vi.spyOn before each test. */
  restoreMocks: boolean
  /** Undo every vi.stubGlobal before each test. */
  unstubGlobals: boolean
  /** Undo every vi.stubEnv before each test. */
  unstubEnvs: boolean
  /** The default options of vi.useFakeTimers. */
  fakeTimers: FakeTimerInstallOpts

  /** Settings of expect. */
  expect: { requireAssertions?: boolean; strict?: boolean; poll?: { timeout?: number; interval?: number } }
  /** Settings for Chai. */
  chaiConfig: { includeStack?: boolean; showDiff?: boolean; truncateThreshold?: number } | undefined
  /** The options, or the path of a module that exports them. */
  diff: string | DiffOptions | undefined
  /** Which snapshots are written, and how they are printed. */
  snapshotOptions: {
    updateSnapshot: SnapshotUpdateState
    expand: boolean | undefined
    snapshotFormat: PrintOptions | undefined
  }
  /** Modules that each export a snapshot serializer. */
  snapshotSerializers: string[]
  /** The path of a module that exports where snapshots are kept. */
  snapshotEnvironment?: string

  /** Let tests write straight to the terminal. */
  disableConsoleIntercept: boolean | undefined
  /** Print where each console call was made. */
  printConsoleTrace: boolean | undefined
  /** Record the heap size after each test. */
  logHeapUsage: boolean | undefined
  /** Report asynchronous resources that outlive their file. */
  detectAsyncLeaks: boolean
  /** Open the Node inspector in the worker. */
  inspect: boolean | string | undefined
  /** Open the Node inspector, and pause before each file. */
  inspectBrk: boolean | string | undefined
  /** Where the inspector listens, and whether it waits. */
  inspector: {
    enabled?: boolean
    port?: number
    host?: string
    waitForDebugger?: boolean
    /** Whether a file stops at its first statement after that wait. It does by default. */
    pauses?: boolean
    /** Whether one run has asked for it, and not the config. */
    isForEditor?: boolean
  }
  /** What a worker needs in order to collect coverage. */
  coverage: {
    enabled: boolean
    provider: 'istanbul' | 'v8' | 'custom' | undefined
    reportsDirectory: string
    coverageFilesDirectory: string
    autoAttachSubprocess: boolean
    htmlDir: string | undefined
    perTest?: boolean | undefined
    /** @internal Set if another package's provider reads what a built-in collector takes. */
    isBorrowed?: boolean | undefined
    customProviderModule: string | undefined
  }
  /** How benchmarks are measured. */
  benchmark: SerializedBenchmarkConfig
  /** Options that may change in any release. */
  experimental: {
    /** Print what a failed test waited for. */
    traceTimeline?: boolean
    /** `limit` is how many modules a file reports. It is `Infinity` unless the user set it. */
    importDurations: {
      print: boolean | 'on-warn'
      limit: number
      failOnDanger: boolean
      thresholds: { warn: number; danger: number }
    }
  }
}
