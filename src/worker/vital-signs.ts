import type { Attempt } from '../harness/platform.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { clearInterval, now, setInterval } from './clock.js'
import { isBeingDebugged } from './debugging.js'
import type { Journal } from './journal.js'
import type { Outbox } from './outbox.js'
import type { Timers } from './realm/timers.js'

const FLUSH_MS = 40
const HEARTBEAT_MS = 500

/** A test that blocks past its timeout gets twice as long again, and at least this, to return by itself. */
const LEAST_GRACE_MS = 3000

/** Code outside any test may block for this much longer than the longer of the two timeouts. */
const LOADING_GRACE_MS = 10_000

/** Shows the host that the worker is alive, what it is doing, and for how long it may go silent. */
export class VitalSigns {
  readonly #attempts: Attempt[] = []
  readonly #pulse: NodeJS.Timeout
  #lastFlush = now()
  #lastBeat = -Infinity

  constructor(
    private readonly config: SerializedConfig,
    private readonly journal: Journal,
    private readonly outbox: Outbox,
    timers: Timers,
  ) {
    this.#pulse = timers.keepOutOfSight(setInterval(() => this.progress(now()), FLUSH_MS))
    this.#beat()
  }

  /** Call it whenever the work has moved on, with the time, which it returns. */
  progress(time: number): number {
    if (time - this.#lastFlush >= FLUSH_MS) {
      this.#lastFlush = time
      this.outbox.flush()
    }
    if (time - this.#lastBeat >= HEARTBEAT_MS) this.#beat()
    return time
  }

  beginAttempt(attempt: Attempt): () => void {
    this.#attempts.push(attempt)
    this.secure()
    return () => {
      const index = this.#attempts.lastIndexOf(attempt)
      if (index >= 0) this.#attempts.splice(index, 1)
    }
  }

  /** Makes sure that a crash from here on loses no event so far. */
  secure(): void {
    this.#lastBeat = -Infinity
    this.progress(now())
  }

  stop(): void {
    clearInterval(this.#pulse)
  }

  #beat(): void {
    this.#lastBeat = now()
    this.journal.write({
      attempt: this.#attempts[this.#attempts.length - 1],
      patience: this.#patience(),
      unsent: this.outbox.secure(),
    })
  }

  #patience(): number {
    const { testTimeout, hookTimeout, mode } = this.config
    const timeouts =
      this.#attempts.length > 0 ? this.#attempts.map(({ timeout }) => timeout) : [testTimeout, hookTimeout]
    if (mode === 'benchmark' || isBeingDebugged() || timeouts.some(timeout => !(timeout > 0 && timeout < Infinity)))
      return 0
    const longest = Math.max(...timeouts)
    return longest + (this.#attempts.length > 0 ? Math.max(2 * longest, LEAST_GRACE_MS) : LOADING_GRACE_MS)
  }
}
