import type { AsymmetricMatcherInterface } from '../types/matcher.js'

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}

export function tagOf(value: unknown): string {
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

/** Compares two objects of one kind, if that kind is a value: a date by its time, a node by its markup. */
export function compareByValue(a: object, b: object, tag: string = tagOf(b)): boolean | undefined {
  switch (tag) {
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
  return isUrl(a) && isUrl(b) ? a.href === b.href : undefined
}

/** Whether an object is a list of properties to look for, and not a value to compare as a whole. */
export function isShape(value: unknown): value is Record<PropertyKey, unknown> {
  if (!isObject(value) || Array.isArray(value) || isError(value)) return false
  return !['Date', 'Set', 'Map'].includes(tagOf(value))
}
