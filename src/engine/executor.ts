import type { TestProject } from '../api/test-project.js'
import type { TestSpecification } from '../api/test-specification.js'
import type { TestArtifact } from '../model/artifact.js'
import type { ProvidedContext } from '../model/context.js'
import type { RunEvent, TestExecutionMethod } from '../model/events.js'

/** Where an executor reports. Calls are handled in the order in which they are made. */
export interface RunSink {
  emit: (project: TestProject, events: readonly RunEvent[]) => void
  /** Stores the artifact's attachments, tells the reporters, and resolves to the artifact as stored. */
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  countFailedTests: () => Promise<number>
  /** Resolves once the reporters have seen everything so far. */
  drained: () => Promise<void>
}

/** Files to execute, in the order in which they should start. */
export interface Execution {
  specifications: readonly TestSpecification[]
  method: TestExecutionMethod
  sink: RunSink
  /**
   * Asks running files to stop after their hooks; files that have not started give no event. Its reason is a
   * `CancelReason`.
   */
  cancel: AbortSignal
  /** Ends running files by force. It only follows `cancel`. */
  kill: AbortSignal
  /** The values of `inject`, when they are not just the project's own. */
  providedTo?: (project: TestProject) => ProvidedContext
}

/** Anything that runs files: the worker pool, a browser, the type checker, a queue. */
export interface Executor {
  /** Resolves when every file that started has given its `finished` event. */
  execute: (execution: Execution) => Promise<void>
  close: () => Promise<void>
}
