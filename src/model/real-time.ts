// Taken before any test runs: fake timers replace the globals.
const { setTimeout, clearTimeout, Date, performance } = globalThis
const { ceil, max, min } = Math

/** Milliseconds on a clock that never jumps. */
export const now: () => number = performance.now.bind(performance)

/** Milliseconds since the epoch. */
export const epochNow: () => number = Date.now

/** The longest delay that a timer takes. A longer one would fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1

/** Starts a real timer. The returned function cancels it. */
export function startTimer(callback: () => void, ms: number): () => void {
  const timer = setTimeout(callback, min(max(ceil(ms), 0), LONGEST_DELAY))
  return () => clearTimeout(timer)
}

export function sleep(ms: number): Promise<void> {
  return new Promise(resolve => startTimer(resolve, ms))
}
