const { defineProperty, getOwnPropertyDescriptor } = Object

/**
 * Node loads many globals on first use, and keeps what is assigned to some in a closure. This gives each an accessor
 * that never changes, tells of its use, and lets an assignment show as a property.
 */
export function exposeLazyGlobals(
  beforeLoad: (name: string) => void,
  onUse: (name: string, value: unknown) => void,
): void {
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    const original = getOwnPropertyDescriptor(globalThis, name)!
    if (!original.get || !original.configurable) continue
    const { enumerable } = original
    let loaded: { value: unknown } | undefined
    const get = (): unknown => {
      if (!loaded) beforeLoad(name)
      loaded ??= { value: readWithoutTrace(name, original) }
      onUse(name, loaded.value)
      return loaded.value
    }
    const set = (value: unknown): void =>
      void defineProperty(globalThis, name, { value, writable: true, enumerable, configurable: true })
    defineProperty(globalThis, name, { get, set: original.set && set, enumerable, configurable: true })
  }
}

/** Reads a lazy global through Node's accessor, which would replace the property. */
export function readWithoutTrace(name: string, original: PropertyDescriptor): unknown {
  const current = getOwnPropertyDescriptor(globalThis, name)
  const value: unknown = original.get!.call(globalThis)
  if (current) defineProperty(globalThis, name, current)
  else Reflect.deleteProperty(globalThis, name)
  return value
}
