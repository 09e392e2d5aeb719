import { TuttiError } from '../../model/error.js'
import { settings } from '../settings.js'
import type { Tester } from '../types/matcher.js'
import { sameAddedProperties, sameErrorFields } from './by-kind.js'
import {
  bytesOf,
  isImmutable,
  isIterable,
  sameContents,
  sameItems,
  sameTypedArrays,
  unorderedKind,
} from './collections.js'
import { Comparison, type Rule, type RuleTester } from './comparison.js'
import { holdsSameAsShape, isPlain } from './hidden-state.js'
import { isA, isError, isObject, isShape, ownKeys } from './kinds.js'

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

/** Compares sets and maps in any order, and other iterables in sequence. */
export const iterableEquality: BuiltInTester = testerOf((a, b, comparison) => {
  if (!isIterable(a) || !isIterable(b)) return undefined
  if (a.constructor !== b.constructor) return false
  if (ArrayBuffer.isView(a)) return sameTypedArrays(a as unknown as Uint8Array, b as Uint8Array, comparison)
  if (!sameContents(a, b, comparison)) return false
  if (unorderedKind(a)) return sameAddedProperties(a, b, comparison)
  // The properties of an Immutable.js collection are its storage, which differs between equal ones.
  return ['ITERABLE', 'RECORD'].some(kind => isImmutable(a, kind)) || comparison.requireProperties(a, b, Object.keys)
})

/** Like `in`, but what every object inherits does not count. */
export function hasShapeProperty(object: object, key: PropertyKey): boolean {
  for (let owner: object | null = object; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, key)) return true
  }
  return false
}

/** Accepts an object that has at least the properties of the second one. */
export const subsetEquality: BuiltInTester = testerOf((object, subset, comparison) => {
  const areErrors = isError(object) && isError(subset)
  if (!areErrors && !isShape(subset)) return undefined
  const requireAll = (keys: PropertyKey[], within: Comparison): boolean =>
    keys.every(key => {
      if (!hasShapeProperty(object, key)) return false
      within.require(Reflect.get(object, key), Reflect.get(subset, key))
      return true
    })
  if (!requireAll(Object.keys(subset), comparison)) return false
  if (areErrors) return sameErrorFields(object, subset, comparison)
  // Node and DOM libraries keep the private state of a blob or an event under symbols, so those count for nothing.
  if (!isPlain(subset)) return holdsSameAsShape(object, subset, comparison)
  if (Object.getOwnPropertySymbols(subset).length === 0) return true
  const symbols = ownKeys(subset).filter(key => typeof key === 'symbol')
  const reason = 'it does not compare properties whose keys are symbols, and these differ'
  return comparison.lookCloser(reason, close => requireAll(symbols, close))
}, true)

/** Refuses objects of different classes. */
export const typeEquality: BuiltInTester = testerOf((a, b) => (a.constructor === b.constructor ? undefined : false))

/** Compares array buffers and data views by their bytes. */
export const arrayBufferEquality: BuiltInTester = testerOf((a, b) => {
  // Vitest's tester does not know shared buffers, which are then a blind spot like any other.
  const [first, second] = isA('SharedArrayBuffer', a) ? [] : [bytesOf(a), bytesOf(b)]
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

/** Where they do not iterate, a buffer equals a `Uint8Array`. */
function propertyTesters(): Tester[] {
  return settings.config.dialect.comparesIterablesEverywhere ? [...customTesters, iterableEquality] : customTesters
}

/** The equality of `toContainEqual` and its like. */
export function hasEqualProperties(actual: unknown, expected: unknown): boolean {
  return new Comparison(propertyTesters()).test(actual, expected)
}

/** The same for `toHaveProperty`, where testers get the expected value first. */
export function isEqualProperty(actual: unknown, expected: unknown): boolean {
  return new Comparison(propertyTesters(), true).test(expected, actual)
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
