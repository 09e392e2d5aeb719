import type { TestError } from '../model/error.js'
import type { ImportDuration, WorkerUse } from '../model/events.js'
import type { IncrementalUse } from '../model/incremental/trace.js'
import type { SerializableRetry } from '../model/task.js'

/** How a test or suite was declared, with what it inherits. */
export interface TaskOptions {
  /** Whether `each` or `for` made it. */
  readonly each: boolean | undefined
  /** Whether it is expected to fail. */
  readonly fails: boolean | undefined
  /** Whether it runs beside its neighbours. */
  readonly concurrent: boolean | undefined
  /** Whether its order is shuffled. */
  readonly shuffle: boolean | undefined
  /** How often it runs again after a failure. */
  readonly retry: SerializableRetry | undefined
  /** How often it runs again regardless. */
  readonly repeats: number | undefined
  /** Its tags. */
  readonly tags: string[] | undefined
  /** The milliseconds that a test may take. */
  readonly timeout: number | undefined
  /** Whether it is meant to run, once `.only` and the filters are applied. */
  readonly mode: 'run' | 'only' | 'skip' | 'todo'
}

/** The result of a test that has not finished. */
export interface TestResultPending {
  /** Tells the results apart. */
  readonly state: 'pending'
  /** There are none yet. */
  readonly errors: undefined
}

/** The result of a test that passed. */
export interface TestResultPassed {
  /** Tells the results apart. */
  readonly state: 'passed'
  /** The errors of earlier attempts, if it was retried. */
  readonly errors: ReadonlyArray<TestError> | undefined
}

/** The result of a test that failed. */
export interface TestResultFailed {
  /** Tells the results apart. */
  readonly state: 'failed'
  /** What went wrong. */
  readonly errors: ReadonlyArray<TestError>
}

/** The result of a test that was skipped, is a todo, or was cancelled. */
export interface TestResultSkipped {
  /** Tells the results apart. */
  readonly state: 'skipped'
  /** There are none. */
  readonly errors: undefined
  /** The reason given to `skip`. */
  readonly note: string | undefined
}

/** The result of a test so far. */
export type TestResult = TestResultPassed | TestResultFailed | TestResultSkipped | TestResultPending

/** Where a test stands. */
export type TestState = TestResult['state']

/** Where a suite stands. */
export type TestSuiteState = 'skipped' | 'pending' | 'failed' | 'passed'

/** Where a module stands. */
export type TestModuleState = TestSuiteState | 'queued'

/** Measurements of a test that ran. Times are in milliseconds. */
export interface TestDiagnostic {
  /** Whether it took longer than `slowTestThreshold`. */
  readonly slow: boolean
  /** Bytes of heap in use afterwards, with `logHeapUsage`. */
  readonly heap: number | undefined
  /** How long it took. */
  readonly duration: number
  /** When it began, since the epoch. */
  readonly startTime: number
  /** How often it ran again after a failure. */
  readonly retryCount: number
  /** How often it ran again because of `repeats`. */
  readonly repeatCount: number
  /** Whether it passed only on a retry. */
  readonly flaky: boolean
}

/** Measurements of a suite. Times are in milliseconds. */
export interface SuiteDiagnostic {
  /** When it began, since the epoch. */
  readonly startTime: number
  /** How long it took, with its tests. */
  readonly duration: number
  /** How much of that went to its `beforeAll`, `afterAll` and `aroundAll` hooks. The others count with each test. */
  readonly hooksDuration: number
  /** Bytes of heap in use afterwards, with `logHeapUsage`. */
  readonly heap: number | undefined
}

/** Measurements of a module. Times are in milliseconds. */
export interface ModuleDiagnostic {
  /** How long its environment took to set up. */
  readonly environmentSetupDuration: number
  /** How long the runner took to get ready. */
  readonly prepareDuration: number
  /** How long it took to import and to declare its tests. */
  readonly collectDuration: number
  /** How long the setup files took. */
  readonly setupDuration: number
  /** How long its tests and hooks took. */
  readonly duration: number
  /** How much of that went to the `beforeAll`, `afterAll` and `aroundAll` hooks at its top level. */
  readonly hooksDuration: number
  /** Counts the files that workers were given, from 1. It is 0 until the module has run in one. */
  readonly workerId: number
  /** The slot of its worker, from 1 to `maxWorkers`, or 0 likewise. */
  readonly concurrencyId: number
  /** Bytes of heap in use afterwards, with `logHeapUsage`. */
  readonly heap: number | undefined
  /** How long each module that it loaded took, by path. */
  readonly importDurations: Record<string, ImportDuration>
  /** Whether its worker was reused, and why it was retired. */
  readonly worker: WorkerUse | undefined
  /** In an incremental run: whether it was replayed, or else why it ran. */
  readonly incremental?: IncrementalUse
}

/** How one attempt of a test ended. */
export type TestAttemptState = 'passed' | 'failed' | 'skipped'

/** One run of a test among its retries and repeats. */
export interface TestAttempt {
  /** How it ended, after `test.fails` has had its say. */
  readonly state: TestAttemptState
  /** What it alone failed with. */
  readonly errors: ReadonlyArray<TestError> | undefined
  /** In milliseconds. */
  readonly duration: number
  /** In milliseconds since the epoch. */
  readonly startTime: number
  /** Which retry of its repeat it is, from 0. */
  readonly retryIndex: number
  /** Which repeat it belongs to, from 0. */
  readonly repeatIndex: number
}
