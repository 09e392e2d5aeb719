import type { TestError } from '../model/error.js'
import type { Task } from '../model/task.js'

/** One run of a test among its retries and repeats. */
export interface JsonAttempt {
  /** How it ended. */
  status: 'passed' | 'failed' | 'skipped'
  /** The milliseconds that it took. */
  duration: number
  /** What it alone failed with. */
  failureMessages: string[]
}

const STATUSES = { pass: 'passed', fail: 'failed', skip: 'skipped' } as const

/** The attempts of a test that ran more than once. */
export function describeAttempts({ result }: Task, print: (error: TestError) => string): JsonAttempt[] | undefined {
  if (!result?.attempts || result.attempts.length < 2) return undefined
  return result.attempts.map(({ state, duration, errors = [] }) => ({
    status: STATUSES[state],
    duration,
    failureMessages: errors.map(print),
  }))
}
