import type { BenchResult } from '../../model/benchmark.js'
import type { MockAssertion } from './mock-assertion.js'

/** Matchers that work in an assertion, and inside an expected value. */
export interface PredicateMatchers<R = any> {
  /** The function returns a truthy result for the value. */
  toSatisfy: (predicate: (value: any) => boolean, message?: string) => R
  /** The value deeply equals one of these. */
  toBeOneOf: <T>(choices: readonly T[] | ReadonlySet<T>) => R
}

/** The matchers that come from Jest. Each gives `R`. */
export interface ValueAssertion<R> extends MockAssertion<R> {
  /** The value is this one, by `Object.is`. */
  toBe: <E>(expected: E) => R
  /** The value deeply equals this one. Classes and `undefined` properties do not count. */
  toEqual: <E>(expected: E) => R
  /** The value deeply equals this one, with the same classes, holes and `undefined` properties. */
  toStrictEqual: <E>(expected: E) => R
  /** The string includes this text, or matches this pattern. */
  toMatch: (expected: string | RegExp) => R
  /** The object has at least these properties, at every depth. */
  toMatchObject: <E extends object | any[]>(expected: E) => R
  /** The collection has this very item, or the string, element or class list includes it. */
  toContain: <E>(item: E) => R
  /** The collection has an item that deeply equals this one. */
  toContainEqual: <E>(item: E) => R
  /** The value has this length or size. */
  toHaveLength: (length: number) => R
  /** The object has a property at this path, with this value if one is given. */
  toHaveProperty: <E>(path: string | (string | number)[], value?: E) => R
  /** The value is truthy. */
  toBeTruthy: () => R
  /** The value is falsy. */
  toBeFalsy: () => R
  /** The value is `NaN`. */
  toBeNaN: () => R
  /** The value is `undefined`. */
  toBeUndefined: () => R
  /** The value is not `undefined`. */
  toBeDefined: () => R
  /** The value is `null`. */
  toBeNull: () => R
  /** The value is `null` or `undefined`. */
  toBeNullable: () => R
  /** The value is an instance of this class. */
  toBeInstanceOf: <E>(expected: E) => R
  /** The number is above this one. */
  toBeGreaterThan: (bound: number | bigint) => R
  /** The number is at least this one. */
  toBeGreaterThanOrEqual: (bound: number | bigint) => R
  /** The number is below this one. */
  toBeLessThan: (bound: number | bigint) => R
  /** The number is at most this one. */
  toBeLessThanOrEqual: (bound: number | bigint) => R
  /** The number agrees with this one to `digits` decimal digits, 2 by default. */
  toBeCloseTo: (expected: number, digits?: number) => R
  /** `typeof` gives this for the value. */
  toBeTypeOf: (
    expected: 'bigint' | 'boolean' | 'function' | 'number' | 'object' | 'string' | 'symbol' | 'undefined',
  ) => R
  /** The benchmark's mean latency is below the other's, by at least the share `delta` of that. */
  toBeFasterThan: (other: BenchResult, options?: { delta?: number }) => R
  /** The benchmark's mean latency is above the other's, by at least the share `delta` of that. */
  toBeSlowerThan: (other: BenchResult, options?: { delta?: number }) => R
  /** The function throws: anything, or what fits a part of a message, a pattern, a class or a value. */
  toThrow: (expected?: any) => R
  /** Another name for `toThrow`. */
  toThrowError: (expected?: any) => R
}

/** The matchers that compare with a snapshot. A `hint` becomes part of the snapshot's name. */
export interface SnapshotAssertion<T, R> {
  /** The value is as the snapshot file has it. `properties` holds matchers for what varies. */
  toMatchSnapshot: {
    <U extends { [Key in keyof T]: any }>(properties: Partial<U>, hint?: string): R
    (hint?: string): R
  }
  /** Another name for `toMatchSnapshot`. */
  matchSnapshot: SnapshotAssertion<T, R>['toMatchSnapshot']
  /** The value is as `snapshot` has it, which is written into the call when missing. */
  toMatchInlineSnapshot: {
    <U extends { [Key in keyof T]: any }>(properties: Partial<U>, snapshot?: string, hint?: string): R
    (snapshot?: string, hint?: string): R
  }
  /** The value is as this file has it. */
  toMatchFileSnapshot: (filepath: string, hint?: string) => Promise<void>
  /** What the function throws is as the snapshot file has it. */
  toThrowErrorMatchingSnapshot: (hint?: string) => R
  /** What the function throws is as `snapshot` has it. */
  toThrowErrorMatchingInlineSnapshot: (snapshot?: string, hint?: string) => R
}

/** The matchers that only a browser has. Its declarations add them here. */
// oxlint-disable-next-line no-unused-vars -- the augmentation uses the parameter
export interface PageAssertion<R> {}

/** The same members, with every method giving a promise. */
export type Promisify<Members> = {
  [Name in keyof Members]: PromisifyMethod<Members[Name]>
}

/** A method that gives a promise of what it gave. Anything else stays as it is. */
export type PromisifyMethod<Member> = Member extends (...args: infer Args) => infer Result
  ? Promisify<Member> & ((...args: Args) => Promise<Result>)
  : Member
