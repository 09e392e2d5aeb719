import { type Check, type Matcher, show } from '../check.js'
import { isEqual, isStrictlyEqual } from '../equality/testers.js'

const TYPE_NAMES = ['undefined', 'object', 'boolean', 'number', 'bigint', 'string', 'symbol', 'function']

const isFalsy = (value: unknown): boolean => !value
const isUndefined = (value: unknown): boolean => value === undefined
const isNull = (value: unknown): boolean => value === null
const isNullish = (value: unknown): boolean => value === null || value === undefined

/** Whether arithmetic makes a number of something that does not stand for one. */
function isNumberByAccident(value: unknown): boolean {
  return (
    isNullish(value) ||
    typeof value === 'boolean' ||
    Array.isArray(value) ||
    (typeof value === 'string' && !value.trim())
  )
}

function adviceOnIdentity(actual: unknown, expected: unknown): string {
  const isStrict = isStrictlyEqual(actual, expected)
  if (!isStrict && !isEqual(actual, expected)) return ''
  const better = isStrict ? 'toStrictEqual' : 'toEqual'
  const advice = `If it should pass with deep equality, replace "toBe" with "${better}"`
  return `\n\n${advice}\n\nExpected: ${show(actual)}\nReceived: serializes to the same string\n`
}

function equality(test: (actual: unknown, expected: unknown) => boolean, adverb: string): Matcher {
  return (check, expected: unknown) => {
    const { actual } = check
    if (!check.fails(test(actual, expected))) return
    check.fail({
      message: not => `expected ${show(actual)} to ${not}${adverb} equal ${show(expected)}`,
      compared: { actual, expected },
    })
  }
}

/** A matcher without arguments. `expected` is what its diff shows. */
function predicate(test: (actual: unknown) => boolean, expected: unknown, phrase: (not: string) => string): Matcher {
  return check => {
    const { actual } = check
    if (check.fails(test(actual)))
      check.fail({ message: not => `expected ${show(actual)} ${phrase(not)}`, compared: { actual, expected } })
  }
}

function requireNumeric(value: unknown, role: string): asserts value is number | bigint {
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new TypeError(`${role} value must be number or bigint, received "${typeof value}"`)
}

function ordering(test: (actual: number | bigint, bound: number | bigint) => boolean, relation: string): Matcher {
  return (check: Check, expected: unknown) => {
    const { actual } = check
    requireNumeric(actual, 'actual')
    requireNumeric(expected, 'expected')
    if (!check.fails(test(actual, expected))) return
    check.fail({
      message: not => `expected ${actual} to be ${not}${relation} ${expected}`,
      compared: { actual, expected },
      showDiff: false,
    })
  }
}

/** Matchers for identity, equality, truth, type and number. */
export const valueMatchers: Record<string, Matcher> = {
  toBe(check, expected: unknown) {
    const { actual } = check
    if (!check.fails(Object.is(actual, expected))) return
    const advice = check.isNot ? '' : adviceOnIdentity(actual, expected)
    check.fail({
      message: not => `expected ${show(actual)} ${not}to be ${show(expected)} // Object.is equality${advice}`,
      compared: { actual, expected },
    })
  },
  toEqual: equality(isEqual, 'deeply'),
  toStrictEqual: equality(isStrictlyEqual, 'strictly'),
  toBeTruthy: predicate(Boolean, true, not => `to ${not}be truthy`),
  toBeFalsy: predicate(isFalsy, false, not => `to ${not}be falsy`),
  toBeNaN: predicate(Number.isNaN, Number.NaN, not => `${not}to be NaN`),
  toBeUndefined: predicate(isUndefined, undefined, not => `${not}to be undefined`),
  toBeNull: predicate(isNull, null, not => `${not}to be null`),
  toBeNullable: predicate(isNullish, null, not => `${not}to be nullish`),
  toBeDefined(check) {
    if (check.fails(check.actual !== undefined))
      check.fail({ message: not => `expected ${show(check.actual)} to be ${not ? 'undefined' : 'defined'}` })
  },
  toBeTypeOf(check, expected: string) {
    const actual = typeof check.actual
    if (check.isNot && !TYPE_NAMES.includes(expected)) check.distrust(`typeof never gives ${show(expected)}`)
    if (!check.fails(actual === expected)) return
    check.fail({
      message: not => `expected ${show(check.actual)} ${not}to be type of ${show(expected)}`,
      compared: { actual, expected },
    })
  },
  toBeInstanceOf(check, constructor: new () => unknown) {
    if (typeof constructor !== 'function') return void check.assertion.instanceOf(constructor)
    if (!check.fails(check.actual instanceof constructor)) return
    check.fail({
      message: not =>
        `expected ${show(check.actual)} to ${not}be an instance of ${constructor.name || 'an unnamed constructor'}`,
    })
  },
  toBeGreaterThan: ordering((actual, bound) => actual > bound, 'greater than'),
  toBeGreaterThanOrEqual: ordering((actual, bound) => actual >= bound, 'greater than or equal to'),
  toBeLessThan: ordering((actual, bound) => actual < bound, 'less than'),
  toBeLessThanOrEqual: ordering((actual, bound) => actual <= bound, 'less than or equal to'),
  toBeCloseTo(check, expected: number, digits: number = 2) {
    const actual = check.actual as number
    const isSameInfinity = actual === expected && !Number.isFinite(actual)
    const [distance, tolerance] = isSameInfinity ? [0, 0] : [Math.abs(actual - expected), 10 ** -digits / 2]
    if (!check.fails(isSameInfinity || distance < tolerance)) {
      const odd = [actual, expected].filter(isNumberByAccident)
      return odd.length > 0 ? check.distrust(`it takes ${show(odd[0])} for a number`) : undefined
    }
    const difference = `received difference is ${distance}, but expected ${tolerance}`
    check.fail({
      message: not => `expected ${show(actual)} to ${not}be close to ${show(expected)}, ${difference}`,
      compared: { actual, expected },
      showDiff: false,
    })
  },
}
