import type { Awaitable } from '../../model/basic-types.js'

/** Runs a function once there is room for it. */
export type Limiter = <Args extends unknown[], T>(work: (...args: Args) => Awaitable<T>, ...args: Args) => Promise<T>

/** Lets at most `limit` calls be under way, and starts the others in the order that they came. */
export function limitConcurrency(limit = Infinity): Limiter {
  const waiting: (() => void)[] = []
  let next = 0
  let running = 0
  return async <Args extends unknown[], T>(work: (...args: Args) => Awaitable<T>, ...args: Args): Promise<T> => {
    if (running < limit || limit <= 0) running++
    else await new Promise<void>(start => waiting.push(start))
    try {
      return await work(...args)
    } finally {
      // The place passes straight to the next in line. `shift` would make a long queue quadratic.
      if (next < waiting.length) waiting[next++]()
      else running--
    }
  }
}
