/// <reference types="chai" preserve="true" />
// The declarations that users augment, with the type parameters of Vitest 4.1. `assertion.v5.ts` has those of 5.1.
import type { ChaiMockAssertion } from './mock-assertion.js'
import type {
  PageAssertion,
  PredicateMatchers,
  Promisify,
  SnapshotAssertion,
  ValueAssertion,
} from './value-assertion.js'

declare global {
  namespace jest {
    /** Packages of matchers for Jest augment this interface. */
    // oxlint-disable-next-line no-unused-vars -- augmentations use the parameters
    interface Matchers<R, T = {}> {}
  }
}

/** Augment this interface to type your matchers in assertions, on `expect` and in `expect.extend`. */
// oxlint-disable-next-line no-unused-vars -- augmentations use the parameter
export interface Matchers<T = any> {}

/** Your matchers as `expect.not` has them. `AsymmetricMatchersContaining` is what to augment for that. */
export type InvertedMatchers = object

/** Your matchers as `expect` itself has them. */
export type StaticMatchers = Matchers

/** Your matchers as `expect.extend` takes them. */
export type ExtendedMatchers<State> = Matchers<State>

/** The matchers that come from Jest. */
export interface JestAssertion<T = any>
  extends jest.Matchers<void, T>, PredicateMatchers, ValueAssertion<void>, PageAssertion<T> {}

/** Chai's words, each of which leads back to an assertion with all our matchers. */
type ChaiWords<Words, T> = {
  [Word in keyof Words]: Words[Word] extends Chai.Assertion
    ? Assertion<T>
    : Words[Word] extends (...args: any[]) => any
      ? Words[Word]
      : ChaiWords<Words[Word], T>
} & ((type: string, message?: string) => Assertion)

/** An assertion about a `T`. */
export type AssertionOf<T> = Assertion<T>

/** An assertion whose matchers must be awaited. */
export type PromisifyAssertion<T> = Promisify<Assertion<T>>

/** What `expect(value)` gives. */
export interface Assertion<T = any>
  extends
    ChaiWords<Chai.Assertion, T>,
    JestAssertion<T>,
    SnapshotAssertion<T, void>,
    ChaiMockAssertion<void, Assertion>,
    Matchers<T> {
  /** Goes on with what the promise resolves to. */
  resolves: PromisifyAssertion<T>
  /** Goes on with what the promise is rejected with. */
  rejects: PromisifyAssertion<T>
}
