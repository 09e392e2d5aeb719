import { TuttiError } from '../../model/error.js'
import type { Tester } from '../types/matcher.js'
import { Comparison, type Rule, type RuleTester } from './comparison.js'
import { isA, isError, isObject } from './kinds.js'

/** A tester that can be called on its own, as custom matchers do. */
type BuiltInTester = (a: unknown, b: unknown, customTesters?: Tester[]) => boolean | undefined

function testerOf(rule: Rule, isPartial = false): BuiltInTester {
  const tester: BuiltInTester & RuleTester = Object.assign(
    (a: unknown, b: unknown, customTesters: Tester[] = []) => {
      if (!isObject(b) || !(isObject(a) || isPartial)) return undefined
      const comparison = new Comparison([...customTesters.filter(other => other !== tester), tester])
      let verdict: boolean | undefined
      const isEqual = comparison.settle(() => {
        verdict = rule(Object(a), b, comparison)
        return verdict ?? true
      })
      return verdict === undefined ? undefined : isEqual
    },
    { rule, isPartial },
  )
  return tester
}

function isImmutable(value: object, kind: string): boolean {
  return Boolean(Reflect.get(value, `@@__IMMUTABLE_${kind}__@@`))
}

function isUnordered(value: object, builtIn: 'Set' | 'Map'): boolean {
  return (
    isA(builtIn, value) || (isImmutable(value, builtIn === 'Set' ? 'SET' : 'KEYED') && !isImmutable(value, 'ORDERED'))
  )
}

/** Whether each item of `a` is in `b`. The search starts after the last find, so the same order costs linear time. */
function allFound(
  a: Iterable<unknown>,
  b: Iterable<unknown>,
  isIn: (item: unknown) => boolean,
  comparison: Comparison,
): boolean {
  let candidates: unknown[] | undefined
  let next = 0
  for (const item of a) {
    if (isIn(item)) continue
    candidates ??= [...b]
    let tries = candidates.length
    while (tries > 0 && !comparison.test(item, candidates[next++ % candidates.length])) {
      comparison.spend()
      tries--
    }
    if (tries === 0) return false
  }
  return true
}

function sameItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false
  return true
}

function sameSequence(a: Iterable<unknown>, b: Iterable<unknown>, comparison: Comparison): boolean {
  const others = b[Symbol.iterator]()
  for (const item of a) {
    comparison.spend()
    const other = others.next()
    if (other.done || !comparison.test(item, other.value)) return false
  }
  return Boolean(others.next().done)
}

function isIterable(value: object): value is Iterable<unknown> {
  return !Array.isArray(value) && typeof (value as Partial<Iterable<unknown>>)[Symbol.iterator] === 'function'
}

/** Compares sets and maps in any order, and other iterables in sequence. */
export const iterableEquality: BuiltInTester = testerOf((a, b, comparison) => {
  if (!isIterable(a) || !isIterable(b)) return undefined
  if (a.constructor !== b.constructor || Reflect.get(a, 'size') !== Reflect.get(b, 'size')) return false
  if (ArrayBuffer.isView(a)) return sameItems(a as unknown as Uint8Array, b as Uint8Array)
  if (isUnordered(a, 'Set')) return allFound(a, b, item => (b as Set<unknown>).has(item), comparison)
  if (isUnordered(a, 'Map')) {
    const map = b as Map<unknown, unknown>
    const hasEntry = ([key, value]: unknown[]): boolean => map.has(key) && comparison.test(value, map.get(key))
    return allFound(a, b, entry => hasEntry(entry as unknown[]), comparison)
  }
  if (!sameSequence(a, b, comparison)) return false
  // The properties of an Immutable.js collection are its storage, which differs between equal ones.
  return ['ITERABLE', 'RECORD'].some(kind => isImmutable(a, kind)) || comparison.requireProperties(a, b, Object.keys)
})

/** Whether an object is a list of properties to look for, and not a value to compare as a whole. */
export function isShape(value: unknown): value is Record<PropertyKey, unknown> {
  return (
    isObject(value) &&
    !Array.isArray(value) &&
    !isError(value) &&
    !['Date', 'Set', 'Map'].some(kind => isA(kind, value))
  )
}

/** Like `in`, but what every object inherits does not count. */
export function hasShapeProperty(object: object, key: PropertyKey): boolean {
  for (let owner: object | null = object; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, key)) return true
  }
  return false
}

/** Accepts an object that has at least the properties of the second one. */
export const subsetEquality: BuiltInTester = testerOf((object, subset, comparison) => {
  if (isError(object) && isError(subset)) {
    if (object.name !== subset.name || object.message !== subset.message) return false
    if (subset.cause !== undefined) comparison.require(object.cause, subset.cause)
  } else if (!isShape(subset)) {
    return undefined
  }
  // Symbols are left out: Node and DOM libraries keep the private state of a blob or an event under them.
  for (const key of Object.keys(subset)) {
    if (!hasShapeProperty(object, key)) return false
    comparison.require(Reflect.get(object, key), Reflect.get(subset, key))
  }
  return true
}, true)

/** Refuses objects of different classes. */
export const typeEquality: BuiltInTester = testerOf((a, b) => (a.constructor === b.constructor ? undefined : false))

function bytesOf(value: object): Uint8Array | undefined {
  if (isA('ArrayBuffer', value)) return new Uint8Array(value as ArrayBuffer)
  return value instanceof DataView ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : undefined
}

/** Compares array buffers and data views by their bytes. */
export const arrayBufferEquality: BuiltInTester = testerOf((a, b) => {
  const [first, second] = [bytesOf(a), bytesOf(b)]
  return first && second && sameItems(first, second)
})

/** Refuses arrays whose holes differ. */
export const sparseArrayEquality: BuiltInTester = testerOf((a, b) => {
  return Array.isArray(a) && Array.isArray(b) && !sameItems(Object.keys(a), Object.keys(b)) ? false : undefined
})

/** The testers that `expect.addEqualityTesters` was given. */
export const customTesters: Tester[] = []

/** Adds testers that every deep comparison asks first. */
export function addCustomEqualityTesters(testers: Tester[]): void {
  if (!Array.isArray(testers))
    throw new TuttiError(
      'INVALID_ARGUMENT',
      `expect.addEqualityTesters takes an array of functions, but was given a ${typeof testers}.`,
    )
  customTesters.push(...testers)
}

/** The equality of `toEqual`. */
export function isEqual(actual: unknown, expected: unknown): boolean {
  if (customTesters.length === 0 && Object.is(actual, expected)) return true
  return new Comparison([...customTesters, iterableEquality]).test(actual, expected)
}

/**
 * The equality of `toContainEqual` and its like. As in Vitest, it does not iterate, so a buffer equals a `Uint8Array`.
 */
export function hasEqualProperties(actual: unknown, expected: unknown): boolean {
  return new Comparison(customTesters).test(actual, expected)
}

/** The equality of `toStrictEqual`. */
export function isStrictlyEqual(actual: unknown, expected: unknown): boolean {
  return new Comparison([...customTesters, iterableEquality, typeEquality, arrayBufferEquality]).test(
    actual,
    expected,
    true,
  )
}

/** The equality of `toMatchObject`. */
export function matchesShape(actual: unknown, shape: unknown): boolean {
  return new Comparison([...customTesters, iterableEquality, subsetEquality]).test(actual, shape)
}
