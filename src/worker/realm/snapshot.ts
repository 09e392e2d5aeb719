import { replacements } from './intercept.js'

// This code runs while a test's changes to the built-ins are still in place, so it calls none through a prototype.
const { ownKeys, getOwnPropertyDescriptor, getPrototypeOf, setPrototypeOf, isExtensible, defineProperty, deleteProperty, apply } = Reflect
const { is, hasOwn } = Object
const replacementOf = replacements.get.bind(replacements)

type Key = string | symbol

/** A setting that lives behind an accessor, such as `defaultMaxListeners`. */
export interface Setting {
  get: () => unknown
  set: (value: unknown) => void
  value: unknown
}

/** A descriptor in one fixed shape, which V8 compares twice as fast. */
class Property {
  readonly value: unknown
  readonly get: PropertyDescriptor['get']
  readonly set: PropertyDescriptor['set']
  /** `undefined` for an accessor. */
  readonly writable: boolean | undefined
  readonly enumerable: boolean | undefined
  readonly configurable: boolean | undefined

  constructor(descriptor: PropertyDescriptor) {
    // A test may have put a `get` or a `writable` on `Object.prototype`.
    const isData = hasOwn(descriptor, 'value')
    this.value = isData ? descriptor.value : undefined
    this.writable = isData ? descriptor.writable : undefined
    this.get = isData ? undefined : descriptor.get
    this.set = isData ? undefined : descriptor.set
    this.enumerable = descriptor.enumerable
    this.configurable = descriptor.configurable
  }

  matches(now: PropertyDescriptor | undefined): boolean {
    return now !== undefined && now.configurable === this.configurable && now.enumerable === this.enumerable
      && (this.writable === undefined ? now.get === this.get && now.set === this.set : now.writable === this.writable && is(now.value, this.value))
  }

  describe(): PropertyDescriptor {
    const { get, set, writable, enumerable, configurable } = this
    let { value } = this
    while (replacementOf(value as object)) value = replacementOf(value as object)
    return { __proto__: null, enumerable, configurable, ...writable === undefined ? { get, set } : { value, writable } } as unknown as PropertyDescriptor
  }
}

/** An object's own properties and prototype, as they were before any test saw it. */
export class Snapshot {
  /** The last audit that looked at it. */
  audit = 0
  readonly settings: Setting[] = []
  /** The other objects that it leads to. */
  readonly children: Snapshot[] = []
  /** The methods that it holds. They are too many to record, so only what is assigned to them is looked for. */
  readonly methods: object[] = []
  #keys: Key[] = []
  /** `undefined` for a key that Node changes by itself. */
  #properties: (Property | undefined)[] = []
  readonly #prototype: object | null
  readonly #extensible: boolean

  constructor(readonly target: object, readonly path: string, private readonly isVolatile: (key: Key) => boolean) {
    this.#prototype = getPrototypeOf(target)
    this.#extensible = isExtensible(target)
    this.#record()
  }

  forEach(visit: (key: Key, value: unknown) => void): void {
    for (let index = 0; index < this.#keys.length; index++) {
      const property = this.#properties[index]
      if (property) visit(this.#keys[index], property.value)
    }
  }

  /** Undoes every change. Returns what could not be undone, if anything. */
  restore(): string | undefined {
    const problem = this.#isUnchanged() ? undefined : this.#undo()
    for (let index = 0; index < this.settings.length; index++) {
      const { get, set, value } = this.settings[index]
      if (!is(apply(get, this.target, []), value)) apply(set, this.target, [value])
    }
    return problem
  }

  /** Call it once `Object.prototype` is clean. */
  restoreMethods(): string | undefined {
    for (let index = 0; index < this.methods.length; index++) {
      const method = this.methods[index]
      for (const key in method) if (!deleteProperty(method, key)) return `it pinned ${key} to a method of ${this.path}`
    }
    return undefined
  }

  #record(): void {
    this.#keys = ownKeys(this.target)
    this.#properties = []
    for (let index = 0; index < this.#keys.length; index++) {
      const descriptor = this.isVolatile(this.#keys[index]) ? undefined : getOwnPropertyDescriptor(this.target, this.#keys[index])
      this.#properties[index] = descriptor && new Property(descriptor)
    }
  }

  #isUnchanged(): boolean {
    const { target } = this
    const keys = ownKeys(target)
    if (keys.length !== this.#keys.length || getPrototypeOf(target) !== this.#prototype || isExtensible(target) !== this.#extensible) return false
    for (let index = 0; index < keys.length; index++) {
      const property = this.#properties[index]
      if (keys[index] !== this.#keys[index] || (property && !property.matches(getOwnPropertyDescriptor(target, keys[index])))) return false
    }
    return true
  }

  #undo(): string | undefined {
    const { target, path } = this
    if (isExtensible(target) !== this.#extensible) return `it froze or sealed ${path}`
    if (!setPrototypeOf(target, this.#prototype)) return `it changed the prototype of ${path}`
    const known: Record<Key, boolean> = { __proto__: null } as unknown as Record<Key, boolean>
    for (let index = 0; index < this.#keys.length; index++) known[this.#keys[index]] = true
    const keys = ownKeys(target)
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index]
      if (!known[key] && !this.isVolatile(key) && !deleteProperty(target, key)) return `it added ${nameOf(path, key)}, which cannot be deleted`
    }
    for (let index = 0; index < this.#keys.length; index++) {
      const key = this.#keys[index]
      const property = this.#properties[index]
      if (!property || property.matches(getOwnPropertyDescriptor(target, key))) continue
      if (!defineProperty(target, key, property.describe())) return `it changed ${nameOf(path, key)} for good`
    }
    // The order of the keys may differ now.
    this.#record()
    return undefined
  }
}

export function nameOf(path: string, key: Key): string {
  return typeof key === 'string' ? `${path}.${key}` : `${path}[${String(key)}]`
}
