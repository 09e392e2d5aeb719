import type { DiffOptions, PrintOptions } from './print-options.js'
import type { SnapshotUpdateState } from './snapshot.js'
import type { Retry, SerializableRetry, TaskMeta } from './task.js'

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

/** A tag, and the options that it gives to its tests. */
export interface TestTagDefinition {
  name: TagName
  description?: string
  /** Among a test's tags, the lowest number wins. */
  priority?: number
  timeout?: number
  retry?: Retry
  repeats?: number
  concurrent?: boolean
  sequential?: boolean
  skip?: boolean
  only?: boolean
  todo?: boolean
  fails?: boolean
  meta?: Partial<TaskMeta>
}

/** A function that fake timers can replace. */
export type FakeMethod =
  | 'setTimeout' | 'clearTimeout' | 'setImmediate' | 'clearImmediate' | 'setInterval' | 'clearInterval'
  | 'Date' | 'nextTick' | 'hrtime' | 'performance' | 'queueMicrotask'
  | 'requestAnimationFrame' | 'cancelAnimationFrame' | 'requestIdleCallback' | 'cancelIdleCallback'

/** Options of `vi.useFakeTimers`. */
export interface FakeTimerInstallOpts {
  now?: number | Date | undefined
  toFake?: FakeMethod[] | undefined
  loopLimit?: number | undefined
  shouldAdvanceTime?: boolean | undefined
  advanceTimeDelta?: number | undefined
  shouldClearNativeTimers?: boolean | undefined
  ignoreMissingTimers?: boolean | undefined
}

/** The part of a project's config that workers and pages get. It is plain data. */
export interface SerializedConfig {
  name: string | undefined
  color?: LabelColor
  root: string
  base: string | undefined
  mode: 'test' | 'benchmark'
  watch: boolean
  standalone: boolean
  pool: string
  isolate: boolean | 'fresh'
  maxWorkers: number
  globals: boolean
  setupFiles: string[]
  runner: string | undefined
  environmentOptions?: Record<string, any>
  /** Variables for `process.env` and `import.meta.env`: Vite's own, those of `.env` files, then `test.env`. */
  env: Record<string, any>
  /** Vite's `define` entries that become globals. */
  defines: Record<string, any>
  deps: { interopDefault: boolean | undefined, moduleDirectories: string[] | undefined }

  passWithNoTests: boolean
  allowOnly: boolean
  testNamePattern: RegExp | undefined
  tags: TestTagDefinition[]
  tagsFilter: string[] | undefined
  strictTags: boolean
  includeTaskLocation: boolean | undefined
  sequence: { shuffle?: boolean, concurrent?: boolean, seed: number, hooks: SequenceHooks, setupFiles: SequenceSetupFiles }
  testTimeout: number
  hookTimeout: number
  maxConcurrency: number
  retry: SerializableRetry
  bail: number | undefined
  slowTestThreshold: number | undefined

  clearMocks: boolean
  mockReset: boolean
  restoreMocks: boolean
  unstubGlobals: boolean
  unstubEnvs: boolean
  fakeTimers: FakeTimerInstallOpts

  expect: { requireAssertions?: boolean, poll?: { timeout?: number, interval?: number } }
  chaiConfig: { includeStack?: boolean, showDiff?: boolean, truncateThreshold?: number } | undefined
  /** The options, or the path of a module that exports them. */
  diff: string | DiffOptions | undefined
  snapshotOptions: { updateSnapshot: SnapshotUpdateState, expand: boolean | undefined, snapshotFormat: PrintOptions | undefined }
  snapshotSerializers: string[]
  snapshotEnvironment?: string

  disableConsoleIntercept: boolean | undefined
  printConsoleTrace: boolean | undefined
  logHeapUsage: boolean | undefined
  detectAsyncLeaks: boolean
  inspect: boolean | string | undefined
  inspectBrk: boolean | string | undefined
  inspector: { enabled?: boolean, port?: number, host?: string, waitForDebugger?: boolean }
  coverage: {
    enabled: boolean
    provider: 'istanbul' | 'v8' | 'custom' | undefined
    reportsDirectory: string
    htmlDir: string | undefined
    customProviderModule: string | undefined
  }
  benchmark: { includeSamples: boolean } | undefined
  experimental: {
    /** `limit` is how many modules a file reports. It is `Infinity` unless the user set it. */
    importDurations: { print: boolean | 'on-warn', limit: number, failOnDanger: boolean, thresholds: { warn: number, danger: number } }
  }
}
