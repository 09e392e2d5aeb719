/** What every function has, and so says nothing about one. */
const FUNCTION_KEYS = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller'])

function isRoot(object: object): boolean {
  return object === Object.prototype || object === Function.prototype || object === RegExp.prototype
}

/** The own and inherited properties of a value, without those that the language gives to all. */
export function propertiesOf(value: object): Map<PropertyKey, PropertyDescriptor> {
  const found = new Map<PropertyKey, PropertyDescriptor>()
  for (let owner: object | null = value; owner && !isRoot(owner); owner = Object.getPrototypeOf(owner)) {
    // The prototypes of async and generator functions are not functions themselves.
    if (typeof value === 'function' && typeof owner !== 'function') break
    for (const key of Reflect.ownKeys(owner)) {
      if (found.has(key) || (typeof value === 'function' && FUNCTION_KEYS.has(key))) continue
      const descriptor = Object.getOwnPropertyDescriptor(owner, key)
      if (descriptor) found.set(key, descriptor)
    }
  }
  return found
}

export function findProperty(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (let owner: object | null = value; owner; owner = Object.getPrototypeOf(owner)) {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key)
    if (descriptor) return descriptor
  }
  return undefined
}

export function defineValue(target: object, key: PropertyKey, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true })
}

export function isModule(value: object): boolean {
  return (value as Record<symbol, unknown>)[Symbol.toStringTag] === 'Module'
}
