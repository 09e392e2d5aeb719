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

  constructor(isShared: (target: object) => boolean) {
    const define =
      (original: Define): Define =>
      (target, key, descriptor) =>
        (this.#twins.size === 0 && descriptor?.configurable) || !isShared(target)
          ? original(target, key, descriptor)
          : this.#define(original, target, key, descriptor)
    disguise(Object, 'defineProperty', define(defineProperty))
    disguise(Reflect, 'defineProperty', define(tryDefineProperty))
    disguise(Object, 'defineProperties', (target: object, descriptors: PropertyDescriptorMap) => {
      if (!isShared(target)) return defineProperties(target, descriptors)
      const names = [...keys(descriptors), ...ownKeys(descriptors).filter(key => typeof key === 'symbol')]
      for (const key of names) this.#define(defineProperty, target, key, descriptors[key])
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
      defineProperty(owner, 'getOwnPropertyDescriptor', {
        value: asBuiltin(original, (target: object, key: PropertyKey) => {
          const descriptor = original(target, key)
          return descriptor && getOwnPropertyDescriptor(this.#twins.get(target) ?? {}, key)
            ? { ...descriptor, configurable: false }
            : descriptor
        }),
      })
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
