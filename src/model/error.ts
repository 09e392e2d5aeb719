/** One frame of a stack trace, at its original position. */
export interface ParsedStack {
  /** The function's name, or an empty string. */
  method: string
  /** The absolute path of the file. */
  file: string
  /** The line, from 1. */
  line: number
  /** The column, from 1. */
  column: number
}

/** A thrown value as plain data, which can cross a process. */
export interface SerializedError {
  /** What went wrong. */
  message: string
  /** The error's class, such as `TypeError`. */
  name?: string
  /** The stack trace as text. */
  stack?: string
  /** The frames of `stack` that belong to the user's code. */
  stacks?: ParsedStack[]
  /** The error that led to this one. */
  cause?: SerializedError
  /** Any other property that the error had. */
  [key: string]: unknown
}

/** An error of a test, with the compared values if an assertion failed. */
export interface TestError extends SerializedError {
  /** The error that led to this one. */
  cause?: TestError
  /** The difference between `expected` and `actual`, ready to print. */
  diff?: string
  /** The printed value that the test got. */
  actual?: string
  /** The printed value that the test wanted. */
  expected?: string
}

/** For an error whose frames would all be ours. */
export function withoutFrames<T extends Error>(error: T): T {
  error.stack = `${error.name}: ${error.message}`
  return error
}

/** A failure that no code threw, as plain data. */
export function plainError(message: string): TestError {
  return { name: 'Error', message, stack: `Error: ${message}` }
}

export function outsideRunError(): TuttiError {
  return new TuttiError(
    'TUTTI_NO_RUN',
    'The test API was used outside a test run. ' +
      'Import it only from test files and setup files, and start them with the `tutti` command.',
  )
}

/** A mistake of the user or the embedder. It is printed without a stack trace. */
export class TuttiError extends Error {
  /** The name of the error's class. */
  override name: string = 'TuttiError'

  constructor(
    /** Names the kind of mistake, and never changes. */
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options)
  }
}

/** The name of an error in how a test is written, which `test.fails` does not take for the expected failure. */
export const TEST_SYNTAX_ERROR = 'TestSyntaxError'

/** A browser's page crashed, was closed or stopped answering while it ran a file. */
export class BrowserConnectionError extends TuttiError {
  /** The name of the class. */
  override name = 'BrowserConnectionError'

  constructor(message = 'The connection to the browser was closed.') {
    super('VITEST_BROWSER_CONNECTION_CLOSED', message)
  }
}
