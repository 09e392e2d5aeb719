import { overlook } from '../blind-spots.js'
import type { Comparison } from './comparison.js'
import { isPlain, sameHiddenState } from './hidden-state.js'
import { compareByValue, isError, tagOf } from './kinds.js'

/** Compares what errors have besides their properties. A cause counts only if `b` has one. */
export function sameErrorFields(a: Error, b: Error, comparison: Comparison): boolean {
  if (a.name !== b.name || a.message !== b.message) return false
  if (a instanceof AggregateError && b instanceof AggregateError) comparison.require(a.errors, b.errors)
  if (b.cause !== undefined) comparison.require(a.cause, b.cause)
  const lacksCause = comparison.hasExpectedFirst && a.cause !== undefined && b.cause === undefined
  return !lacksCause || overlook('it does not notice that the error lacks the expected cause')
}

/** Compares the properties that were put on two dates, sets or maps, which Vitest leaves out. */
export function sameAddedProperties(a: object, b: object, comparison: Comparison): boolean {
  const isBuiltIn = a instanceof Date || a instanceof Set || a instanceof Map
  if (!isBuiltIn || Object.keys(a).length + Object.keys(b).length === 0) return true
  const reason = `it does not compare the properties of ${tagOf(a)} objects, and these differ`
  return comparison.lookCloser(reason, close => close.requireProperties(a, b, Object.keys))
}

/** Compares two objects by what their kind holds: a date by its time, a plain object by its properties. */
export function compareByKind(a: object, b: object, comparison: Comparison): boolean {
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return false
  if (tag === 'Array') return (a as unknown[]).length === (b as unknown[]).length && comparison.requireProperties(a, b)
  const byValue = compareByValue(a, b, tag)
  if (byValue !== undefined) return byValue && sameAddedProperties(a, b, comparison)
  if (isError(a) && isError(b)) return sameErrorFields(a, b, comparison) && comparison.requireProperties(a, b)
  if (!comparison.requireProperties(a, b)) return false
  // A plain object may stand for an instance, as it may in `toEqual`.
  return isPlain(a) || isPlain(b) || sameHiddenState(a, b, comparison)
}
