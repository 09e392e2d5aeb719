import { observedPromise, relocate } from '../harness/deferred.js'
import { getCurrentTest } from '../harness/public-runner.js'
import { traced } from './tracing.js'

/**
 * Runs `work` for a call of the user's. Its errors point at that call, and the test waits for it even if the user does
 * not.
 */
export function userCall<T>(name: string, work: () => Promise<T>): Promise<T> {
  const origin = new Error('call')
  const outcome = traced(name, origin.stack, work).catch(error => {
    throw relocate(error, origin)
  })
  const test = getCurrentTest()
  if (!test) return outcome
  let isAwaited = false
  const unheeded = outcome.then(
    () => {},
    error => (isAwaited ? undefined : Promise.reject(error)),
  )
  // The runner reports the failure when it takes the promise from the list.
  unheeded.catch(() => {})
  ;(test.promises ??= []).push(unheeded)
  return observedPromise(() => {
    isAwaited = true
    return outcome
  })
}
