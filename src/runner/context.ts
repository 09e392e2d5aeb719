import type { TestAttachment } from '../model/artifact.js'
import type { OnTestFailedHandler, OnTestFinishedHandler, TestContext } from '../model/context.js'
import type { Test } from '../model/task.js'
import { annotate } from './artifacts.js'
import { attempt, hookDeadline } from './attempt.js'
import { currentRun, getCurrentTest } from './state.js'
import { controllerOf, markSkipped, SkipSignal, testStateOf } from './test-state.js'
import type { TaskHook } from './types/hooks.js'

const HANDLER_LISTS = { onTestFailed: 'onFailed', onTestFinished: 'onFinished' } as const

export function assertFunction(value: unknown, what: string): void {
  if (typeof value !== 'function') throw new TypeError(`${what} value must be function, received "${typeof value}"`)
}

function addHandler(
  test: Test | undefined,
  name: keyof typeof HANDLER_LISTS,
  handler: OnTestFinishedHandler,
  timeout: number | undefined,
): void {
  assertFunction(handler, `"${name}" callback`)
  if (!test) throw new Error(`Hook ${name}() can only be called inside a test`)
  const state = testStateOf(test)
  if (state.isFinishing) throw new Error(`Cannot call "${name}" inside a test hook.`)
  const deadline = hookDeadline(timeout)
  state[HANDLER_LISTS[name]].push(() => attempt(test, deadline, () => handler(test.context)))
}

/** Adds a handler for a failure of the running test. In a concurrent test, use the one on the context. */
export const onTestFailed: TaskHook<OnTestFailedHandler> = (handler, timeout) =>
  addHandler(getCurrentTest(), 'onTestFailed', handler, timeout)

/** Adds a handler for the end of the running test. In a concurrent test, use the one on the context. */
export const onTestFinished: TaskHook<OnTestFinishedHandler> = (handler, timeout) =>
  addHandler(getCurrentTest(), 'onTestFinished', handler, timeout)

function skip(test: Test, conditionOrNote?: boolean | string, note?: string): void {
  if (conditionOrNote === false) return
  markSkipped(test, typeof conditionOrNote === 'string' ? conditionOrNote : note)
  throw new SkipSignal('test is skipped; abort execution')
}

// A getter of its own for each context would give each a hidden class of its own.
function signalOfContext(this: TestContext): AbortSignal {
  return controllerOf(this.task).signal
}

export function createContext(test: Test): TestContext {
  // It is a function so that a test written for a `done` callback is told what is wrong.
  const context = function (): never {
    throw new Error('done() callback is deprecated, use promise instead')
  }
  Object.defineProperty(context, 'signal', { enumerable: true, configurable: true, get: signalOfContext })
  const complete = Object.assign(context, {
    task: test,
    skip: (conditionOrNote?: boolean | string, note?: string) => skip(test, conditionOrNote, note),
    annotate: (message: string, type?: string | TestAttachment, attachment?: TestAttachment) =>
      typeof type === 'object'
        ? annotate(test, message, 'notice', type)
        : annotate(test, message, type ?? 'notice', attachment),
    onTestFailed: (handler: OnTestFailedHandler, timeout?: number) =>
      addHandler(test, 'onTestFailed', handler, timeout),
    onTestFinished: (handler: OnTestFinishedHandler, timeout?: number) =>
      addHandler(test, 'onTestFinished', handler, timeout),
  }) as unknown as TestContext
  return currentRun().runner.extendTaskContext?.(complete) ?? complete
}
