import type { Awaitable } from '../model/basic-types.js'
import { isThenable } from '../model/kinds.js'
import { now, startTimer } from '../model/real-time.js'
import type { Task } from '../model/task.js'
import { currentRun, enterTask } from './state.js'
import { abortTest, testStateOf } from './test-state.js'
import { takeWait } from './waiting.js'

/** How long a piece of the user's code may take, and what to say if it takes longer. */
export interface Deadline {
  kind: 'test' | 'hook'
  /** In milliseconds. `0` and `Infinity` mean no limit. */
  timeout: number
  /** Made where the code was declared, so that the error of a timeout can point there. */
  site: Error
  describe?: () => { name: string; message: string }
}

export function hookDeadline(timeout: number | undefined): Deadline {
  return { kind: 'hook', timeout: timeout ?? currentRun().runner.config.hookTimeout, site: new Error() }
}

function timeoutError({ kind, timeout, site, describe }: Deadline, task: Task): Error {
  const { dialect } = currentRun().runner.config
  const wait = takeWait(task)
  const { name, message } = describe?.() ?? {
    name: kind === 'test' ? dialect.testTimeoutName : dialect.hookTimeoutName,
    message:
      `${kind === 'test' ? 'Test' : 'Hook'} timed out in ${timeout}ms${wait ? ` while waiting for ${wait}` : ''}.\n` +
      `If this is a long-running ${kind}, pass a timeout value as the last argument or configure it globally ` +
      `with "${kind}Timeout".`,
  }
  const error = new Error(message)
  if (name !== error.name) error.name = name
  error.stack = `${name}: ${message}\n${(site.stack ?? '').replace(/^Error.*\n/, '')}`
  return error
}

/**
 * Runs a hook, a fixture or a test body. It rejects when the deadline passes, even if the code blocked and then
 * returned.
 */
export async function attempt<T>(task: Task, deadline: Deadline, work: () => Awaitable<T>): Promise<T> {
  const { kind, timeout } = deadline
  const limit = timeout > 0 ? timeout : Infinity
  const expire = (): Error => {
    const error = timeoutError(deadline, task)
    if (task.type === 'test') abortTest(task, error)
    return error
  }

  const { host, active } = currentRun()
  const begun = host.beginAttempt({ taskId: task.id, kind, timeout })
  const end = typeof begun === 'function' ? begun : await begun
  if (active.at(-1) !== task && active.includes(task)) enterTask(task)
  const start = now()
  let stopTimer: (() => void) | undefined
  try {
    let outcome = work()
    // Code that has already returned needs no timer, and most tests are like that.
    if (isThenable(outcome)) {
      const pending = outcome
      outcome = await new Promise<T>((resolve, reject) => {
        if (limit !== Infinity) stopTimer = startTimer(() => reject(expire()), limit - (now() - start))
        if (task.type === 'test' && kind === 'test') testStateOf(task).interrupt = reject
        pending.then(resolve, reject)
      })
    }
    if (now() - start >= limit) throw expire()
    return outcome as T
  } finally {
    stopTimer?.()
    end()
  }
}
