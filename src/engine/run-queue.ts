import type { CancelReason } from '../model/events.js'

const ignore = (): void => {}

/** The signals of one run. They only escalate: running, cancelled, killed. */
export class RunControl {
  readonly #cancel = new AbortController()
  readonly #kill = new AbortController()
  #killTimer: NodeJS.Timeout | undefined
  readonly cancelled: AbortSignal = this.#cancel.signal
  readonly killed: AbortSignal = this.#kill.signal

  cancel(reason: CancelReason): void {
    this.#cancel.abort(reason)
  }

  /** Cancels, and ends by force whatever still runs after `grace` milliseconds. */
  stop(reason: CancelReason, grace: number): void {
    this.cancel(reason)
    if (grace !== Infinity) this.#killTimer ??= setTimeout(() => this.#kill.abort(reason), grace)
  }

  dispose(): void {
    clearTimeout(this.#killTimer)
  }
}

/** Waits for a user's code, but no longer than until the signal. */
export function untilAborted(work: Promise<unknown>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve()
    if (signal.aborted) stop()
    signal.addEventListener('abort', stop)
    work.then(stop, reject).finally(() => signal.removeEventListener('abort', stop))
  })
}

/** Lets runs take turns, in the order in which they were asked for. */
export class RunQueue {
  /** The current run and those that wait, each with the promise of its end. */
  readonly #runs = new Map<RunControl, Promise<void>>()
  #gate: Promise<unknown> | undefined

  get current(): RunControl | undefined {
    return this.#runs.keys().next().value
  }

  /** Resolves when every run so far has ended, however it ended. It is `undefined` while there is none. */
  get ended(): Promise<void> | undefined {
    return [...this.#runs.values()].at(-1)
  }

  add<T>(work: (control: RunControl) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const control = new RunControl()
    const abort = (): void =>
      control.cancel(typeof signal?.reason === 'string' ? (signal.reason as CancelReason) : 'keyboard-input')
    if (signal?.aborted) abort()
    signal?.addEventListener('abort', abort)
    const result = Promise.all([this.ended, this.#gate])
      .then(() => work(control))
      .finally(() => {
        signal?.removeEventListener('abort', abort)
        control.dispose()
        this.#runs.delete(control)
      })
    this.#runs.set(control, result.then(ignore, ignore))
    return result
  }

  /** Makes the runs that are asked for from now on wait for this too. */
  holdFor(work: Promise<unknown>): void {
    this.#gate = work.catch(ignore)
  }

  /** Cancels the current run. If that was done before, the run is killed after `grace` milliseconds. */
  async cancelCurrent(reason: CancelReason, grace: number): Promise<void> {
    const { current } = this
    if (current?.cancelled.aborted) current.stop(reason, grace)
    else current?.cancel(reason)
    await (current && this.#runs.get(current))
  }

  /** Cancels every run so far, and kills what is left of them after `grace` milliseconds. */
  async stopAll(reason: CancelReason, grace: number): Promise<void> {
    for (const control of this.#runs.keys()) control.stop(reason, grace)
    await this.ended
  }
}
