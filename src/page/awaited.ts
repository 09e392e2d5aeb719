import { getCurrentTest } from '../harness/public-runner.js'
import { traced } from './tracing.js'

/** Gives an error from a later task the frames of the place that began the work. */
export function withFramesOf(origin: Error, error: unknown): unknown {
  if (error instanceof Error) Reflect.set(error, 'stack', `${error.name}: ${error.message}\n${String(origin.stack).replace(/^Error.*\n/, '')}`)
  return error
}

/** Runs `work` for a call of the user's. Its errors point at that call, and the test waits for it even if the user does not. */
export function userCall<T>(name: string, work: () => Promise<T>): Promise<T> {
  const origin = new Error(name.replace(/\n/g, ' '))
  const outcome = traced(name, origin.stack, work).catch((error) => { throw withFramesOf(origin, error) })
  const test = getCurrentTest()
  if (!test) return outcome
  let isAwaited = false
  ;(test.promises ??= []).push(outcome.then(() => {}, error => isAwaited ? undefined : Promise.reject(error)))
  test.promises.at(-1)!.catch(() => {})
  const observed = (): Promise<T> => {
    isAwaited = true
    return outcome
  }
  return {
    // oxlint-disable-next-line unicorn/no-thenable -- a real promise cannot tell that it is awaited
    then: (onFulfilled, onRejected) => observed().then(onFulfilled, onRejected),
    catch: onRejected => observed().catch(onRejected),
    finally: onFinally => observed().finally(onFinally),
    [Symbol.toStringTag]: 'Promise',
  }
}
