import { isObjectOrFunction } from './kinds.js'

/** Data about objects that they do not show, and that lives as long as they do. */
export interface SideTable<Key extends object, Value> {
  get: (key: Key) => Value | undefined
  set: (key: Key, value: Value) => void
}

/** What a subclass declares lands on the object that is passed in. */
const Borrowed = function (object: object): object {
  return object
} as unknown as new (object: object) => object

/**
 * Like a `WeakMap`, for keys that die young. V8's quick collector keeps every value of a `WeakMap`, with all that it
 * leads to, until a full collection. This table keeps each value in a private field of its key.
 */
export function createSideTable<Key extends object, Value>(): SideTable<Key, Value> {
  return class Entry extends Borrowed {
    #value: Value | undefined

    static get(key: Key): Value | undefined {
      return isObjectOrFunction(key) && #value in key ? key.#value : undefined
    }

    static set(key: Key, value: Value): void {
      const entry = #value in key ? key : new Entry(key)
      entry.#value = value
    }
  }
}
