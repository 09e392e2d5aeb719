import { readlinkSync } from 'node:fs'
import type { Attempt } from '../harness/platform.js'
import type { Awaitable } from '../model/basic-types.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { LONGEST_WAIT_MS, type Pulse, type WorkerExecuteContext } from '../model/worker-protocol.js'
import { clearInterval, now, setInterval } from './clock.js'
import { isBeingDebugged } from './debugging.js'
import type { HostLink } from './host-link.js'
import type { Journal } from './journal.js'
import type { Outbox } from './outbox.js'
import type { Timers } from './realm/timers.js'

const { max } = Math

const FLUSH_MS = 40
const HEARTBEAT_MS = 500

/** A test that blocks past its timeout gets twice as long again, and at least this, to return by itself. */
const LEAST_GRACE_MS = 3000

/** Code outside any test may compute for this much longer than the longer of the two timeouts. */
const LOADING_GRACE_MS = 10_000

/** Where Linux tells about the thread that asks. */
export function threadFolder(): string | undefined {
  try {
    return `/proc/${readlinkSync('/proc/thread-self')}`
  } catch {
    return undefined
  }
}

/** The ways that lead to the host. */
export interface Channels {
  journal: Journal
  link: HostLink
  outbox: Outbox
}

/** Shows the host that the worker is alive, what it is doing, and for how long it may go silent. */
export class VitalSigns {
  readonly #attempts: Attempt[] = []
  readonly #interval: NodeJS.Timeout
  #lastFlush = now()
  #lastHeartbeat = now()
  #pulses = 0
  /** Counted in heartbeats, so that a run that was suspended does not look like a hang. */
  #outsideFor = 0
  #graceMs = LOADING_GRACE_MS

  constructor(
    private readonly context: WorkerExecuteContext,
    private readonly config: SerializedConfig,
    private readonly channels: Channels,
    timers: Timers,
  ) {
    channels.journal.startFile(context.tutti.watchdog?.journal)
    this.#interval = timers.keepOutOfSight(setInterval(() => this.progress(now()), FLUSH_MS))
  }

  /** Call it whenever the work has moved on, with the time, which it returns. */
  progress(time: number): number {
    if (time - this.#lastFlush >= FLUSH_MS) {
      this.#lastFlush = time
      this.channels.outbox.flush()
    }
    if (time - this.#lastHeartbeat >= HEARTBEAT_MS) {
      this.#lastHeartbeat = time
      if (this.#attempts.length === 0) this.#outsideFor += HEARTBEAT_MS
      this.channels.journal.verify()
      this.#pulse()
    }
    return time
  }

  /** For work whose progress does not show, such as the loading of a DOM library. */
  async patiently<T>(work: () => Promise<T>): Promise<T> {
    this.#graceMs = LONGEST_WAIT_MS
    this.secure()
    try {
      return await work()
    } finally {
      this.#graceMs = LOADING_GRACE_MS
      this.secure()
    }
  }

  beginAttempt(attempt: Attempt): Awaitable<() => void> {
    const end = (): void => {
      const index = this.#attempts.lastIndexOf(attempt)
      if (index >= 0) this.#attempts.splice(index, 1)
      this.#pulse()
    }
    this.#attempts.push(attempt)
    this.#outsideFor = 0
    // A message can wait behind others, and would then not leave while the attempt blocks.
    return this.secure() ? end : this.channels.link.delivered().then(() => end)
  }

  /** Makes sure that a crash from here on loses no event so far. Returns false if that took a message. */
  secure(): boolean {
    this.progress(now())
    return this.#pulse()
  }

  stop(): void {
    clearInterval(this.#interval)
  }

  #pulse(): boolean {
    const { journal, link, outbox } = this.channels
    const unsent = outbox.secure()
    if (!this.context.tutti.watchdog) return true
    const pulse: Pulse = {
      file: this.context.workerId,
      number: ++this.#pulses,
      attempt: this.#attempts[this.#attempts.length - 1],
      patience: this.#patience(),
      outsideFor: this.#outsideFor,
    }
    const isWritten = journal.write(unsent ? { ...pulse, unsent } : pulse)
    if (!isWritten) outbox.flush()
    // The host does not read a journal that keeps growing.
    if (!isWritten || pulse.outsideFor > LONGEST_WAIT_MS) link.pulse(pulse)
    return isWritten
  }

  #patience(): number {
    const { testTimeout, hookTimeout, mode, inspector } = this.config
    const isOutside = this.#attempts.length === 0
    const timeouts = isOutside ? [testTimeout, hookTimeout] : this.#attempts.map(({ timeout }) => timeout)
    const isUnlimited = timeouts.some(timeout => !(timeout > 0 && timeout < Infinity))
    if (isUnlimited || mode === 'benchmark' || inspector?.enabled || isBeingDebugged()) return 0
    const longest = max(...timeouts)
    return longest + (isOutside ? this.#graceMs : max(2 * longest, LEAST_GRACE_MS))
  }
}
