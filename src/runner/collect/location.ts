import { captureStack } from '../../text/stack.js'
import { currentRun } from '../state.js'
import { findTestFileStackTrace } from '../task-queries.js'

/** Enough frames to get from the runner, through a library's wrappers, to the test file. */
const FRAME_LIMIT = 31

/**
 * The place in the test file that led to the current call. It is the outermost, so that a helper's callers are told
 * apart.
 */
export function locateCall(filepath: string): { line: number; column: number } | undefined {
  const frame = findTestFileStackTrace(currentRun().host.realPathOf(filepath), captureStack(FRAME_LIMIT))
  return frame && { line: frame.line, column: frame.column }
}
