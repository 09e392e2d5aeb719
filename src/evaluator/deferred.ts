import { RealPromise } from './module-source.js'

/** A promise, and the functions that settle it. */
export interface Deferred<T> {
  promise: Promise<T>
  resolve: (value: T) => void
  reject: (error: unknown) => void
}

/** `Promise.withResolvers`, which Node 20 lacks. */
export function deferred<T>(): Deferred<T> {
  let settlers!: Omit<Deferred<T>, 'promise'>
  const promise = new RealPromise<T>((resolve, reject) => (settlers = { resolve, reject }))
  return { promise, ...settlers }
}
