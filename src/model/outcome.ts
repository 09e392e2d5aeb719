/** How a run ended. */
export type TestRunEndReason = 'passed' | 'interrupted' | 'failed'

/** What kind of thing went wrong. Later releases may add kinds. */
export type FailureKind =
  /** A test failed. */
  | 'test'
  /** With `failOnFlaky`, a test passed only on a retry. */
  | 'flaky'
  /** A hook of a suite failed. */
  | 'suite'
  /** A file could not be collected, or one of its own hooks failed. */
  | 'module'
  /** An error belongs to no test. */
  | 'unhandled'
  /** Global setup failed. */
  | 'setup'
  /** Global teardown, or the closing of a worker or a server, failed. */
  | 'teardown'
  /** Coverage is too low, or an import too slow. */
  | 'threshold'
  /** The type checker found an error. */
  | 'type'
  /** A reporter threw. */
  | 'reporter'
  /** A changed config could not be loaded. */
  | 'config'
  /** Something that was asked for did not run to its end, or there was nothing to run. */
  | 'not-run'

/** The code of the error that says that there was no file to run. */
export const NO_FILES_CODE = 'VITEST_FILES_NOT_FOUND'
