import { createBirpc } from 'birpc'
import { RealPromise } from '../evaluator/module-source.js'
import type { HostCalls, Pulse, WorkerRequest, WorkerResponse } from '../model/worker-protocol.js'
import { now } from './clock.js'

/** How messages travel between a worker and its pool. */
export interface Transport {
  /** May return a promise that resolves once the message has left. */
  post: (message: any) => unknown
  on: (listener: (message: any) => void) => unknown
  off?: (listener: (message: any) => void) => unknown
  serialize?: (message: any) => any
  deserialize?: (message: any) => any
}

type Unmarked<Response> = Response extends unknown ? Omit<Response, '__vitest_worker_response__'> : never

/** A worker's end of the connection. The pool's requests and the worker's own calls share one transport. */
export class HostLink {
  readonly calls: HostCalls
  readonly #unanswered = new Set<Promise<unknown>>()
  #lastPost: unknown
  /** The questions about modules that are open, since when one has been, and the milliseconds of earlier waits. */
  readonly #moduleWaits = { open: 0, since: 0, total: 0 }

  constructor(
    private readonly transport: Transport,
    onRequest: (request: WorkerRequest) => void,
  ) {
    let onAnswer: (message: unknown) => void
    const rpc = createBirpc<HostCalls>(
      {},
      {
        post: message => void this.#post({ __tutti_call__: message }),
        on: listener => void (onAnswer = listener),
        timeout: -1,
      },
    )
    transport.on(data => {
      const message = transport.deserialize ? transport.deserialize(data) : data
      if (message?.__vitest_worker_request__) onRequest(message)
      else if (message?.__tutti_call__) onAnswer(message.__tutti_call__)
    })
    const track = <T>(call: Promise<T>): Promise<T> => {
      this.#unanswered.add(call)
      return call.finally(() => this.#unanswered.delete(call))
    }
    this.calls = {
      // birpc would send a turn later, which a test that crashes the worker never allows.
      emit: events => this.#post({ __tutti_events__: events }),
      fetch: (...args) => track(this.#timed(rpc.fetch(...args))),
      resolve: (...args) => track(this.#timed(rpc.resolve(...args))),
      locate: (...args) => track(this.#timed(rpc.locate(...args))),
      recordArtifact: (...args) => track(rpc.recordArtifact(...args)),
      countFailedTests: () => track(rpc.countFailedTests()),
      resolveSnapshotPath: path => track(rpc.resolveSnapshotPath(path)),
    }
  }

  get isWaiting(): boolean {
    return this.#unanswered.size > 0
  }

  /** The milliseconds in which this worker has waited for the host to resolve or transform some module. */
  get fetchDuration(): number {
    return this.#moduleWaits.total
  }

  /** Resolves once the calls so far are answered. */
  answered(): Promise<unknown> {
    return RealPromise.allSettled(this.#unanswered)
  }

  async delivered(): Promise<void> {
    await this.#lastPost
  }

  pulse(pulse: Pulse): void {
    this.#post({ __tutti_pulse__: pulse })
  }

  respond(response: Unmarked<WorkerResponse>): void {
    this.#post({ __vitest_worker_response__: true, ...response })
  }

  #timed<T>(call: Promise<T>): Promise<T> {
    const waits = this.#moduleWaits
    if (waits.open++ === 0) waits.since = now()
    return call.finally(() => {
      if (--waits.open === 0) waits.total += now() - waits.since
    })
  }

  #post(message: unknown): void {
    this.#lastPost = this.transport.post(this.transport.serialize ? this.transport.serialize(message) : message)
  }
}
