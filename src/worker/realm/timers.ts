import timers from 'node:timers'
import timerPromises from 'node:timers/promises'
import { clearImmediate, clearTimeout, setTimeout } from '../clock.js'
import { intercept, type Ledger, replaceMember } from './intercept.js'

type Timer = (NodeJS.Timeout | NodeJS.Immediate) & {
  _destroyed?: boolean
  _onImmediate?: unknown
  _onTimeout?: { name: string }
}

/** The timers that a file has started. Node cannot list them, and does not even count those that are unreferenced. */
export class Timers {
  #started: Timer[] = []
  #pruneAt = 1000
  readonly #own = new WeakSet<Timer>()

  constructor(ledger: Ledger) {
    for (const key of ['setTimeout', 'setInterval', 'setImmediate'] as const) {
      intercept(timers, key, (_, __, timer: Timer) => this.#add(timer))
      replaceMember(globalThis, key, timers[key])
    }
    const probe = setTimeout(() => {})
    clearTimeout(probe)
    // Node's own code, as behind `AbortSignal.timeout`, starts timers without the globals.
    intercept(Object.getPrototypeOf(probe), 'unref', (timer: Timer) => this.#add(timer))

    // Those of `timers/promises` have no handle. A referenced one shows when the event loop fails to drain.
    const reason = 'it left an unreferenced timer running'
    intercept(
      timerPromises,
      'setTimeout',
      (_, [, , options], promise) => options?.ref === false && ledger.pending(promise, reason),
    )
    intercept(
      timerPromises,
      'setImmediate',
      (_, [, options], promise) => options?.ref === false && ledger.pending(promise, reason),
    )
    intercept(timerPromises, 'setInterval', (_, [, , options]) => options?.ref === false && ledger.doubt(reason))
    intercept(
      Object.getPrototypeOf(timerPromises.scheduler),
      'wait',
      (_, [, options], promise) => options?.ref === false && ledger.pending(promise, reason),
    )
    intercept(Atomics, 'waitAsync', (_, __, { value }) => ledger.pending(value, 'it left Atomics.waitAsync() waiting'))
  }

  get anyRunning(): boolean {
    return this.#started.some(timer => !timer._destroyed)
  }

  /** Unreferences one of the worker's own timers. */
  keepOutOfSight<T extends NodeJS.Timeout>(timer: T): T {
    this.#own.add(timer)
    return timer.unref()
  }

  /** Returns whether any was still running. */
  clear(): boolean {
    const running = this.#started.filter(timer => !timer._destroyed)
    this.#started = []
    for (const timer of running) {
      if ('_onImmediate' in timer) clearImmediate(timer as NodeJS.Immediate)
      else clearTimeout(timer as NodeJS.Timeout)
    }
    return running.length > 0
  }

  #add(timer: Timer): void {
    if (this.#own.has(timer)) return
    if (this.#drivesFetch(timer)) return void this.#own.add(timer)
    if (this.#started.push(timer) < this.#pruneAt) return
    this.#started = this.#started.filter(one => !one._destroyed)
    this.#pruneAt = Math.max(1000, this.#started.length * 2)
  }

  // Node's `fetch` keeps one timer for all its timeouts, for good. Once cleared, it could never be started again.
  #drivesFetch({ _onTimeout: callback }: Timer): boolean {
    if (callback?.name !== 'onTick' && callback?.name !== 'onTimeout') return false
    return /refreshTimeout \(node:internal\/deps\/undici/.test(String(new Error('probe').stack))
  }
}
