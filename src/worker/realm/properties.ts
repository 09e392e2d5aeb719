import { replacements } from './intercept.js'

// This code runs while a test's changes to the built-ins are still in place, so it calls none through a prototype.
const { ownKeys, getOwnPropertyDescriptor, defineProperty } = Reflect
const { is, hasOwn } = Object
const replacementOf = replacements.get.bind(replacements)

export type Key = string | symbol

const ENUMERABLE = 1
const CONFIGURABLE = 2
const WRITABLE = 4
const ACCESSOR = 8
/** For a key that Node changes by itself. */
const UNWATCHED = 0

/** The language lets a property change only if it has one of these. */
const CHANGEABLE = CONFIGURABLE | WRITABLE

function attributesOf(descriptor: PropertyDescriptor): number {
  // A test may have put a `writable` on `Object.prototype`.
  const kind = hasOwn(descriptor, 'value') ? (descriptor.writable ? WRITABLE : 0) : ACCESSOR
  return kind | (descriptor.enumerable ? ENUMERABLE : 0) | (descriptor.configurable ? CONFIGURABLE : 0)
}

/** The own properties of an object at one moment. They are kept in columns, because an audit mostly waits for memory. */
export class Properties {
  readonly keys: Key[]
  readonly #attributes: number[] = []
  /** A property's value, or its getter. */
  readonly #values: unknown[] = []
  readonly #setters: unknown[] = []

  constructor(private readonly target: object, isVolatile: (key: Key) => boolean) {
    this.keys = ownKeys(target)
    for (let index = 0; index < this.keys.length; index++) {
      const descriptor = isVolatile(this.keys[index]) ? undefined : getOwnPropertyDescriptor(target, this.keys[index])
      const attributes = descriptor ? attributesOf(descriptor) : UNWATCHED
      this.#attributes[index] = attributes
      this.#values[index] = attributes & ACCESSOR ? descriptor!.get : descriptor?.value
      this.#setters[index] = attributes & ACCESSOR ? descriptor!.set : undefined
    }
  }

  forEachValue(visit: (key: Key, value: unknown) => void): void {
    for (let index = 0; index < this.keys.length; index++) {
      if (!(this.#attributes[index] & ACCESSOR)) visit(this.keys[index], this.#values[index])
    }
  }

  has(key: Key): boolean {
    for (let index = 0; index < this.keys.length; index++) if (this.keys[index] === key) return true
    return false
  }

  /** The index of the first property from `start` on that has changed, or -1. */
  nextChanged(start: number): number {
    for (let index = start; index < this.keys.length; index++) {
      const attributes = this.#attributes[index]
      if (!(attributes & CHANGEABLE)) continue
      const now = getOwnPropertyDescriptor(this.target, this.keys[index])
      if (now === undefined || now.configurable !== !!(attributes & CONFIGURABLE) || now.enumerable !== !!(attributes & ENUMERABLE)) return index
      const isSame = attributes & ACCESSOR
        ? now.get === this.#values[index] && now.set === this.#setters[index]
        : now.writable === !!(attributes & WRITABLE) && is(now.value, this.#values[index])
      if (!isSame) return index
    }
    return -1
  }

  /** Returns false if the property can no longer be defined. */
  putBack(index: number): boolean {
    const attributes = this.#attributes[index]
    let value = this.#values[index]
    if (!(attributes & ACCESSOR)) while (replacementOf(value as object)) value = replacementOf(value as object)
    const content = attributes & ACCESSOR ? { get: value, set: this.#setters[index] } : { value, writable: !!(attributes & WRITABLE) }
    const descriptor = { __proto__: null, enumerable: !!(attributes & ENUMERABLE), configurable: !!(attributes & CONFIGURABLE), ...content }
    return defineProperty(this.target, this.keys[index], descriptor as PropertyDescriptor)
  }
}
