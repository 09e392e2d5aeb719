import timers from 'node:timers'
import timerPromises from 'node:timers/promises'
import { clearImmediate, clearTimeout, setTimeout } from '../clock.js'
import { drivesUndici } from '../node-internals/bundled-undici.js'
import { dueTimeOf, isImmediate, isRunning, type Timer } from '../node-internals/timer-state.js'
import { intercept, type Ledger, replaceMember, replaceResult } from './intercept.js'

const { apply } = Reflect

/** The timers that a file has started. Node cannot list them, and does not even count those that are unreferenced. */
export class Timers {
  #started: Timer[] = []
  #pruneAt = 1000
  readonly #own = new WeakSet<Timer>()
  readonly #methods: Pick<NodeJS.Timeout, 'ref' | 'unref' | 'hasRef'>

  /** `isLasting` tells whether the code at a place in a stack trace outlives the test file. */
  constructor(
    ledger: Ledger,
    private readonly isLasting: (place: string) => boolean,
  ) {
    for (const key of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
      intercept(timers, key, (_, __, timer: Timer) => this.#add(timer))
      replaceMember(globalThis, key, timers[key])
    }
    const sample = setTimeout(() => {})
    clearTimeout(sample)
    this.#methods = { ref: sample.ref, unref: sample.unref, hasRef: sample.hasRef }
    // Node's own code, as behind `AbortSignal.timeout`, starts timers without the globals.
    intercept(Object.getPrototypeOf(sample), 'unref', (timer: Timer) => this.#add(timer))
    guardWaitsWithoutHandle(ledger)
  }

  get anyRunning(): boolean {
    return this.#started.some(isRunning)
  }

  /** Unreferences one of the worker's own timers. */
  keepOutOfSight<T extends NodeJS.Timeout>(timer: T): T {
    this.#own.add(timer)
    return apply(this.#methods.unref, timer, []) as T
  }

  /** Lets exactly the timers that are due by `time` keep the event loop alive. The returned function undoes that. */
  awaitOnlyUntil(time: number): () => void {
    const { ref, unref, hasRef } = this.#methods
    const toggle = (timer: Timer): unknown => apply(apply(hasRef, timer, []) ? unref : ref, timer, [])
    const timeouts = [...new Set(this.#started)].filter(timer => isRunning(timer) && !isImmediate(timer))
    const toggled = timeouts.filter(timer => apply(hasRef, timer, []) !== dueTimeOf(timer) <= time)
    toggled.forEach(toggle)
    return () => toggled.forEach(toggle)
  }

  clear(): void {
    const running = this.#started.filter(isRunning)
    this.#started = []
    for (const timer of running) {
      if (isImmediate(timer)) clearImmediate(timer)
      else clearTimeout(timer)
    }
  }

  #add(timer: Timer): void {
    if (this.#own.has(timer)) return
    if (drivesUndici(timer, this.isLasting)) return void this.#own.add(timer)
    if (this.#started.push(timer) < this.#pruneAt) return
    this.#started = this.#started.filter(isRunning)
    this.#pruneAt = Math.max(1000, this.#started.length * 2)
  }
}

/** Those of `timers/promises` have no handle. A referenced one shows when the event loop fails to drain. */
function guardWaitsWithoutHandle(ledger: Ledger): void {
  const reason = 'it left an unreferenced timer running'
  const waits: [owner: object, key: string, placeOfOptions: number][] = [
    [timerPromises, 'setTimeout', 2],
    [timerPromises, 'setImmediate', 1],
    [Object.getPrototypeOf(timerPromises.scheduler), 'wait', 1],
  ]
  for (const [owner, key, place] of waits)
    replaceResult(owner, key, (args, wait) => (args[place]?.ref === false ? ledger.pending(wait, reason) : wait))
  intercept(timerPromises, 'setInterval', (_, [, , options]) => options?.ref === false && ledger.doubt(reason))
  intercept(Atomics, 'waitAsync', (_, __, { value }) => ledger.pending(value, 'it left Atomics.waitAsync() waiting'))
}
