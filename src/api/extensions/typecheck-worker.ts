import { EventEmitter } from 'node:events'
import type { WorkerRequest } from '../../config/pool-types.js'
import type { Check } from '../../executors/typecheck/check-project.js'
import type { RunEvent, TestExecutionMethod } from '../../model/events.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { WorkerExecuteContext, WorkerRequest as Request } from '../../model/worker-protocol.js'
import { serializeError } from '../../text/serialize-error.js'
import type { PoolOptions, PoolWorker } from './pool-types.js'

/**
 * A worker for a custom pool that checks the types of its files instead of running them. It starts the checker once for
 * each.
 */
export class TypecheckPoolWorker implements PoolWorker {
  /** The name of its pool. */
  readonly name: string = 'typecheck'
  readonly #events = new EventEmitter()
  readonly #project: PoolOptions['project']
  #cancel = new AbortController()
  #pool: string | undefined
  #config: SerializedConfig | undefined

  constructor(options: PoolOptions) {
    this.#project = options.project
  }

  /** There is nothing to start before a file arrives. */
  start(): Promise<void> {
    return Promise.resolve()
  }

  /** Ends the checker, if it runs. */
  async stop(): Promise<void> {
    this.#cancel.abort()
  }

  /** It keeps nothing from one file to the next. */
  canReuse(): boolean {
    return true
  }

  /** Listens for `message`. */
  on(event: string, callback: (arg: any) => void): void {
    this.#events.on(event, callback)
  }

  /** Removes a listener. */
  off(event: string, callback: (arg: any) => void): void {
    this.#events.off(event, callback)
  }

  /** Messages never leave the process. */
  deserialize(data: unknown): unknown {
    return data
  }

  /** Delivers a message. */
  send(message: WorkerRequest): void {
    const request = message as Request
    switch (request.type) {
      case 'start':
        this.#pool = request.context.pool
        return this.#answer({ type: 'started' })
      case 'cancel':
        return this.#cancel.abort()
      case 'stop':
        return this.#answer({ type: 'stopped' })
      case 'run':
      case 'collect':
        this.#check(request.type, request.context)
          .then(() => undefined, serializeError)
          .then(error => this.#answer({ type: 'testfileFinished', error }))
    }
  }

  async #check(method: TestExecutionMethod, { files, tutti }: WorkerExecuteContext): Promise<void> {
    const project = this.#project
    this.#cancel = new AbortController()
    const cancel = this.#cancel.signal
    const specifications = files.map(
      ({ filepath, testLocations: testLines, testIds, testNames, testNamePattern, testTagsFilter }) =>
        project.createSpecification(
          filepath,
          { testLines, testIds, testNames, testNamePattern, testTagsFilter },
          this.#pool,
        ),
    )
    // The pool finishes the file itself.
    const emit = (events: RunEvent[]): void =>
      void this.#events.emit('message', { __tutti_events__: events.filter(event => event.type !== 'finished') })
    const { checkProject } = await import('../../executors/typecheck/check-project.js')
    const { parseWithExtents } = await import('../../discovery/static-parse.js')
    const config = (this.#config = tutti.setup?.config ?? this.#config!)
    const parse: Check['parse'] = specification => parseWithExtents(specification, { config, filters: specification })
    await checkProject({ project, projects: project.vitest.projects, specifications, method, cancel, emit, parse })
  }

  #answer(response: object): void {
    this.#events.emit('message', { __vitest_worker_response__: true, ...response })
  }
}
