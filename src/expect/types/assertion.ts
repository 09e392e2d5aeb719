/// <reference types="chai" preserve="true" />
import type { Matchers } from './matcher.js'
import type { ChaiMockAssertion, MockAssertion } from './mock-assertion.js'

declare global {
  namespace jest {
    /** Packages of matchers for Jest augment this interface. */
    // oxlint-disable-next-line no-unused-vars -- augmentations use the parameters
    interface Matchers<R, T = {}> {}
  }
}

/** Matchers that work in an assertion, and inside an expected value. */
export interface PredicateMatchers {
  /** The function returns a truthy result for the value. */
  toSatisfy: (predicate: (value: any) => boolean, message?: string) => any
  /** The value deeply equals one of these. */
  toBeOneOf: <T>(choices: readonly T[] | ReadonlySet<T>) => any
}

/** The matchers that come from Jest. */
export interface JestAssertion<T = any> extends jest.Matchers<void, T>, PredicateMatchers, MockAssertion {
  /** The value is this one, by `Object.is`. */
  toBe: <E>(expected: E) => void
  /** The value deeply equals this one. Classes and `undefined` properties do not count. */
  toEqual: <E>(expected: E) => void
  /** The value deeply equals this one, with the same classes, holes and `undefined` properties. */
  toStrictEqual: <E>(expected: E) => void
  /** The string includes this text, or matches this pattern. */
  toMatch: (expected: string | RegExp) => void
  /** The object has at least these properties, at every depth. */
  toMatchObject: <E extends object | any[]>(expected: E) => void
  /** The collection has this very item, or the string, element or class list includes it. */
  toContain: <E>(item: E) => void
  /** The collection has an item that deeply equals this one. */
  toContainEqual: <E>(item: E) => void
  /** The value has this length or size. */
  toHaveLength: (length: number) => void
  /** The object has a property at this path, with this value if one is given. */
  toHaveProperty: <E>(path: string | (string | number)[], value?: E) => void
  /** The value is truthy. */
  toBeTruthy: () => void
  /** The value is falsy. */
  toBeFalsy: () => void
  /** The value is `NaN`. */
  toBeNaN: () => void
  /** The value is `undefined`. */
  toBeUndefined: () => void
  /** The value is not `undefined`. */
  toBeDefined: () => void
  /** The value is `null`. */
  toBeNull: () => void
  /** The value is `null` or `undefined`. */
  toBeNullable: () => void
  /** The value is an instance of this class. */
  toBeInstanceOf: <E>(expected: E) => void
  /** The number is above this one. */
  toBeGreaterThan: (bound: number | bigint) => void
  /** The number is at least this one. */
  toBeGreaterThanOrEqual: (bound: number | bigint) => void
  /** The number is below this one. */
  toBeLessThan: (bound: number | bigint) => void
  /** The number is at most this one. */
  toBeLessThanOrEqual: (bound: number | bigint) => void
  /** The number agrees with this one to `digits` decimal digits, 2 by default. */
  toBeCloseTo: (expected: number, digits?: number) => void
  /** The function throws: anything, or what fits a part of a message, a pattern, a class or a value. */
  toThrow: (expected?: any) => void
  /** Another name for `toThrow`. */
  toThrowError: (expected?: any) => void
}

/** The matchers that compare with a snapshot. A `hint` becomes part of the snapshot's name. */
export interface SnapshotAssertion<T> {
  /** The value is as the snapshot file has it. `properties` holds matchers for what varies. */
  toMatchSnapshot: {
    <U extends { [Key in keyof T]: any }>(properties: Partial<U>, hint?: string): void
    (hint?: string): void
  }
  /** Another name for `toMatchSnapshot`. */
  matchSnapshot: SnapshotAssertion<T>['toMatchSnapshot']
  /** The value is as `snapshot` has it, which is written into the call when missing. */
  toMatchInlineSnapshot: {
    <U extends { [Key in keyof T]: any }>(properties: Partial<U>, snapshot?: string, hint?: string): void
    (snapshot?: string, hint?: string): void
  }
  /** The value is as this file has it. */
  toMatchFileSnapshot: (filepath: string, hint?: string) => Promise<void>
  /** What the function throws is as the snapshot file has it. */
  toThrowErrorMatchingSnapshot: (hint?: string) => void
  /** What the function throws is as `snapshot` has it. */
  toThrowErrorMatchingInlineSnapshot: (snapshot?: string, hint?: string) => void
}

/** Chai's words, each of which leads back to an assertion with all our matchers. */
type ChaiWords<Words, T> = {
  [Word in keyof Words]: Words[Word] extends Chai.Assertion
    ? Assertion<T>
    : Words[Word] extends (...args: any[]) => any
      ? Words[Word]
      : ChaiWords<Words[Word], T>
} & ((type: string, message?: string) => Assertion)

/** The same members, with every method giving a promise. */
type Promisify<Members> = {
  [Name in keyof Members]: Members[Name] extends (...args: infer Args) => infer Result
    ? Promisify<Members[Name]> & ((...args: Args) => Promise<Result>)
    : Members[Name]
}

/** An assertion whose matchers must be awaited. */
export type PromisifyAssertion<T> = Promisify<Assertion<T>>

/** What `expect(value)` gives. */
export interface Assertion<T = any>
  extends ChaiWords<Chai.Assertion, T>, JestAssertion<T>, SnapshotAssertion<T>, ChaiMockAssertion, Matchers<T> {
  /** `typeof` gives this for the value. */
  toBeTypeOf: (
    expected: 'bigint' | 'boolean' | 'function' | 'number' | 'object' | 'string' | 'symbol' | 'undefined',
  ) => void
  /** Goes on with what the promise resolves to. */
  resolves: PromisifyAssertion<T>
  /** Goes on with what the promise is rejected with. */
  rejects: PromisifyAssertion<T>
}
