import { type Key, Properties } from './properties.js'

// This code runs while a test's changes to the built-ins are still in place, so it calls none through a prototype.
const { ownKeys, getPrototypeOf, setPrototypeOf, isExtensible, deleteProperty, apply } = Reflect
const { is, isFrozen, getOwnPropertySymbols } = Object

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
  /** The methods that it holds. They are too many to record, so only what is added to them is looked for. */
  readonly methods: object[] = []
  /** Puts back what it holds besides properties: its listeners, or its entries. */
  restoreContent: (() => void) | undefined
  #properties: Properties
  readonly #prototype: object | null
  readonly #extensible: boolean
  readonly #frozen: boolean

  constructor(
    readonly target: object,
    readonly path: string,
    private readonly isVolatile: (key: Key) => boolean,
  ) {
    this.#prototype = getPrototypeOf(target)
    this.#extensible = isExtensible(target)
    this.#frozen = isFrozen(target)
    this.#properties = new Properties(target, isVolatile)
  }

  forEach(visit: (key: Key, value: unknown) => void): void {
    this.#properties.forEachValue(visit)
  }

  /** The keys of the properties that were added, changed or deleted. */
  changedKeys(): Key[] {
    const properties = this.#properties
    const keys = ownKeys(this.target).filter(key => !properties.has(key) && !this.isVolatile(key))
    for (let index = properties.nextChanged(0); index >= 0; index = properties.nextChanged(index + 1))
      keys.push(properties.keyAt(index)!)
    return keys
  }

  /** Undoes every change. Returns what could not be undone, if anything. */
  restore(): string | undefined {
    const problem = this.#frozen ? undefined : (this.#restoreShape() ?? this.#restoreProperties())
    for (let index = 0; index < this.settings.length; index++) {
      const { get, set, value } = this.settings[index]
      if (!is(apply(get, this.target, []), value)) apply(set, this.target, [value])
    }
    this.restoreContent?.()
    return problem
  }

  /** Call it once `Object.prototype` is clean. */
  restoreMethods(): string | undefined {
    for (let index = 0; index < this.methods.length; index++) {
      const method = this.methods[index]
      for (const key in method) if (!deleteProperty(method, key)) return `it pinned ${key} to a method of ${this.path}`
      const symbols = getOwnPropertySymbols(method)
      for (let at = 0; at < symbols.length; at++)
        if (!deleteProperty(method, symbols[at])) return `it pinned a symbol to a method of ${this.path}`
    }
    return undefined
  }

  #restoreShape(): string | undefined {
    const { target, path } = this
    if (isExtensible(target) !== this.#extensible) return `it froze or sealed ${path}`
    if (getPrototypeOf(target) !== this.#prototype && !setPrototypeOf(target, this.#prototype))
      return `it changed the prototype of ${path}`
    return undefined
  }

  #restoreProperties(): string | undefined {
    const properties = this.#properties
    const keys = ownKeys(this.target)
    if (keys.length === properties.count && properties.nextChanged(0, keys) < 0) return undefined
    // A record is out of date once keys have moved.
    let isOutdated = false
    let inOrder = 0
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index]
      if (key === properties.keyAt(inOrder)) inOrder++
      else if (properties.has(key) || this.isVolatile(key)) isOutdated = true
      else if (!deleteProperty(this.target, key)) return `it added ${nameOf(this.path, key)}, which cannot be deleted`
    }
    for (let index = properties.nextChanged(0); index >= 0; index = properties.nextChanged(index + 1)) {
      if (!properties.putBack(index)) return `it changed ${nameOf(this.path, properties.keyAt(index)!)} for good`
    }
    if (isOutdated || inOrder < properties.count) this.#properties = new Properties(this.target, this.isVolatile)
    return undefined
  }
}

export function nameOf(path: string, key: Key): string {
  return typeof key === 'string' ? `${path}.${key}` : `${path}[${String(key)}]`
}
