import type { AsymmetricMatcher } from '../asymmetric.js'
import type { SnapshotSerializer } from '../snapshot/serialize.js'
import type { AssertionOf, InvertedMatchers, PromisifyAssertion, StaticMatchers } from './assertion.js'
import type { MatchersObject, MatcherState, Tester } from './matcher.js'
import type { PredicateMatchers } from './value-assertion.js'

/** A type in which any part may be an asymmetric matcher. */
export type DeeplyAllowMatchers<T> =
  | T
  | AsymmetricMatcher<unknown>
  | (T extends (infer Item)[]
      ? DeeplyAllowMatchers<Item>[]
      : T extends object
        ? { [Key in keyof T]: DeeplyAllowMatchers<T[Key]> }
        : never)

/** The asymmetric matchers that `expect.not` has too. Augment this interface to add yours. */
export interface AsymmetricMatchersContaining extends PredicateMatchers, InvertedMatchers {
  /** Stands for a string that includes this text. */
  stringContaining: (expected: string) => any
  /** Stands for a string that matches this pattern. */
  stringMatching: (expected: string | RegExp) => any
  /** Stands for an object that has at least these properties. */
  objectContaining: <T = any>(expected: DeeplyAllowMatchers<T>) => any
  /** Stands for an array that has at least these items, in any order. */
  arrayContaining: <T = unknown>(expected: DeeplyAllowMatchers<T>[]) => any
  /** Stands for a number that agrees to `precision` decimal digits, 2 by default. */
  closeTo: (expected: number, precision?: number) => any
  /** Stands for a value that a Standard Schema, such as one of Zod's, accepts. */
  schemaMatching: (schema: unknown) => any
}

/** What `expect.poll` calls for each attempt. `signal` aborts when the time is up. */
export type PollRead<T = unknown> = (context: { signal: AbortSignal }) => T

/** Options of `expect.poll`. */
export interface ExpectPollOptions {
  /** Milliseconds between attempts. The default is 50. */
  interval?: number
  /** Milliseconds until it gives up. The default is 1000. */
  timeout?: number
  /** Text to put before the failure. */
  message?: string
}

/** The type of `expect`. */
export interface ExpectStatic extends Chai.ExpectStatic, StaticMatchers, AsymmetricMatchersContaining {
  /** Starts an assertion. `message` comes before its failure. */
  <T>(actual: T, message?: string): AssertionOf<T>
  /** Starts an assertion whose failure lets the test go on. */
  soft: <T>(actual: T, message?: string) => AssertionOf<T>
  /** Repeats an assertion on what `actual` returns until it holds. It must be awaited. */
  poll: <T>(actual: PollRead<T>, options?: ExpectPollOptions) => PromisifyAssertion<Awaited<T>>
  /** Chai's `assert`. */
  assert: Chai.AssertStatic
  /** Fails the test. */
  unreachable: (message?: string) => never
  /** Fails the test unless it makes exactly this many assertions. */
  assertions: (expected: number) => void
  /** Fails the test unless it makes an assertion. */
  hasAssertions: () => void
  /** Adds matchers. */
  extend: (matchers: MatchersObject) => void
  /** Adds testers that every deep comparison asks first. */
  addEqualityTesters: (testers: Tester[]) => void
  /** Adds a way to print values in snapshots. */
  addSnapshotSerializer: (serializer: SnapshotSerializer) => void
  /** The counts and the name of the current test. */
  getState: () => MatcherState
  /** Changes what `getState` gives. */
  setState: (state: Partial<MatcherState>) => void
  /** Stands for any value but `null` and `undefined`. */
  anything: () => any
  /** Stands for an instance of a class, or a primitive of that kind. */
  any: (constructor: unknown) => any
  /** The asymmetric matchers, inverted. */
  not: AsymmetricMatchersContaining
}
