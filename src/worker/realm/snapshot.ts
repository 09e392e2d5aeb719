import { replacements } from './intercept.js'

// This code runs while a test's changes to the built-ins are still in place, so it calls none through a prototype.
const { ownKeys, getOwnPropertyDescriptor, getPrototypeOf, setPrototypeOf, isExtensible, defineProperty, deleteProperty, apply } = Reflect
const { is } = Object
const replacementOf = replacements.get.bind(replacements)

type Key = string | symbol

/** A setting that lives behind an accessor, such as `defaultMaxListeners`. */
export interface Setting {
  get: () => unknown
  set: (value: unknown) => void
  value: unknown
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
  #descriptors: (PropertyDescriptor | undefined)[] = []
  readonly #prototype: object | null
  readonly #extensible: boolean

  constructor(readonly target: object, readonly path: string, private readonly isVolatile: (key: Key) => boolean) {
    this.#prototype = getPrototypeOf(target)
    this.#extensible = isExtensible(target)
    this.#record()
  }

  forEach(visit: (key: Key, descriptor: PropertyDescriptor) => void): void {
    for (let index = 0; index < this.#keys.length; index++) {
      const descriptor = this.#descriptors[index]
      if (descriptor) visit(this.#keys[index], descriptor)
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
    this.#descriptors = []
    for (let index = 0; index < this.#keys.length; index++) {
      const descriptor = this.isVolatile(this.#keys[index]) ? undefined : getOwnPropertyDescriptor(this.target, this.#keys[index])
      this.#descriptors[index] = descriptor && { __proto__: null, ...descriptor } as PropertyDescriptor
    }
  }

  #isUnchanged(): boolean {
    const { target } = this
    const keys = ownKeys(target)
    if (keys.length !== this.#keys.length || getPrototypeOf(target) !== this.#prototype || isExtensible(target) !== this.#extensible) return false
    for (let index = 0; index < keys.length; index++) {
      const descriptor = this.#descriptors[index]
      if (keys[index] !== this.#keys[index] || (descriptor && !isSame(descriptor, getOwnPropertyDescriptor(target, keys[index])))) return false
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
      const [key, descriptor] = [this.#keys[index], this.#descriptors[index]]
      if (!descriptor || isSame(descriptor, getOwnPropertyDescriptor(target, key))) continue
      while (replacementOf(descriptor.value)) descriptor.value = replacementOf(descriptor.value)
      if (!defineProperty(target, key, descriptor)) return `it changed ${nameOf(path, key)} for good`
    }
    // The order of the keys may differ now.
    this.#record()
    return undefined
  }
}

export function nameOf(path: string, key: Key): string {
  return typeof key === 'string' ? `${path}.${key}` : `${path}[${String(key)}]`
}

function isSame(before: PropertyDescriptor, now: PropertyDescriptor | undefined): boolean {
  return now !== undefined && now.configurable === before.configurable && now.enumerable === before.enumerable
    && (before.writable === undefined ? now.get === before.get && now.set === before.set : now.writable === before.writable && is(now.value, before.value))
}
