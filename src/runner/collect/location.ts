import { findTestFileStackTrace } from '../task-queries.js'

/** Enough frames to get from the runner, through a library's wrappers, to the test file. */
const FRAME_LIMIT = 30

/** The place in the test file that led to the current call. It is the outermost, so that a helper's callers are told apart. */
export function locateCall(filepath: string): { line: number, column: number } | undefined {
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = FRAME_LIMIT
  const { stack = '' } = new Error()
  Error.stackTraceLimit = limit
  const frame = findTestFileStackTrace(filepath, stack)
  return frame && { line: frame.line, column: frame.column }
}
