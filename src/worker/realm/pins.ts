import { replaceMember } from './intercept.js'

const { defineProperty, defineProperties, getOwnPropertyDescriptor, keys } = Object
const { defineProperty: tryDefineProperty, ownKeys } = Reflect

type Define = (target: object, key: PropertyKey, descriptor: PropertyDescriptor) => unknown

/**
 * Setup files and packages often define a global, or a mark on a built-in, without `configurable: true`. That could
 * never be undone, and would cost a worker for every file. So such a property stays configurable, and a twin object
 * holds it as it was asked for: the twin refuses what the real object should, and answers for its descriptor. Only
 * `delete` can tell.
 */
export class Pins {
  #twins = new Map<object, object>()

  /** `willDefine` is told of each definition on a function or on `process`. */
  constructor(isShared: (target: object) => boolean, willDefine: (target: object, key: PropertyKey) => void) {
    const { process } = globalThis
    const intercepting = (original: Define): Define => {
      return (target, key, descriptor) => {
        if (typeof target === 'function' || target === process) willDefine(target, key)
        const isUndoable = (this.#twins.size === 0 && descriptor?.configurable) || !isShared(target)
        return isUndoable ? original(target, key, descriptor) : this.#define(original, target, key, descriptor)
      }
    }
    const defineOne = intercepting(defineProperty)
    disguise(Object, 'defineProperty', defineOne)
    disguise(Reflect, 'defineProperty', intercepting(tryDefineProperty))
    disguise(Object, 'defineProperties', (target: object, descriptors: PropertyDescriptorMap) => {
      if (!isShared(target)) return defineProperties(target, descriptors)
      const names = [...keys(descriptors), ...ownKeys(descriptors).filter(key => typeof key === 'symbol')]
      for (const key of names) defineOne(target, key, descriptors[key])
      return target
    })
  }

  release(): void {
    this.#twins = new Map()
  }

  #define(original: Define, target: object, key: PropertyKey, descriptor: PropertyDescriptor): unknown {
    const twin = this.#twins.get(target) ?? (Object.create(null) as object)
    const [pinned, current] = [getOwnPropertyDescriptor(twin, key), getOwnPropertyDescriptor(target, key)]
    const pins = !!pinned || (current?.configurable !== false && !(descriptor?.configurable ?? current))
    if (!pins) return original(target, key, descriptor)
    if (current && !pinned) defineProperty(twin, key, current)
    // An assignment since then has reached only the real object.
    if (pinned?.writable && current) defineProperty(twin, key, { value: current.value })
    if (!original(twin, key, descriptor)) return false
    if (this.#twins.size === 0) this.#answerForDescriptors()
    this.#twins.set(target, twin)
    return original(target, key, { ...getOwnPropertyDescriptor(twin, key), configurable: true })
  }

  // Most files never need this, and the audit takes it away again.
  #answerForDescriptors(): void {
    for (const owner of [Object, Reflect]) {
      const original = owner.getOwnPropertyDescriptor
      const answer = (target: object, key: PropertyKey): PropertyDescriptor | undefined => {
        const descriptor = original(target, key)
        const isPinned = descriptor && getOwnPropertyDescriptor(this.#twins.get(target) ?? {}, key)
        return isPinned ? { ...descriptor, configurable: false } : descriptor
      }
      defineProperty(owner, 'getOwnPropertyDescriptor', { value: asBuiltin(original, answer) })
    }
  }
}

/** A bound function prints as native code, which libraries look for before they rely on a built-in. */
function asBuiltin(
  { name, length }: { name: string; length: number },
  replacement: (...args: never[]) => unknown,
): unknown {
  return defineProperties(replacement.bind(undefined), { name: { value: name }, length: { value: length } })
}

function disguise(owner: object, key: string, replacement: (...args: never[]) => unknown): void {
  replaceMember(owner, key, asBuiltin(Reflect.get(owner, key), replacement))
}
