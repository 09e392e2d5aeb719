import type { SerializedError } from './error.js'
import type { SnapshotResult } from './snapshot.js'
import type { File, TaskMeta, TaskResult } from './task.js'
import type { Observation } from './experiment.js'

/** Why a run was cancelled. */
export type CancelReason = 'keyboard-input' | 'test-failure' | (string & Record<string, never>)

/** The note of a test that was running when its run was cancelled. */
export const CANCELLED_NOTE = 'The test run was aborted by the user.'

/** Whether files are run, or only evaluated to list their tests. */
export type TestExecutionMethod = 'run' | 'collect'

/** One test file, and the filters that select among its tests. */
export interface FileSpecification {
  /** The file's absolute path. */
  filepath: string
  /** The id of its module, if that is not the hash of its path. */
  fileId?: string
  /** Tags from the file's `@module-tag` comments. */
  fileTags?: string[]
  /** Lines that select tests. */
  testLocations?: number[] | undefined
  /** Selects tests by their full name. */
  testNamePattern?: RegExp | undefined
  /** Expressions over tags that select tests. */
  testTagsFilter?: string[] | undefined
  /** Ids that select tests. */
  testIds?: string[] | undefined
  /** Full names that select tests. */
  testNames?: string[] | undefined
  /** @internal How many retries its tests have used. Only an executor that can retry in a new worker gives it. */
  retriesUsed?: number
}

/** Something that a test wrote to the console. */
export interface UserConsoleLog {
  /** The text. */
  content: string
  /** The stream that it was meant for. */
  type: 'stdout' | 'stderr'
  /** The test, suite or file that wrote it. */
  taskId?: string
  /** The stack trace of the call, with `printConsoleTrace`. */
  origin?: string
  /** Whether it came from a browser. */
  browser?: boolean
  /** When it was written, in milliseconds since the epoch. */
  time: number
  /** How many writes it joins. */
  size: number
}

/** How long a module took to load, in milliseconds. */
export interface ImportDuration {
  /** Without the modules that it imported. */
  selfTime: number
  /** With them. */
  totalTime: number
  /** Whether it was left to Node's rules instead of Vite's. */
  external?: boolean
  /** The module that imported it first. */
  importer?: string
}

/** How a file used its worker. */
export interface WorkerUse {
  /** The worker's slot in the pool, from 1. */
  slot: number
  /** Tells the workers of an instance apart. */
  id?: number
  /** Whether the worker had run another file before. */
  reused: boolean
  /** Why the worker could not be given another file, if so. */
  retirement?: string
  /** When the worker took the file, in milliseconds since the epoch. */
  startTime: number
  /** When it was done with it. */
  endTime: number
  /** The name of the agent that the worker belongs to, if the file came from a shared queue. */
  agent?: string
}

/** An asynchronous resource that outlived its file, with `detectAsyncLeaks`. */
export interface AsyncLeak {
  /** The test file that left it. */
  filename: string
  /** The name of that file's project. */
  projectName: string
  /** Where it was created. */
  stack: string
  /** Node's name for its kind, such as `Timeout`. */
  type: string
}

/** What a worker hands to the coverage provider after a file. */
export interface AfterSuiteRunMeta {
  /** The counts, in the provider's own form. */
  coverage?: unknown
  /** The test files that ran. */
  testFiles: string[]
  /** The Vite environment that transformed their modules. */
  environment: string
  /** The name of their project. */
  projectName?: string
}

/** A step in the life of a task. */
export type TaskUpdateEvent =
  | 'suite-prepare'
  | 'suite-finished'
  | 'suite-failed-early'
  | 'test-prepare'
  | 'test-retried'
  | 'test-finished'
  | 'test-failed-early'
  | 'test-cancel'
  | 'before-hook-start'
  | 'before-hook-end'
  | 'after-hook-start'
  | 'after-hook-end'
  | 'test-annotation'
  | 'test-artifact'

/** What an executor learns about a file from outside its tests. */
export type FileMeasurements = Pick<
  File,
  'prepareDuration' | 'environmentLoad' | 'importDurations' | 'worker' | 'workerId' | 'incremental'
> & {
  /** @internal */
  coveredLines?: File['coveredLines']
  /** @internal */
  observation?: Observation
}

/**
 * What every executor reports, as plain data. A file gives `queued`, `collected`, any number of
 * `task` events and `finished`. A task's events come inside those of its suite.
 */
export type RunEvent =
  | { type: 'queued'; file: File }
  | { type: 'collected'; file: File }
  /** `result` and `meta` are copies from the moment of the step. */
  | { type: 'task'; id: string; step: TaskUpdateEvent; result: TaskResult | undefined; meta: TaskMeta }
  | { type: 'log'; log: UserConsoleLog }
  | { type: 'unhandled-error'; kind: string; error: SerializedError }
  | { type: 'snapshots'; result: SnapshotResult }
  /** A snapshot file that the worker leaves to the host, to write or with `null` to remove. */
  | { type: 'snapshot-file'; path: string; content: string | null }
  | { type: 'coverage'; meta: AfterSuiteRunMeta }
  | { type: 'inspector'; fileId: string; url: string }
  | { type: 'leaks'; leaks: AsyncLeak[] }
  /** The file cannot go on. `taskId`, or else the file, fails with `error`, and what has not run is skipped. */
  | { type: 'lost'; fileId: string; taskId?: string; error: SerializedError }
  /** Always a file's last event. Tasks that have no outcome by then are skipped. */
  | { type: 'finished'; fileId: string; measurements: FileMeasurements }
