import { RealPromise } from '../evaluator/module-source.js'

// Taken before any test runs: fake timers replace the globals, and the realm counts the timers that go through them.
export const { setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, clearImmediate } = globalThis
export const now: () => number = performance.now.bind(performance)
export const wallClock: () => number = Date.now

/** Resolves after the event loop has gone round once. */
export function nextTurn(): Promise<void> {
  return new RealPromise(resolve => setImmediate(resolve))
}
