import { constants } from 'node:os'
import type { Vitest } from '../api/vitest.js'

/** How long teardown may take once the user has asked to stop. */
const GRACE = 2000

/**
 * Ends the process on a signal or a stray error, with a code that says so. A second signal does not wait for teardown.
 */
export function guardProcess(current: () => Vitest | undefined, printError: (error: unknown) => void): void {
  let isStopping = false
  const stop = (code: number): void => {
    const vitest = current()
    vitest?.logger.cleanUpTerminal()
    if (isStopping || !vitest) process.exit(code)
    isStopping = true
    // The run may end first, and must not report success.
    process.on('exit', () => (process.exitCode = code))
    setTimeout(() => process.exit(code), GRACE)
    void vitest.close().finally(() => process.exit(code))
  }
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => stop(128 + constants.signals[signal]))
  const crash = (error: unknown): void => {
    current()?.logger.cleanUpTerminal()
    printError(error)
    stop(1)
  }
  // A library's own listener would keep a rejection from becoming an exception.
  process.on('uncaughtException', crash).on('unhandledRejection', crash)
  // Node would end in silence.
  process.on('beforeExit', () => current()?.lifecycle.waits.failAll())
  for (const stream of [process.stdout, process.stderr]) {
    // A reader such as `head` may leave early. The run goes on, for the sake of its exit code and its files.
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') stop(1)
    })
  }
}
