import type { SerializedError } from '../model/error.js'
import { LIMITS } from './limits.js'

// Taken early, since a test may stub the globals.
const { Date, Promise, URL } = globalThis

type Fields = Record<string, unknown>

const ERROR_KEYS = ['name', 'message', 'stack', 'cause', 'errors', 'code']

/** Any access to a thrown value may throw: it can be a revoked proxy, or have a getter. */
export function guarded<T>(read: () => T, fallback: T): T {
  try {
    return read()
  } catch {
    return fallback
  }
}

/** Keeps both ends, because the frames of a stack come after its message. */
export function shorten(text: string): string {
  if (text.length <= LIMITS.errorText) return text
  const half = LIMITS.errorText / 2
  return `${text.slice(0, half)}… (${text.length - LIMITS.errorText} characters left out) …${text.slice(-half)}`
}

function isError(value: object): boolean {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]'
}

/** Copies values as data that survives both a structured clone and JSON. */
class PlainCopy {
  #left: number = LIMITS.errorValues
  #ancestors = new Set<object>()

  of(value: unknown): unknown {
    switch (typeof value) {
      case 'string':
        return shorten(value)
      case 'bigint':
        return `${value}n`
      case 'symbol':
        return value.toString()
      case 'function':
        return guarded(() => `Function<${value.name || 'anonymous'}>`, 'Function<anonymous>')
      case 'object':
        return value && guarded(() => this.#object(value), '<unserializable>')
      default:
        return value
    }
  }

  fields(source: object, omitted: string[] = []): Fields {
    const has = (key: string): boolean => (isError(source) ? key in source : Object.hasOwn(source, key))
    const known = guarded(() => ERROR_KEYS.filter(has), [])
    const copy: Fields = {}
    this.#ancestors.add(source)
    for (const key of new Set([...known, ...guarded(() => Object.keys(source), [])])) {
      if (omitted.includes(key) || key === '__proto__') continue
      if (this.#left-- < 0 && !known.includes(key)) {
        copy['…'] = '[Truncated]'
        break
      }
      copy[key] = this.of(guarded(() => Reflect.get(source, key), '<unserializable>'))
    }
    this.#ancestors.delete(source)
    return copy
  }

  #object(value: object): unknown {
    if (this.#ancestors.has(value)) return '[Circular]'
    if (this.#left < 0 || this.#ancestors.size >= LIMITS.errorDepth) return '[Truncated]'
    if (Array.isArray(value) || value instanceof Map || value instanceof Set) return this.#items(value)
    if (ArrayBuffer.isView(value)) return `<${value.constructor.name}(${value.byteLength}) ...>`
    if (value instanceof RegExp || value instanceof URL) return String(value)
    if (value instanceof Date) return value.toJSON()
    if (value instanceof Promise) return 'Promise'
    if ('tagName' in value && 'nodeType' in value) return String(value.tagName)
    return this.fields(value)
  }

  #items(items: Iterable<unknown>): unknown[] {
    const copy: unknown[] = []
    this.#ancestors.add(items)
    for (const item of items) {
      copy.push(this.#left-- < 0 ? '[Truncated]' : this.of(item))
      if (this.#left < -1) break
    }
    this.#ancestors.delete(items)
    return copy
  }
}

export function serializeErrorWithout(thrown: unknown, omitted: string[]): SerializedError {
  if (typeof thrown !== 'object' || thrown === null)
    return { message: shorten(guarded(() => String(thrown), 'Unknown error')) }
  const fields = new PlainCopy().fields(thrown, omitted)
  for (const key of ['name', 'message', 'stack']) {
    // An error-like class may keep these on its prototype.
    const text = fields[key] ?? guarded(() => Reflect.get(thrown, key), undefined)
    if (typeof text === 'string') fields[key] = shorten(text)
    else if (key === 'message' && key in fields) fields[key] = guarded(() => JSON.stringify(text), undefined)
    else delete fields[key]
  }
  if (!Array.isArray(fields.stacks)) delete fields.stacks
  return { ...fields, message: (fields.message as string | undefined) ?? shorten(JSON.stringify(fields)) }
}

/** Turns anything that was thrown into plain data. It never throws. */
export function serializeError(thrown: unknown): SerializedError {
  return serializeErrorWithout(thrown, [])
}
