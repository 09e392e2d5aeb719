import { findHost } from './host.js'
import { propertiesOf } from './properties.js'
import type { Mockable } from './types/mock.js'

const { setPrototypeOf } = Reflect
const layers = new WeakMap<Function, WeakMap<Function, Function>>()

function hasMethods({ prototype }: Function): boolean {
  return typeof prototype === 'object' && prototype !== null && propertiesOf(prototype).size > 1
}

/** Lets the instances of a mock inherit from those of its class. */
export function inheritPrototype(mock: Function, implementation: Function): void {
  const { prototype } = implementation
  if (typeof prototype === 'object' && prototype !== null) Reflect.setPrototypeOf(mock.prototype, prototype)
}

/** In a dialect that wants it, makes a mock's instances, the earlier ones too, those of its present implementation. */
export function followClass(mock: Function, ownPrototype: object, implementation: Function | undefined): void {
  // A prototype that was put on the mock is somebody else's.
  if (mock.prototype !== ownPrototype || !findHost()?.config.dialect.mocksFollowTheirClass) return
  const prototype: unknown = implementation?.prototype
  setPrototypeOf(ownPrototype, typeof prototype === 'object' && prototype !== null ? prototype : Object.prototype)
}

/** A constructor whose instances are the mock's, with the implementation's methods on top. */
function createLayer(mock: Function, implementation: Function): Function {
  const layer = function (): void {}
  Object.setPrototypeOf(layer, mock)
  layer.prototype = Object.create(mock.prototype)
  for (const [key, descriptor] of propertiesOf(implementation.prototype)) {
    if (!Object.hasOwn(mock.prototype, key)) Object.defineProperty(layer.prototype, key, descriptor)
  }
  return layer
}

/**
 * A mock's prototype can inherit from one class only, and earlier instances depend on it. Any other class gets a layer.
 */
function newTargetFor(mock: Function, implementation: Function): Function {
  const { prototype = {} } = implementation
  const isInherited = prototype === mock.prototype || Object.prototype.isPrototypeOf.call(prototype, mock.prototype)
  if (isInherited || !hasMethods(implementation)) return mock
  if (!layers.has(mock)) layers.set(mock, new WeakMap())
  const known = layers.get(mock)!
  if (!known.has(implementation)) known.set(implementation, createLayer(mock, implementation))
  return known.get(implementation)!
}

/** Does `new mock(...args)`. The result is an instance of the mock, and has the methods of the implementation. */
export function construct(mock: Function, implementation: Mockable, args: unknown[], newTarget: Function): object {
  return Reflect.construct(implementation, args, newTarget === mock ? newTargetFor(mock, implementation) : newTarget)
}
