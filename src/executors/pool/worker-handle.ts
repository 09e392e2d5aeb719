import { createBirpc } from 'birpc'
import type { WorkerPort } from '../../config/pool-types.js'
import type { RunEvent } from '../../model/events.js'
import { DurationUnpacker } from '../../model/import-durations.js'
import type { HostCalls, ProjectSetup, Pulse, WorkerRequest, WorkerResponse } from '../../model/worker-protocol.js'
import { Deliveries } from './deliveries.js'
import type { Launch } from './launch.js'
import type { Watchdog } from './watchdog.js'

type Unmarked<Marked> = Marked extends unknown ? Omit<Marked, '__vitest_worker_request__'> : never
type Request = Unmarked<WorkerRequest>

/** A worker's answer, or how it died instead of giving one. */
export type Answer = WorkerResponse | { type: 'died'; cause: string }

interface Message {
  __vitest_worker_response__?: true
  __tutti_events__?: RunEvent[]
  __tutti_call__?: unknown
  __tutti_pulse__?: Pulse
}

/** The pool's end of the connection to one worker. */
export class WorkerHandle {
  readonly deliveries: Deliveries = new Deliveries()
  readonly durations: DurationUnpacker = new DurationUnpacker()
  /** Resolves once the worker can take a file, or has failed to start. */
  readonly ready: Promise<Answer>
  /** What it has been told about a project. */
  setup: ProjectSetup | undefined
  /** The project and environment of its last file. */
  lastServed: string | undefined
  /** Serves its calls while it has a file. */
  calls: HostCalls | undefined
  /** Told of a private member of Node that keeps the worker from being reused. */
  onFailedProbe: ((member: string) => void) | undefined
  #death: Answer | undefined
  #awaiting: ((answer: Answer) => void) | undefined
  #stopping: Promise<void> | undefined

  constructor(
    readonly worker: WorkerPort,
    readonly launch: Launch,
    readonly watchdog: Watchdog | undefined,
    start: Request & { type: 'start' },
  ) {
    this.ready = this.#start(start)
  }

  get isAlive(): boolean {
    return !this.#death && !this.#stopping
  }

  send(request: Request): void {
    if (!this.#death) this.worker.send({ __vitest_worker_request__: true, ...request })
  }

  ask(request: Request): Promise<Answer> {
    if (this.#death) return Promise.resolve(this.#death)
    return new Promise(resolve => {
      this.#awaiting = resolve
      this.send(request)
    })
  }

  /** Ends the worker at once. `cause` completes "the worker …". */
  kill(cause: string): Promise<void> {
    this.#die(cause)
    return (this.#stopping ??= this.worker.stop().finally(() => this.watchdog?.close()))
  }

  /** Call it each time that `elapsed` milliseconds have passed. */
  killIfHung(elapsed: number): void {
    const cause = this.calls && this.watchdog?.look(elapsed)
    if (cause) void this.kill(cause)
  }

  async #start(request: Request): Promise<Answer> {
    try {
      await this.worker.start()
      // A custom worker has nothing to listen to before it has started.
      this.#listen()
      return await this.ask(request)
    } catch (error) {
      this.#die(`could not start: ${(error as Error).message}`)
      return this.#death!
    }
  }

  #listen(): void {
    const { worker } = this
    const onCall = this.#serveCalls()
    worker.on('message', data => {
      const message = worker.deserialize(data) as Message | null | undefined
      if (message?.__tutti_events__) this.calls?.emit(message.__tutti_events__)
      else if (message?.__tutti_call__) onCall(message.__tutti_call__)
      else if (message?.__tutti_pulse__) this.watchdog?.hear(message.__tutti_pulse__)
      else if (message?.__vitest_worker_response__) this.#onResponse(message as WorkerResponse)
    })
    worker.on('error', (error: Error) =>
      this.#die(/out of memory/i.test(error.message) ? 'ran out of memory' : `failed: ${error.message}`),
    )
    worker.on('exit', (status: unknown) => this.#die(this.#describeExit(status)))
  }

  #serveCalls(): (message: unknown) => void {
    let onCall: (message: unknown) => void
    createBirpc(
      {},
      {
        post: message => void (this.#death || this.worker.send({ __tutti_call__: message } as never)),
        on: listener => void (onCall = listener),
        resolver: name => this.calls?.[name as keyof HostCalls],
        timeout: -1,
      },
    )
    return message => onCall(message)
  }

  #onResponse(response: WorkerResponse): void {
    if (response.type === 'started') this.watchdog?.follow(response.threadFolder)
    const failedProbe = response.type === 'testfileFinished' && response.outcome?.failedProbe
    if (failedProbe) this.onFailedProbe?.(failedProbe)
    this.#answer(response)
  }

  #answer(answer: Answer): void {
    const awaiting = this.#awaiting
    this.#awaiting = undefined
    awaiting?.(answer)
  }

  #die(cause: string): void {
    this.#answer((this.#death ??= { type: 'died', cause }))
  }

  #describeExit(status: unknown): string {
    const output = (this.worker as { lastErrorOutput?: string }).lastErrorOutput ?? ''
    if (/heap out of memory|Last few GCs/.test(output)) return 'ran out of memory'
    if (typeof status === 'string') return `was ended by ${status}`
    return typeof status === 'number' ? `exited with code ${status}` : 'exited'
  }
}
