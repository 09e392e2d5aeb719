import { TuttiError } from '../model/error.js'

type Tree = Record<string, unknown>

/** An object literal. Instances, such as reporters, are values and are never merged or copied. */
export function isPlain(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

export function toArray<T>(value: T | readonly T[] | null | undefined): T[] {
  if (value == null) return []
  return Array.isArray(value) ? [...value] : [value as T]
}

export function invalidOption(message: string, options?: ErrorOptions): TuttiError {
  return new TuttiError('TUTTI_INVALID_OPTION', message, options)
}

export function toPattern(pattern: RegExp | string | undefined, option: string): RegExp | undefined {
  if (typeof pattern !== 'string') return pattern
  try {
    return pattern === '' ? undefined : new RegExp(pattern)
  } catch (error) {
    throw invalidOption(`The option "${option}" must be a regular expression. ${(error as Error).message}`)
  }
}

/** `base` with `top` laid over it. Objects are merged, anything else is replaced, and neither argument changes. */
export function overlay<T extends object>(base: T, top: object): T {
  const merged: Tree = { ...base } as Tree
  for (const [key, value] of Object.entries(top)) {
    if (value === undefined) continue
    merged[key] = isPlain(value) && isPlain(merged[key]) ? overlay(merged[key], value) : value
  }
  return merged as T
}

export function readPath(tree: object, path: string): unknown {
  return path.split('.').reduce<unknown>((node, key) => (isPlain(node) ? node[key] : undefined), tree)
}

/**
 * Sets a dotted path, and copies the objects on the way so that none of the user's changes. It stops at a value that is
 * no object.
 */
export function writePath(tree: object, path: string, value: unknown): void {
  const keys = path.split('.')
  let node = tree as Tree
  for (const key of keys.slice(0, -1)) {
    const child = node[key] ?? {}
    if (!isPlain(child)) return
    const copy = { ...child }
    node[key] = copy
    node = copy
  }
  node[keys.at(-1)!] = value
}
