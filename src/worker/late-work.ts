import { now } from './clock.js'
import { dueTimeIn } from './node-internals/timer-state.js'
import type { Realm } from './realm/realm.js'

const activeResources = process.getActiveResourcesInfo.bind(process)

const ROUND_MS = 5

/** What one timer starts next gets its turn too, however busy the machine is, but an interval must not go on. */
const ROUNDS_WITH_NEW_TIMERS = 3

/** Calls of the file system, lookups and connections. They end soon, and by themselves. */
const REQUEST = /Req|Connect|Query/
const LONGEST_FOR_REQUESTS_MS = 500

/** How long to wait for what a file has left under way. */
export interface Allowance {
  /** Timers that are due within this time are waited for. */
  timersMs: number
  /** For all else that may still end: sockets, child processes, work on the thread pool. */
  othersMs: number
  isOver?: () => boolean
}

/** Vitest needs about 10 ms to end a worker, and reports what fails until then. */
export const AFTER_TESTS: Allowance = { timersMs: 10, othersMs: 50 }

/** Lets the event loop run until nothing is under way, which for most files is at once. */
export async function letLateWorkRun({ timers, handles }: Realm, allowance: Allowance): Promise<void> {
  const start = now()
  let horizon = 0
  for (let round = 0; !allowance.isOver?.(); round++) {
    const hasTimers = timers.anyRunning
    if (hasTimers && round < ROUNDS_WITH_NEW_TIMERS) horizon = dueTimeIn(allowance.timersMs)
    const releaseTimers = hasTimers ? timers.awaitOnlyUntil(horizon) : undefined
    const drained = await handles.drainsExceptListeners(ROUND_MS)
    releaseTimers?.()
    if (drained) return
    const elapsed = now() - start
    if (elapsed < allowance.othersMs || round < ROUNDS_WITH_NEW_TIMERS) continue
    if (elapsed > LONGEST_FOR_REQUESTS_MS || !activeResources().some(name => REQUEST.test(name))) return
  }
}
