import { Assertion } from 'chai'
import { isThenable } from '../model/kinds.js'
import { stringify } from '../text/print.js'
import { Any, Anything, AsymmetricMatcher, invertibleMatchers } from './asymmetric.js'
import { type Check, defineMatchers } from './check.js'
import { matcherState } from './state.js'
import type { MatchersObject, MatcherState, RawMatcherFn, SyncExpectationResult } from './types/matcher.js'

/** The asymmetric matchers. Every `expect` inherits from this, so each sees those that any of them adds. */
export const asymmetricMatchers: { not: Record<string, unknown> } & Record<string, unknown> = Object.assign(
  Object.create(Function.prototype),
  {
    anything: () => new Anything(),
    any: (constructor: unknown) => new Any(constructor),
    ...invertibleMatchers(false),
    not: invertibleMatchers(true),
  },
)

class CustomMatcher extends AsymmetricMatcher<unknown[]> {
  readonly #matcher: RawMatcherFn

  constructor(
    private readonly name: string,
    matcher: RawMatcherFn,
    sample: unknown[],
    inverse: boolean,
  ) {
    super(sample, inverse)
    this.#matcher = matcher
  }

  asymmetricMatch(other: unknown): boolean {
    const { pass } = this.#matcher.call(this.getMatcherContext(), other, ...this.sample) as SyncExpectationResult
    return Boolean(pass) !== this.inverse
  }

  toString(): string {
    return `${this.inverse ? 'not.' : ''}${this.name}`
  }
  override getExpectedType(): string {
    return 'any'
  }
  override toAsymmetricMatcher(): string {
    return `${this.toString()}<${this.sample.map(argument => stringify(argument)).join(', ')}>`
  }
}

/** Throws if a custom matcher's result is the wrong one. */
function judge(check: Check, result: SyncExpectationResult): void {
  if (typeof result !== 'object' || result === null) {
    throw new TypeError(
      `The matcher ${check.flags._name} must return { pass, message }, but it returned ${stringify(result)}.`,
    )
  }
  if (!check.fails(Boolean(result.pass))) return
  const { actual, expected, meta } = result
  const message =
    typeof result.message === 'function'
      ? result.message()
      : (result.message ?? `The matcher ${check.flags._name} failed.`)
  const error = new Error(check.flags.message ? `${check.flags.message}: ${message}` : message)
  throw Object.assign(
    error,
    { actual, expected },
    meta && { __vitest_error_context__: { assertionName: check.flags._name, meta } },
  )
}

/** What a custom matcher gets as `this` in one assertion. */
function stateFor({ assertion, flags, isNot }: Check, expect?: object): MatcherState {
  const { promise = '', soft, poll } = flags
  return matcherState(expect, {
    isNot,
    promise,
    soft,
    poll,
    task: flags['vitest-test'],
    assertion: assertion as unknown as MatcherState['assertion'],
  })
}

/** Adds matchers to every assertion, and as asymmetric matchers. */
export function extend(
  expect: object | undefined,
  matchers: MatchersObject,
  prototype: object = Assertion.prototype,
): void {
  for (const [name, matcher] of Object.entries(matchers)) {
    // A module namespace, which users pass as it is, may hold more than matchers.
    if (typeof matcher !== 'function') continue
    defineMatchers(prototype, {
      [name](check: Check, ...args: unknown[]) {
        const result = matcher.call(stateFor(check, expect), check.actual, ...args)
        return isThenable(result)
          ? Promise.resolve(result).then(settled => judge(check, settled))
          : judge(check, result)
      },
    })
    asymmetricMatchers[name] = (...sample: unknown[]) => new CustomMatcher(name, matcher, sample, false)
    asymmetricMatchers.not[name] = (...sample: unknown[]) => new CustomMatcher(name, matcher, sample, true)
  }
}
