import { createMockInstance, isMockFunction } from './mock-function.js'
import { isModule, propertiesOf } from './properties.js'
import type { Mock, Mockable } from './types/mock.js'

/** Properties of a function that must not land on its mock. */
const MOCK_MEMBER = /^(mock([A-Z]\w+)?|getMock(Name|Implementation)|withImplementation|_isMockFunction)$/

const patches: { target: object; key: PropertyKey; before: PropertyDescriptor | undefined }[] = []

function isPlainEnough(value: object): boolean {
  return /^\[object (Object|Module)]$/.test(Object.prototype.toString.call(value))
}

/** An accessor that gives nothing and ignores what it is given. */
function silenced({ set }: PropertyDescriptor): PropertyDescriptor {
  return { get: () => undefined, set: set && (() => {}) }
}

function holdsExports(value: object): boolean {
  return isModule(value) || Object.hasOwn(value, '__esModule')
}

function readExport(module: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(module, key)
  } catch {
    // In an import cycle, an export may not be initialised yet.
    return undefined
  }
}

function define(target: object, key: PropertyKey, value: unknown, enumerable: boolean | undefined): void {
  Reflect.defineProperty(target, key, { value, enumerable, writable: true, configurable: true })
}

/**
 * Each instance records its own calls and can be given its own behaviour. The prototype's mock sees the calls of all.
 */
function giveOwnMethods(instance: object, prototype: object): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const parent = Object.getOwnPropertyDescriptor(prototype, key)!.value
    if (key === 'constructor' || !isMockFunction(parent) || Reflect.get(instance, key) !== parent) continue
    define(instance, key, createMockInstance({ name: parent.name, parent }), true)
  }
}

/** Puts a mock in the place of each function that a value leads to. */
class Automocker {
  private readonly results = new Map<unknown, unknown>()

  /**
   * With `isSpy`, the mocks call the originals. Objects are then changed in place, since their methods may need their
   * private state.
   */
  constructor(private readonly isSpy: boolean) {}

  visit(value: unknown, key?: PropertyKey): unknown {
    if (this.results.has(value)) return this.results.get(value)
    if (typeof value === 'function') return isMockFunction(value) ? value : this.mockFunction(value as Mockable, key)
    if (typeof value !== 'object' || value === null) return value
    if (Array.isArray(value))
      return this.isSpy ? this.patch(value, Object.entries(Object.getOwnPropertyDescriptors(value))) : []
    if (!isPlainEnough(value)) return value
    return this.isSpy && !holdsExports(value) ? this.patch(value, propertiesOf(value)) : this.copy(value, {})
  }

  private mockFunction(original: Mockable, key: PropertyKey | undefined): Mock<Mockable> {
    const mock: Mock<Mockable> = createMockInstance({
      name: original.name || String(key ?? 'Mock'),
      originalImplementation: this.isSpy ? original : undefined,
      onConstruct: instance => giveOwnMethods(instance, mock.prototype),
    })
    // Express, among others, tells handlers apart by their number of parameters.
    Object.defineProperty(mock, 'length', { value: original.length, configurable: true })
    this.copy(original, mock)
    const { prototype } = original
    if (typeof prototype !== 'object' || prototype === null) return mock
    if (this.isSpy) mock.prototype = this.patch(prototype, propertiesOf(prototype))
    else this.copy(prototype, mock.prototype)
    return mock
  }

  private patch(target: object, properties: Iterable<[PropertyKey, PropertyDescriptor]>): object {
    this.results.set(target, target)
    for (const [key, { value, enumerable }] of properties) {
      const replacement = key === 'constructor' ? value : this.visit(value, key)
      if (Object.is(replacement, value) && (!isMockFunction(value) || Object.hasOwn(target, key))) continue
      patches.push({ target, key, before: Object.getOwnPropertyDescriptor(target, key) })
      define(target, key, replacement, enumerable)
    }
    return target
  }

  private copy(source: object, target: object): object {
    this.results.set(source, target)
    for (const [key, descriptor] of propertiesOf(source)) {
      if (typeof target === 'function' && MOCK_MEMBER.test(String(key))) continue
      // The copy of an instance has no prototype to hold its methods, so it lists them.
      const isInheritedMethod =
        key !== 'constructor' && typeof descriptor.value === 'function' && !Object.hasOwn(source, key)
      const enumerable = descriptor.enumerable || isInheritedMethod
      if ('value' in descriptor) define(target, key, this.visit(descriptor.value, key), enumerable)
      else if (holdsExports(source)) define(target, key, this.visit(readExport(source, key), key), enumerable)
      else if (this.isSpy) Object.defineProperty(target, key, { ...descriptor, configurable: true })
      else Object.defineProperty(target, key, { ...silenced(descriptor), enumerable, configurable: true })
    }
    return target
  }
}

/**
 * A deep copy whose functions are empty mocks and whose arrays are empty. With `spy`, the value itself, with its
 * functions spied on.
 */
export function automock<T>(value: T, { spy = false }: { spy?: boolean } = {}): T {
  return new Automocker(spy).visit(value) as T
}

/** Takes the spies out of the objects that were changed in place. Those of a package may outlive the test file. */
export function undoAutospies(): void {
  for (const { target, key, before } of patches.splice(0).reverse()) {
    if (before) Reflect.defineProperty(target, key, before)
    else Reflect.deleteProperty(target, key)
  }
}
