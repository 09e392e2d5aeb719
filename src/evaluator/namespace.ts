import type { Namespace } from '../model/basic-types.js'

const { defineProperty, setPrototypeOf } = Object
const { get } = Reflect

/**
 * An object like a module's namespace. `Object.create(null)` would give a hash table, which makes every imported call
 * slower.
 */
export function createNamespace(): Namespace {
  return defineProperty(setPrototypeOf({}, null), Symbol.toStringTag, { value: 'Module' })
}

export function defineValue(namespace: Namespace, name: string, value: unknown): void {
  defineProperty(namespace, name, { value, writable: false, enumerable: true, configurable: true })
}

export function defineGetter(namespace: Namespace, name: string, getter: () => unknown): void {
  defineProperty(namespace, name, { get: getter, enumerable: true, configurable: true })
}

/** Makes an export follow a property of another object. A bound built-in has no frame for a debugger to stop in. */
export function defineLink(namespace: Namespace, name: string, source: object, key: PropertyKey): void {
  defineGetter(namespace, name, get.bind(undefined, source, key))
}

/** A namespace with these values, as they are now. */
export function namespaceOf(entries: Iterable<readonly [string, unknown]>): Namespace {
  const namespace = createNamespace()
  for (const [name, value] of entries) defineValue(namespace, name, value)
  return namespace
}

/**
 * Adding a property, then changing its kind, turns an object into a hash table. V8 turns one back when it serves as a
 * prototype.
 */
export function restoreFastProperties(namespace: Namespace): void {
  const heir = Object.create(namespace) as Namespace
  for (let round = 0; round < 16; round++) void heir.absent
}
