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

/** Each property takes this many cells: its key, its attributes, its value or getter, and its setter. */
const CELLS = 4

/** The own properties of an object at one moment. They share one array, because an audit mostly waits for memory. */
export class Properties {
  readonly count: number
  readonly #cells: unknown[] = []

  constructor(
    private readonly target: object,
    isVolatile: (key: Key) => boolean,
  ) {
    const keys = ownKeys(target)
    this.count = keys.length
    for (let index = 0; index < keys.length; index++) {
      const descriptor = isVolatile(keys[index]) ? undefined : getOwnPropertyDescriptor(target, keys[index])
      const attributes = descriptor ? attributesOf(descriptor) : UNWATCHED
      const at = index * CELLS
      this.#cells[at] = keys[index]
      this.#cells[at + 1] = attributes
      this.#cells[at + 2] = attributes & ACCESSOR ? descriptor!.get : descriptor?.value
      this.#cells[at + 3] = attributes & ACCESSOR ? descriptor!.set : undefined
    }
  }

  keyAt(index: number): Key | undefined {
    return index < this.count ? (this.#cells[index * CELLS] as Key) : undefined
  }

  forEachValue(visit: (key: Key, value: unknown) => void): void {
    const cells = this.#cells
    for (let at = 0; at < cells.length; at += CELLS) {
      if (!((cells[at + 1] as number) & ACCESSOR)) visit(cells[at] as Key, cells[at + 2])
    }
  }

  has(key: Key): boolean {
    for (let index = 0; index < this.count; index++) if (this.keyAt(index) === key) return true
    return false
  }

  /**
   * The index of the first property from `start` on that has changed, or -1. Given the object's `keys`, a key out of
   * place is a change too. It calls no helper: with all the work in one function, V8 optimises it within a few files.
   */
  nextChanged(start: number, keys?: Key[]): number {
    const { target, count } = this
    const cells = this.#cells
    for (let index = start; index < count; index++) {
      const at = index * CELLS
      const key = cells[at] as Key
      const attributes = cells[at + 1] as number
      if (keys !== undefined && keys[index] !== key) return index
      if (!(attributes & CHANGEABLE)) continue
      const now = getOwnPropertyDescriptor(target, key)
      if (now === undefined || now.configurable !== !!(attributes & CONFIGURABLE)) return index
      if (now.enumerable !== !!(attributes & ENUMERABLE)) return index
      const isSame =
        attributes & ACCESSOR
          ? now.get === cells[at + 2] && now.set === cells[at + 3]
          : now.writable === !!(attributes & WRITABLE) && is(now.value, cells[at + 2])
      if (!isSame) return index
    }
    return -1
  }

  /**
   * Returns false if the property can no longer be defined. A function that a guard has since replaced stays replaced.
   */
  putBack(index: number): boolean {
    const cells = this.#cells
    const at = index * CELLS
    const attributes = cells[at + 1] as number
    if (!(attributes & ACCESSOR))
      while (replacementOf(cells[at + 2] as object)) cells[at + 2] = replacementOf(cells[at + 2] as object)
    const content =
      attributes & ACCESSOR
        ? { get: cells[at + 2], set: cells[at + 3] }
        : { value: cells[at + 2], writable: !!(attributes & WRITABLE) }
    const descriptor = {
      __proto__: null,
      enumerable: !!(attributes & ENUMERABLE),
      configurable: !!(attributes & CONFIGURABLE),
      ...content,
    }
    return defineProperty(this.target, cells[at] as Key, descriptor as PropertyDescriptor)
  }
}
