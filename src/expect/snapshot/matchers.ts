import type { Check, Matcher } from '../check.js'
import { relocate, trackAssertion } from '../deferred.js'
import { thrownBy } from '../matchers/throwing.js'
import { snapshotClient } from './client.js'
import { inlineRequest, requestFor, storedRequest } from './requests.js'
import type { AssertOptions } from './types.js'

function enforce({ flags }: Check, request: AssertOptions): void {
  snapshotClient.enforce(request.filepath, snapshotClient.match(request), flags.message)
}

function thrownValue(check: Check): unknown {
  const { actual, flags } = check
  if (flags.promise && typeof actual !== 'function') return actual
  if (typeof actual !== 'function') throw new Error(`expected must be a function, received ${typeof actual}`)
  const outcome = thrownBy(check)
  if (!outcome) throw new Error("snapshot function didn't throw")
  return outcome.thrown
}

function toMatchSnapshot(check: Check, propertiesOrHint?: object | string, hint?: string): void {
  enforce(check, storedRequest(requestFor(check.flags, check.actual), propertiesOrHint, hint))
}

/** Matchers that compare with a snapshot. */
export const snapshotMatchers: Record<string, Matcher> = {
  toMatchSnapshot,
  matchSnapshot: toMatchSnapshot,
  toMatchInlineSnapshot(check, first?: object | string, second?: string, third?: string) {
    const request = inlineRequest(requestFor(check.flags, check.actual), first, second, third)
    const followsProperties = request.properties || (first === undefined && second !== undefined)
    enforce(check, { ...request, argument: followsProperties ? 1 : 0 })
  },
  toThrowErrorMatchingSnapshot(check, hint?: string) {
    enforce(check, { ...requestFor(check.flags, undefined), received: thrownValue(check), message: hint })
  },
  toThrowErrorMatchingInlineSnapshot(check, inlineSnapshot?: string, hint?: string) {
    const request = { ...requestFor(check.flags, undefined), received: thrownValue(check) }
    enforce(check, { ...request, isInline: true, inlineSnapshot, message: hint, argument: 0 })
  },
  toMatchFileSnapshot({ flags, actual }, file: string, hint?: string) {
    const request = { ...requestFor(flags, actual), rawSnapshot: { file }, message: hint }
    const origin = flags.error ?? new Error('snapshot')
    const outcome = snapshotClient
      .matchRaw(request)
      .then(result => snapshotClient.enforce(request.filepath, result, flags.message))
      .catch(error => {
        throw relocate(error, origin)
      })
    return trackAssertion(flags, outcome, 'expect(actual).toMatchFileSnapshot(expected)', origin)
  },
}
