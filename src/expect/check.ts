import { AssertionError, config } from 'chai'
import { isThenable } from '../model/kinds.js'
import type { Test } from '../model/task.js'
import { displayValue } from '../text/format.js'
import { processError } from '../text/process-error.js'
import { beginWatch, endWatch, overlook, strictRefusal, warnOfBlindSpot } from './blind-spots.js'
import { settings } from './settings.js'

/** What chai, and we, note on an assertion. The names are chai's and those that plugins read. */
export interface Flags {
  'object': unknown
  'message'?: string
  'negate'?: boolean
  'soft'?: boolean
  'poll'?: boolean
  'promise'?: 'resolves' | 'rejects'
  /** Made where the assertion was written, when it runs later. */
  'error'?: Error
  /** The name of the matcher. */
  '_name'?: string
  '_isLastPollAttempt'?: boolean
  'vitest-test'?: Test
}

export function flagsOf(assertion: object): Flags {
  return (assertion as { __flags: Flags }).__flags
}

/** A failed expectation. `not` is the word `not ` if it was negated, or else empty. */
export interface Failure {
  message: (not: string) => string
  /** The values that a diff is made of. */
  compared?: { actual: unknown; expected: unknown }
  showDiff?: boolean
}

/** One use of a matcher. */
export class Check {
  readonly flags: Flags

  constructor(readonly assertion: Chai.Assertion) {
    this.flags = flagsOf(assertion)
  }

  get actual(): unknown {
    return this.flags.object
  }
  get isNot(): boolean {
    return Boolean(this.flags.negate)
  }

  /** Whether an outcome is the wrong one. Matchers ask this first, so a pass builds no message. */
  fails(pass: boolean): boolean {
    return pass === this.isNot
  }

  fail({ message, compared, showDiff = compared !== undefined }: Failure): never {
    const prefix = this.flags.message ? `${this.flags.message}: ` : ''
    const details = { actual: this.actual, expected: undefined, ...compared, showDiff: showDiff && config.showDiff }
    const refusal = this.isNot ? undefined : strictRefusal()
    const note = refusal ? `\nWithout expect.strict this may pass, since ${refusal}.` : ''
    throw new AssertionError(prefix + message(this.isNot ? 'not ' : '') + note, details)
  }

  /** For an assertion that is written so that it cannot fail, or checks less than it says. `reason` tells why. */
  distrust(reason: string): void {
    if (overlook(reason)) return
    const prefix = this.flags.message ? `${this.flags.message}: ` : ''
    throw new AssertionError(`${prefix}${this.flags._name} proves nothing here: ${reason}`, { showDiff: false })
  }

  /** Runs the matcher, and warns if it passes only through a blind spot. */
  run<Args extends unknown[]>(matcher: (check: Check, ...args: Args) => unknown, args: Args): unknown {
    const outer = beginWatch()
    let result: unknown
    let overlooked: string | undefined
    try {
      result = matcher(this, ...args)
    } finally {
      overlooked = endWatch(outer)
    }
    if (overlooked) warnOfBlindSpot(this.flags._name!, overlooked, this.flags.error ?? new Error('assertion'))
    return result
  }
}

/** A value as an assertion's message shows it. */
export function show(value: unknown): string {
  return displayValue(value, { truncate: config.truncateThreshold })
}

/** A built-in matcher. It throws through `check.fail`. */
export type Matcher = (check: Check, ...args: never[]) => unknown

/** The name of the frame below which a matcher was called. */
export const MATCHER_FRAME = 'callMatcher'

/** Fails the test, and lets it go on. */
export function recordSoftFailure(flags: Flags, error: unknown): void {
  const test = flags['vitest-test']
  if (!test) throw error
  test.result ??= { state: 'fail' }
  test.result.state = 'fail'
  ;(test.result.errors ??= []).push(processError(error, settings.diffOptions))
}

/**
 * Makes a method for chai's assertions. Chai's own `addMethod` would cost a proxy for each name, and another for each
 * call.
 */
export function asMethod(name: string, matcher: Matcher): (this: Chai.Assertion, ...args: never[]) => unknown {
  return function callMatcher(...args) {
    const check = new Check(this)
    const { flags } = check
    flags._name = name
    if (!flags.soft) return check.run(matcher, args) ?? this
    if (!flags['vitest-test']) throw new Error('expect.soft() can only be used inside a test')
    try {
      const result = check.run(matcher, args)
      return isThenable(result) ? result.then(undefined, error => recordSoftFailure(flags, error)) : (result ?? this)
    } catch (error) {
      recordSoftFailure(flags, error)
      return this
    }
  }
}

export function defineMatchers(prototype: object, matchers: Record<string, Matcher>): void {
  for (const name in matchers)
    Object.defineProperty(prototype, name, {
      value: asMethod(name, matchers[name]),
      writable: true,
      configurable: true,
      enumerable: true,
    })
}
