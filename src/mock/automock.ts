import { createMockInstance, isMockFunction } from './mock-function.js'
import { defineValue, isModule, propertiesOf } from './properties.js'
import type { Mock, Mockable } from './types/mock.js'

/** Properties of a function that must not land on its mock. */
const MOCK_MEMBER = /^(mock([A-Z]\w+)?|getMock(Name|Implementation)|withImplementation|_isMockFunction|Symbol\(nodejs\.util\.promisify\.custom\))$/

function isPlainEnough(value: object): boolean {
  return /^\[object (Object|Module)]$/.test(Object.prototype.toString.call(value))
}

/** Copies a value, with a mock in the place of each function. */
class Automocker {
  private readonly copies = new Map<unknown, unknown>()

  /** With `isSpy`, the mocks call the originals, and arrays and accessors are kept. */
  constructor(private readonly isSpy: boolean) {}

  copy(value: unknown, key?: PropertyKey): unknown {
    if (this.copies.has(value)) return this.copies.get(value)
    if (typeof value === 'function') return isMockFunction(value) ? value : this.copyFunction(value as Mockable, key)
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return this.copyArray(value)
    return isPlainEnough(value) ? this.copyProperties(value, {}) : value
  }

  private copyArray(array: unknown[]): unknown[] {
    const copy: unknown[] = []
    this.copies.set(array, copy)
    if (this.isSpy) for (const item of array) copy.push(this.copy(item))
    return copy
  }

  private copyFunction(original: Mockable, key: PropertyKey | undefined): Mock<Mockable> {
    const mock: Mock<Mockable> = createMockInstance({
      name: original.name || String(key ?? 'Mock'),
      originalImplementation: this.isSpy ? original : undefined,
      onConstruct: instance => giveOwnMethods(instance, mock.prototype),
    })
    this.copyProperties(original, mock)
    if (typeof original.prototype === 'object' && original.prototype !== null) this.copyProperties(original.prototype, mock.prototype)
    return mock
  }

  private copyProperties(source: object, target: object): object {
    this.copies.set(source, target)
    const holdsExports = isModule(source) || Object.hasOwn(source, '__esModule')
    for (const [key, descriptor] of propertiesOf(source)) {
      if (typeof target === 'function' && MOCK_MEMBER.test(String(key))) continue
      const { enumerable } = descriptor
      if ('value' in descriptor) defineValue(target, key, this.copy(descriptor.value, key), enumerable)
      else if (holdsExports) defineValue(target, key, this.copy(readExport(source, key), key), enumerable)
      else if (this.isSpy) Object.defineProperty(target, key, { ...descriptor, configurable: true })
      else Object.defineProperty(target, key, { enumerable, configurable: true, get: () => undefined, set: descriptor.set && (() => {}) })
    }
    return target
  }
}

function readExport(module: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(module, key)
  }
  catch {
    // In an import cycle, an export may not be initialised yet.
    return undefined
  }
}

/** Each instance records its own calls and can be given its own behaviour. The prototype's mock sees the calls of all. */
function giveOwnMethods(instance: object, prototype: object): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const parent = Object.getOwnPropertyDescriptor(prototype, key)!.value
    if (key === 'constructor' || !isMockFunction(parent) || Reflect.get(instance, key) !== parent) continue
    Reflect.defineProperty(instance, key, { value: createMockInstance({ name: parent.name, parent }), enumerable: true, writable: true, configurable: true })
  }
}

/** A deep copy whose functions are mocks. Primitives and built-in objects are kept, and arrays are empty unless `spy` is set. */
export function automock<T>(value: T, { spy = false }: { spy?: boolean } = {}): T {
  return new Automocker(spy).copy(value) as T
}
