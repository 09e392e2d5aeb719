/** Whether a value can have properties of its own. */
export function isObjectOrFunction(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function'
}
