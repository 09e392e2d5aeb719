import type { AsymmetricMatcherInterface } from '../types/matcher.js'
import type { Comparison } from './comparison.js'

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

/** Whether a value's `Object.prototype.toString` tag is `typeName`, which holds across realms. */
export function isA(typeName: string, value: unknown): boolean {
  return tagOf(value) === typeName
}

/** Whether a value is a matcher such as `expect.any(Number)`. */
export function isAsymmetric(value: unknown): value is AsymmetricMatcherInterface {
  return isObject(value) && 'asymmetricMatch' in value && typeof value.asymmetricMatch === 'function'
}

/** Whether a value is an error, from any realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || ['Error', 'Exception', 'DOMException'].includes(tagOf(value))
}

/** The enumerable own keys of an object, symbols included. */
export function ownKeys(object: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(object).filter(symbol =>
    Object.prototype.propertyIsEnumerable.call(object, symbol),
  )
  return symbols.length === 0 ? Object.keys(object) : [...Object.keys(object), ...symbols]
}

function isDomNode(value: object): value is Node {
  const { nodeType, nodeName, isEqualNode } = value as Partial<Node>
  return typeof nodeType === 'number' && typeof nodeName === 'string' && typeof isEqualNode === 'function'
}

/**
 * The URLs of a DOM library have no tag of their own. Tests often replace the global with an object that is no class.
 */
function isUrl(value: object): value is URL {
  return typeof URL === 'function' && Object.prototype.isPrototypeOf.call(URL.prototype ?? URL, value)
}

function compareErrors(a: Error, b: Error, comparison: Comparison): boolean {
  if (a.name !== b.name || a.message !== b.message) return false
  if (b.cause !== undefined) comparison.require(a.cause, b.cause)
  if (a instanceof AggregateError && b instanceof AggregateError) comparison.require(a.errors, b.errors)
  return comparison.requireProperties(a, b)
}

/** Compares two objects by what their kind holds: a date by its time, a plain object by its properties. */
export function compareByKind(a: object, b: object, comparison: Comparison): boolean {
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return false
  switch (tag) {
    case 'Array':
      return (a as unknown[]).length === (b as unknown[]).length && comparison.requireProperties(a, b)
    case 'Boolean':
    case 'Number':
    case 'String':
    case 'BigInt':
    case 'Date':
      return Object.is(a.valueOf(), b.valueOf())
    case 'RegExp':
    case 'URL':
    case 'Temporal.Duration':
      return String(a) === String(b)
  }
  if (tag.startsWith('Temporal.') && 'equals' in a && typeof a.equals === 'function') return a.equals(b)
  if (isDomNode(a) && isDomNode(b)) return a.isEqualNode(b)
  if (isUrl(a) && isUrl(b)) return a.href === b.href
  return isError(a) && isError(b) ? compareErrors(a, b, comparison) : comparison.requireProperties(a, b)
}
