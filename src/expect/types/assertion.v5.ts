/// <reference types="chai" preserve="true" />
// The declarations that users augment, with the type parameters of Vitest 5.1. They replace `assertion.ts` in that package.
import type { ChaiMockAssertion } from './mock-assertion.js'
import type {
  PageAssertion,
  PredicateMatchers,
  PromisifyMethod,
  SnapshotAssertion,
  ValueAssertion,
} from './value-assertion.js'

/**
 * Augment this interface to type your matchers in assertions, on `expect` and in `expect.extend`. A matcher gives `R`,
 * and `T` is the value that it judges.
 */
// oxlint-disable-next-line no-unused-vars -- augmentations use the parameters
export interface Matchers<R extends void | Promise<void> = void | Promise<void>, T = unknown> {}

/** Your matchers as `expect.not` has them. */
export type InvertedMatchers = Matchers<any>

/** Your matchers as `expect` itself has them. */
export type StaticMatchers = Matchers<any>

/** Your matchers as `expect.extend` takes them. */
export type ExtendedMatchers<_State> = Matchers

/** The matchers that come from Jest. */
// oxlint-disable-next-line no-unused-vars -- augmentations use the parameter
export interface JestAssertion<R extends void | Promise<void>, T = unknown>
  extends PredicateMatchers<R>, ValueAssertion<R>, PageAssertion<R> {}

/** Chai's words, each of which leads back to an assertion with all our matchers. */
type ChaiWords<Words, R extends void | Promise<void>, T> = {
  [Word in keyof Words]: Words[Word] extends Chai.Assertion
    ? Assertion<R, T>
    : Words[Word] extends (...args: any[]) => any
      ? R extends Promise<void>
        ? PromisifyMethod<Words[Word]>
        : Words[Word]
      : ChaiWords<Words[Word], R, T>
} & ((type: string, message?: string) => Assertion<R, T>)

/** An assertion about a `T`. */
export type AssertionOf<T> = Assertion<void, T>

/** An assertion whose matchers must be awaited. */
export type PromisifyAssertion<T> = Assertion<Promise<void>, Awaited<T>>

/** What `expect(value)` gives. Its matchers give `R`, and `T` is the value. */
export interface Assertion<R extends void | Promise<void> = void, T = unknown>
  extends
    ChaiWords<Chai.Assertion, R, T>,
    JestAssertion<R, T>,
    SnapshotAssertion<T, R>,
    ChaiMockAssertion<R, Assertion<R, T>>,
    Matchers<R, T> {
  /** Goes on with what the promise resolves to. */
  resolves: PromisifyAssertion<T>
  /** Goes on with what the promise is rejected with. */
  rejects: PromisifyAssertion<unknown>
}
