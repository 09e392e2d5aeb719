import type { TestArtifact } from '../model/artifact.js'
import type { Awaitable } from '../model/basic-types.js'
import type { CancelReason, FileSpecification, RunEvent, TestExecutionMethod } from '../model/events.js'
import type { ModuleLoader } from '../model/module-loader.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { Task } from '../model/task.js'
import type { VitestRunner } from '../runner/types/runner.js'
import type { WorkerDurations } from './worker-state.js'

/** A hook, fixture or test body that is about to run. */
export interface Attempt {
  taskId: string
  kind: 'test' | 'hook'
  /** In milliseconds. `0` and `Infinity` mean no limit. */
  timeout: number
}

/** What the harness needs from the place where it runs: a worker or a page. */
export interface Platform {
  config: SerializedConfig
  /** The values of `inject`. */
  provided: Record<string, unknown>
  /** The modules and files that it has loaded so far, if those are recorded. */
  dependencies?: Set<string> | undefined
  /** The object behind `import.meta.env`. In a worker it reads and writes `process.env`. */
  metaEnv: Record<string, unknown>
  /** The `define` entries for other members of `import.meta`. */
  metaDefines?: Record<string, unknown> | undefined
  /** The name of the test environment. The default is `node`. */
  environment?: string
  viteEnvironment: string
  modules: ModuleLoader
  snapshots: SnapshotEnvironment
  /** Makes the runner, unless the config names one. */
  createRunner?: (config: SerializedConfig) => VitestRunner
  /**
   * Takes `collected`, `task` and `snapshots` events. They must be safe for a structured clone, and are not changed
   * afterwards.
   */
  emit: (event: RunEvent) => void
  /** Resolves once every event so far has left for the host. */
  flush: () => Promise<void>
  /** Resolves to the artifact as the host stored it. */
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  /** The failed tests of the whole run so far, for `bail`. */
  countFailedTests: () => Promise<number>
  /** Tells whom to blame for a crash or an endless loop. The function that it gives ends the attempt. */
  beginAttempt: (attempt: Attempt) => Awaitable<() => void>
  /** Runs the work of a task that overlaps with others, so that its output can be told from theirs. */
  followTask?: <T>(task: Task, work: () => T) => T
  /** Where the worker's time has gone, if that is measured. */
  durations?: WorkerDurations
  /** Bytes of heap in use, where that can be known. */
  heapUsed: () => number | undefined
}

/** One evaluation of the harness. It gets one file, or many with `isolate: false`. */
export interface Harness {
  /** Runs the setup files, collects the file and, for `run`, runs it. The caller emits `queued` and `finished`. */
  runFile: (platform: Platform, specification: FileSpecification, method: TestExecutionMethod) => Promise<void>
  /** Aborts the running tests' signals and starts no other test of this file. */
  cancel: (reason: CancelReason) => void
  /** The test or suite that console output and stray errors belong to. */
  currentTask: () => Task | undefined
  /** Tears down worker-scoped fixtures, and removes fake timers, spies and stubs. */
  dispose: () => Promise<void>
}
