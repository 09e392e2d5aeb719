import { AssertionError } from 'chai'
import { type Check, type Matcher, show } from '../check.js'
import { isA, isAsymmetric, isError } from '../equality/kinds.js'
import { isEqual } from '../equality/testers.js'
import { settings } from '../settings.js'

/** What the subject of an assertion throws or was rejected with, in a box since that may be `undefined`. */
export function thrownBy({ actual, flags }: Check): { thrown: unknown } | undefined {
  if (flags.promise === 'rejects') return { thrown: actual }
  if (flags.promise === 'resolves' && typeof actual !== 'function') return undefined
  try {
    ;(actual as () => unknown)()
    return undefined
  } catch (thrown) {
    return { thrown }
  }
}

function failForNoThrow(check: Check, subject: string): void {
  const message = check.flags.message || `expected ${subject} to throw an error, but it didn't`
  if (!check.isNot) throw new AssertionError(message, { showDiff: false })
}

function thrower(thrown: unknown): () => never {
  return () => {
    throw thrown
  }
}

/** Prepares chai's `throws` for a settled promise. It gives `false` if there is nothing left to check. */
export function prepareThrows(check: Check): boolean {
  const { actual, flags } = check
  if (flags.promise === 'rejects') flags.object = thrower(actual)
  if (flags.promise !== 'resolves' || typeof actual === 'function') return true
  failForNoThrow(check, 'promise')
  return false
}

function checkThrown(check: Check, actual: unknown, expected: unknown): void {
  const expectThat = (pass: boolean, message: (not: string) => string): void => {
    if (check.fails(pass)) check.fail({ message, compared: { actual, expected } })
  }
  if (typeof expected === 'function')
    return expectThat(actual instanceof expected, not => `expected error ${not}to be instance of ${expected.name}`)
  if (isAsymmetric(expected))
    return expectThat(isEqual(actual, expected), not => `expected error ${not}to match asymmetric matcher`)
  if (isError(expected))
    return expectThat(isEqual(actual, expected), not => `expected a thrown error ${not}to be ${show(expected)}`)
  expectThat(isEqual(actual, expected), not => `expected a thrown value ${not}to equal ${show(expected)}`)
}

/** Call it after chai's `throws` has passed, which leaves what was thrown as the subject. */
export function distrustFalsyThrow(check: Check, expectations: unknown[]): void {
  if (check.isNot || check.actual || !expectations[0]) return
  check.distrust(`it accepts ${show(check.actual)} as the thrown value, whatever is expected`)
}

/** A global pattern remembers where it stopped. And every message includes the empty string. */
function messagePattern(expected: string | RegExp | undefined): string | RegExp | undefined {
  if (expected === '' && !settings.config.dialect.emptyTextMatchesAnyError) return /^$/
  return typeof expected === 'object' ? new RegExp(expected) : expected
}

function toThrow(check: Check, expected?: unknown): void {
  const { actual, flags } = check
  if (!flags.promise && check.isNot && isA('AsyncFunction', actual))
    check.distrust('an async function never throws; use resolves or rejects')
  if (expected === undefined || typeof expected === 'string' || isA('RegExp', expected))
    return void check.assertion.throws(messagePattern(expected as string | RegExp | undefined))
  if (!flags.promise && typeof actual !== 'function')
    check.distrust(`${show(actual)} is no function, and what it sees is the error from calling that`)
  const outcome = thrownBy(check)
  if (outcome) checkThrown(check, outcome.thrown, expected)
  else failForNoThrow(check, flags.promise && typeof actual !== 'function' ? 'promise' : 'function')
}

/** Matchers for what a function throws. */
export const throwMatchers: Record<string, Matcher> = { toThrow, toThrowError: toThrow }
