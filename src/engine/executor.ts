import type { TestArtifact } from '../model/artifact.js'
import type { FileSpecification, RunEvent, TestExecutionMethod } from '../model/events.js'
import type { TestSpecificationOptions } from '../model/specification.js'
import type { Project, Specification } from './project.js'
import type { Terms } from './terms.js'

/** Where an executor reports. Calls are handled in the order in which they are made. */
export interface RunSink {
  emit: (project: Project, events: readonly RunEvent[]) => void
  /** Stores the artifact's attachments, tells the reporters, and resolves to the artifact as stored. */
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  /** The same for an artifact whose attachments are stored already. */
  showArtifact: (testId: string, artifact: TestArtifact) => void
  countFailedTests: () => Promise<number>
  /** Resolves once the reporters have seen everything so far. */
  drained: () => Promise<void>
}

/** Files to execute, in the order in which they should start. */
export interface Execution {
  specifications: readonly Specification[]
  method: TestExecutionMethod
  sink: RunSink
  /**
   * Asks running files to stop after their hooks; files that have not started give no event. Its reason is a
   * `CancelReason`.
   */
  cancel: AbortSignal
  /** Ends running files by force. It only follows `cancel`. */
  kill: AbortSignal
  /** The config and the provided values. Those of the project itself may have changed since the run was asked for. */
  termsOf: (project: Project) => Terms
  /** The same for the filters of a specification. */
  filtersOf: (specification: Specification) => TestSpecificationOptions
}

/** A file as a worker or a page is told of it. */
export function describeFile(specification: Specification, execution: Execution, tags: string[]): FileSpecification {
  const { testLines: testLocations, ...filters } = execution.filtersOf(specification)
  return { filepath: specification.moduleId, fileId: specification.taskId, fileTags: tags, testLocations, ...filters }
}

/** Anything that runs files: the worker pool, a browser, the type checker, a queue. */
export interface Executor {
  /** Resolves when every file that started has given its `finished` event. */
  execute: (execution: Execution) => Promise<void>
  close: () => Promise<void>
}
