import { Assertion } from 'chai'
import { isThenable } from '../model/kinds.js'
import { stringify } from '../text/print.js'
import { Any, Anything, AsymmetricMatcher, invertibleMatchers } from './asymmetric.js'
import { overlook } from './blind-spots.js'
import { type Check, defineMatchers } from './check.js'
import { withoutSubsetRule } from './equality/comparison.js'
import { matcherState } from './state.js'
import type { MatchersObject, MatcherState, RawMatcherFn, SyncExpectationResult, Tester } from './types/matcher.js'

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

  asymmetricMatch(other: unknown, testers?: Tester[]): boolean {
    const state = this.getMatcherContext()
    if (testers) state.customTesters = withoutSubsetRule(testers)
    const result = this.#matcher.call(state, other, ...this.sample) as SyncExpectationResult
    if (Boolean(result.pass) === this.inverse) return false
    const isPending = isThenable(result) || isThenable(result.pass)
    return !isPending || overlook(`nothing waits for the answer of ${this.name} inside another value`)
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
  if (isThenable(result.pass)) check.distrust('it gives a promise as `pass`, which counts as true')
  if (!check.fails(Boolean(result.pass))) return
  const { actual, expected, meta } = result
  const { _name: assertionName, message: prefix } = check.flags
  const given = typeof result.message === 'function' ? result.message() : result.message
  const message = given ?? `The matcher ${assertionName} failed.`
  const context = meta && { __vitest_error_context__: { assertionName, meta } }
  throw Object.assign(new Error(prefix ? `${prefix}: ${message}` : message), { actual, expected }, context)
}

/** What a custom matcher gets as `this` in one assertion. */
function stateFor({ assertion, flags, isNot }: Check, expect?: object): MatcherState {
  const { promise = '', soft, poll, 'vitest-test': task } = flags
  const use = { isNot, promise, soft, poll, task }
  return matcherState(expect, { ...use, assertion: assertion as unknown as MatcherState['assertion'] })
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
