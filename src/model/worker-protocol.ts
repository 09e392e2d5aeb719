import type { TestArtifact } from './artifact.js'
import type { CancelReason, FileMeasurements, FileSpecification, RunEvent, TestExecutionMethod } from './events.js'
import type { PackedDurations } from './import-durations.js'
import type { Trace } from './incremental/trace.js'
import type { LoadedFiles, SourceInputs } from './inputs.js'
import type { SourceModule } from './module-code.js'
import type { MockTarget } from './module-loader.js'
import type { SerializedConfig } from './serialized-config.js'

/** A test environment by name, with `environmentOptions`. */
export interface ContextTestEnvironment {
  /** Its name, or the path of its module. */
  name: string
  /** The options from the file's comments, if it has any. */
  options: Record<string, any> | null
}

/** Sources that a worker may use in this run, for as long as their inputs hold. */
export interface ModuleDelivery {
  environment: string
  sources: DeliveredSource[]
}

export interface DeliveredSource {
  id: string
  /** Left out if the worker holds the same. */
  module: SourceModule | undefined
  /** Without them, the worker asks each time before it evaluates the module. */
  inputs: SourceInputs | undefined
}

/** What a worker needs to know about a project, once for each run. */
export interface ProjectSetup {
  config: SerializedConfig
  /** Tells projects apart within a worker. */
  key: string
  /** Rises with each run. What a worker learned in an earlier one must be confirmed. */
  run: number
  /** The worker's variables. */
  env: Record<string, string | undefined>
  /** The names of those that the config sets. A runtime with an environment of its own gets no others. */
  configuredVariables: string[]
  /** The `define` entries that are code, by the global that they set. */
  defineExpressions: Record<string, string>
  /** Where compiled packages are kept, unless `cache` is off. */
  cacheDir: string | undefined
  /** The caches of the root project, where Tutti's own compiled code is kept. */
  rootCacheDir: string | undefined
  /** Bytes of heap past which the worker retires. */
  heapLimit: number | undefined
  /** Whether `resolveSnapshotPath` is set, so that the host must be asked. */
  hostResolvesSnapshots: boolean
  /** Whether snapshot files are reported as events instead of written, because they belong on another machine. */
  hostSavesSnapshots?: boolean
  /** Whether the worker tells all that each file uses. */
  isTraced?: boolean
  /** Whether it shows that to the file, too. */
  listsDependencies?: boolean
  /** Matches the files that Vite transforms even when a package imports them. */
  transformedInPackages: RegExp[]
}

/** One file for a worker. */
export interface WorkerExecuteContext {
  files: FileSpecification[]
  providedContext: Record<string, any>
  environment: ContextTestEnvironment
  /** Differs for each file of a run. */
  workerId: number
  /** @internal */
  tutti: {
    /** Left out when the worker has it from its previous file. */
    setup: ProjectSetup | undefined
    fileId: string
    slot: number
    /** Set if the pool watches for hangs. `journal` is the file for the worker's pulses, if one could be made. */
    watchdog: { journal: string | undefined } | undefined
    delivery: ModuleDelivery | undefined
    /** Whether another file may follow, so that the realm is worth restoring. */
    reusable: boolean
  }
}

/** A message from the pool to a worker. */
export type WorkerRequest = { __vitest_worker_request__: true } & (
  | {
      type: 'start'
      poolId: number
      workerId: number
      options: { reportMemory: boolean }
      context: { environment: ContextTestEnvironment; config: SerializedConfig; pool: string }
      traces: { enabled: boolean }
      /** The folder to work in, if not the one that it was started in. */
      cwd?: string | undefined
    }
  | { type: TestExecutionMethod; context: WorkerExecuteContext }
  | { type: 'cancel'; reason?: CancelReason }
  | { type: 'stop' }
)

/** How a file ended for its worker. */
export interface FileOutcome {
  /** The last events of the file. */
  events: RunEvent[]
  measurements: Omit<FileMeasurements, 'worker' | 'importDurations'>
  imports?: PackedDurations
  loaded?: LoadedFiles
  trace?: Trace
  /** Why the worker must not get another file. */
  retirement?: string
  /** Set when the worker did not start the file, because what it has cached can no longer be trusted. */
  declined?: boolean
  /** A private member of Node that does not work as expected, so that this worker can serve only one file. */
  failedProbe?: string
}

/** A worker's answer to a request. */
export type WorkerResponse = { __vitest_worker_response__: true } & (
  | {
      type: 'started' | 'stopped'
      error?: unknown
      /** @internal Where the system tells how much the worker's thread has computed. */
      threadFolder?: string
    }
  | { type: 'testfileFinished'; usedMemory?: number; error?: unknown; outcome?: FileOutcome }
)

/** What a worker can ask of the host while it runs a file. */
export interface HostCalls {
  emit: (events: RunEvent[]) => void
  /** A source as the disk has it now, and its static imports. */
  fetch: (environment: string, id: string) => Promise<ModuleDelivery>
  resolve: (environment: string, specifier: string, importer: string | undefined) => Promise<string>
  locate: (environment: string, specifier: string, importer: string) => Promise<MockTarget>
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  countFailedTests: () => Promise<number>
  resolveSnapshotPath: (testPath: string) => Promise<string>
}

/** How long a worker may wait, or make progress, outside its tests and hooks. */
export const LONGEST_WAIT_MS = 5 * 60_000

/** A worker's sign of life. It goes to the journal, or as a message when the journal is lost. */
export interface Pulse {
  /** The `workerId` of the file. The journal may still hold lines of earlier files. */
  file: number
  /** Rises with each pulse of a file. */
  number: number
  /** What is running. Without it, the file is loading, ending or between tests. */
  attempt?: { taskId: string; kind: 'test' | 'hook'; timeout: number }
  /**
   * For how many milliseconds the worker may stay silent: on the clock in an attempt, and otherwise while it computes.
   * `0` means for ever.
   */
  patience: number
  /** For how many milliseconds no attempt has been running. */
  outsideFor: number
}

/** One line of a worker's journal. */
export interface JournalEntry extends Pulse {
  /**
   * Events that have not been sent, and the number of events of this file before them. A string is one in V8's format,
   * as base64.
   */
  unsent?: [before: number, events: (RunEvent | string)[]]
}
