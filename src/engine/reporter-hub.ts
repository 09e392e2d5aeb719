import type { Reporter, VitestEvent } from '../api/reporter.js'
import { isThenable } from '../model/kinds.js'
import { eventOf, EventStream } from './event-stream.js'

/** What a reporter's hook is called with. */
export type HookArguments<Hook extends keyof Reporter> = Parameters<NonNullable<Reporter[Hook]>>

/** Calls a hook on every reporter, and gives it to every reader of `events()`. */
export class ReporterHub {
  reporters: Reporter[] = []
  readonly #streams = new Set<EventStream>()
  #depth = 0
  /** Whether the current reporters have heard `onInit`. */
  isInitialized = false

  /** Whether the caller is inside a hook, where waiting for the run to end would wait forever. */
  get isInsideHook(): boolean {
    return this.#depth > 0
  }

  has(hook: keyof Reporter): boolean {
    return this.reporters.some(reporter => reporter[hook])
  }

  /** Gives a promise only if a reporter did or threw. One that throws keeps no other from hearing. */
  report<Hook extends keyof Reporter>(hook: Hook, ...args: HookArguments<Hook>): Promise<void> | undefined {
    if (hook === 'onInit') this.isInitialized = true
    const event = this.#streams.size ? eventOf(hook, args) : undefined
    if (event) for (const stream of this.#streams) stream.push(event)
    let pending: unknown[] | undefined
    for (const reporter of this.reporters) {
      if (hook === 'onFinished' && reporter.onTestRunEnd) continue
      const returned = this.#call(reporter, hook, args)
      if (isThenable(returned)) (pending ??= []).push(returned)
    }
    return (
      pending &&
      Promise.allSettled(pending).then(outcomes => {
        for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
      })
    )
  }

  events(): AsyncIterableIterator<VitestEvent> {
    const stream: EventStream = new EventStream(() => this.#streams.delete(stream))
    this.#streams.add(stream)
    return stream
  }

  close(): void {
    for (const stream of this.#streams) stream.end()
  }

  #call(reporter: Reporter, hook: keyof Reporter, args: unknown[]): unknown {
    this.#depth++
    try {
      return (reporter[hook] as ((...args: unknown[]) => unknown) | undefined)?.apply(reporter, args)
    } catch (error) {
      return Promise.reject(error)
    } finally {
      this.#depth--
    }
  }
}
