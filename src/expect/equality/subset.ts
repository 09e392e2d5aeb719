import { isA, isAsymmetric, isObject, isShape, ownKeys } from './kinds.js'
import { hasShapeProperty, matchesShape } from './testers.js'

/** A value cut down to the properties that a shape asks for, and the number of properties that went. */
export interface ObjectSubset {
  subset: unknown
  stripped: number
}

/** A diff prints no deeper, so nothing below would be seen. */
const MAX_DEPTH = 20
const MAX_VISITS = 10_000

/** Cuts a value down to what `toMatchObject` compares, so that its diff shows nothing else. */
export function getObjectSubset(root: unknown, rootShape: unknown): ObjectSubset {
  let stripped = 0
  let visits = 0
  const cut = (value: unknown, shape: unknown, depth: number): unknown => {
    visits++
    if (depth > MAX_DEPTH || visits > MAX_VISITS) return value
    if (!isObject(value) || !isObject(shape) || isAsymmetric(shape)) return value
    if (Array.isArray(value)) {
      const isParallel = Array.isArray(shape) && shape.length === value.length
      return isParallel ? value.map((item, index) => cut(item, shape[index], depth + 1)) : value
    }
    if (isA('Date', value) || Array.isArray(shape)) return value
    if (matchesShape(value, shape)) return shape
    const kept: Record<PropertyKey, unknown> = {}
    if (typeof value.constructor === 'function')
      Object.defineProperty(kept, 'constructor', { value: value.constructor, writable: true })
    for (const key of ownKeys(value)) {
      const item: unknown = Reflect.get(value, key)
      if (hasShapeProperty(shape, key)) kept[key] = cut(item, Reflect.get(shape, key), depth + 1)
      else stripped += 1 + (isShape(item) ? ownKeys(item).length : 0)
    }
    return ownKeys(kept).length > 0 ? kept : value
  }
  const subset = cut(root, rootShape, 0)
  return { subset, stripped }
}
