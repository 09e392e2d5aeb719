import { overlook } from '../blind-spots.js'
import { profileOf } from './class-profile.js'
import { bytesOf, isIterable, sameContents, sameItems, unorderedKind } from './collections.js'
import type { Comparison } from './comparison.js'
import { compareByValue, isError, isObject, tagOf } from './kinds.js'

/** Nothing that these hold can be read at once, and without changing them. */
const SEALED = /^(?:Promise|Weak(?:Map|Set)|FinalizationRegistry|CryptoKey|\w+Stream|.*(?:Generator|Iterator))$/

export function isPlain(value: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

const nameOf = (value: object): string => (isPlain(value) ? '' : value.constructor?.name) || tagOf(value)

/** What a getter or a converter tells. A function that is bound anew for each object tells nothing. */
function view(value: object, member: string, isMethod: boolean): unknown {
  try {
    const seen: unknown = isMethod ? Reflect.get(value, member).call(value) : Reflect.get(value, member)
    return typeof seen === 'function' || seen === value ? undefined : seen
  } catch {
    return undefined
  }
}

function isBlob(value: object): value is Blob {
  // Those of happy-dom have no tag.
  return /^(?:Blob|File)$/.test(tagOf(value)) || ('arrayBuffer' in value && 'slice' in value && 'size' in value)
}

/** A blob can be read only asynchronously, but DOM libraries keep its bytes under a symbol, or one step further in. */
function bytesOfBlob(blob: Blob): Uint8Array | undefined {
  if (blob.size === 0) return new Uint8Array()
  const inner = Object.getOwnPropertySymbols(blob).map(key => Reflect.get(blob, key) as unknown)
  const parts = [...inner, ...inner.filter(isObject).flatMap(part => (isIterable(part) ? [] : Object.values(part)))]
  return parts.find(
    (part): part is Uint8Array => tagOf(part) === 'Uint8Array' && (part as Uint8Array).length === blob.size,
  )
}

function look(expected: object, what: string, comparison: Comparison, isSame: (close: Comparison) => boolean): boolean {
  return comparison.lookCloser(`it does not compare ${what} of ${nameOf(expected)} objects, and these differ`, isSame)
}

function overlookSealed(expected: object): boolean {
  return overlook(`what ${nameOf(expected)} objects hold cannot be compared, and these are not the same object`)
}

/**
 * Compares what two objects hold besides their properties. Vitest takes them for equal whatever that is.
 * `expected` decides what to look at. It is never a plain object or an array.
 */
export function sameHiddenState(actual: object, expected: object, comparison: Comparison): boolean {
  const tag = tagOf(expected)
  const lookAt = (what: string, isSame: (close: Comparison) => boolean): boolean =>
    look(expected, what, comparison, close => tagOf(actual) === tag && isSame(close))
  const bytes = bytesOf(expected)
  if (bytes) return lookAt('the bytes', () => sameItems(bytesOf(actual)!, bytes))
  if (ArrayBuffer.isView(expected)) return true
  if (tag === 'KeyObject') return lookAt('the keys', () => Reflect.get(expected, 'equals').call(expected, actual))
  if (isBlob(expected)) {
    const content = bytesOfBlob(expected)
    if (!content) return overlookSealed(expected)
    if (!lookAt('the bytes', () => sameItems(bytesOfBlob(actual as Blob) ?? [-1], content))) return false
  }
  const hasProperties = Object.keys(expected).length > 0
  if (!hasProperties && SEALED.test(tag)) return overlookSealed(expected)
  if (!isIterable(expected) || (hasProperties && !unorderedKind(expected)))
    return sameViews(actual, expected, hasProperties, comparison)
  if (typeof Reflect.get(expected, 'next') === 'function') return overlookSealed(expected)
  return lookAt('the contents', close => isIterable(actual) && sameContents(actual, expected, close))
}

/** Compares private state by what the class shows of it. */
function sameViews(actual: object, expected: object, hasProperties: boolean, comparison: Comparison): boolean {
  const { isBuiltIn, hasPrivateFields, getters, quietGetters, converters } = profileOf(Object.getPrototypeOf(expected))
  if (hasProperties && !isBuiltIn && !hasPrivateFields) return true
  // Where there are properties, the assertion can fail, and a look that might have effects is not worth it.
  const members = hasProperties ? quietGetters : [...getters, ...converters]
  if (members.length === 0) return hasProperties || !hasPrivateFields || overlookSealed(expected)
  const showsSame = (member: string, close: Comparison): boolean => {
    const isMethod = converters.includes(member)
    return close.test(view(actual, member, isMethod), view(expected, member, isMethod))
  }
  return look(expected, 'the inner state', comparison, close => members.every(member => showsSame(member, close)))
}

/**
 * For a value that is given as a list of properties to look for, although what it holds is no property:
 * a regular expression in `toMatchObject`, or a set in `expect.objectContaining`.
 */
export function holdsSameAsShape(actual: object, shape: object, comparison: Comparison): boolean {
  if (isPlain(shape) || Array.isArray(shape)) return true
  const reason = `it takes the expected ${nameOf(shape)} for a list of properties, and the value differs from it`
  const isSame = (key: string): boolean => Reflect.get(actual, key) === Reflect.get(shape, key)
  if (isError(shape)) return comparison.lookCloser(reason, () => isSame('name') && isSame('message'))
  if (compareByValue(shape, shape) === undefined) return sameHiddenState(actual, shape, comparison)
  return comparison.lookCloser(reason, () => tagOf(actual) === tagOf(shape) && !!compareByValue(actual, shape))
}

/** For an expected object that has no properties to look for, and a value that is no object. */
export function acceptsAsEmptyShape(actual: unknown): boolean {
  const kind = actual === null || actual === undefined ? String(actual) : `a ${typeof actual}`
  return (
    typeof actual === 'function' || overlook(`an expected object without properties matches anything, here ${kind}`)
  )
}
