import { observedPromise, relocate, waitingFor } from '../harness/deferred.js'
import { getCurrentTest } from '../harness/public-runner.js'
import type { Step } from './trace-view/recorder.js'
import { traced } from './tracing.js'

/**
 * Runs `work` for a call of the user's. Its errors point at that call, and the test waits for it even if the user does
 * not.
 */
export function userCall<T>(name: string, work: () => Promise<T>, about: Partial<Step> = {}): Promise<T> {
  const origin = new Error('call')
  const test = getCurrentTest()
  const run = (): Promise<T> => traced({ name, kind: 'action', stack: origin.stack, ...about }, work)
  // What a command waits for is the user's own business.
  const outcome = (name.startsWith('commands.') ? run() : waitingFor(test, name, run)).catch(error => {
    throw relocate(error, origin)
  })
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
