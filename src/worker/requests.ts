import type { Awaitable } from '../model/basic-types.js'
import type { CancelReason } from '../model/events.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type {
  ContextTestEnvironment,
  FileOutcome,
  WorkerExecuteContext,
  WorkerRequest,
} from '../model/worker-protocol.js'
import { serializeError } from '../text/serialize-error.js'
import { HostLink, type Transport } from './host-link.js'

/** What a worker is started for. */
export interface WorkerSetupContext {
  /** The environment that the worker is started for. */
  environment: ContextTestEnvironment
  /** The name of the pool. */
  pool: string
  /** The project's options. */
  config: SerializedConfig
  /** The name of the project, or an empty string. */
  projectName: string
}

/** The file that a worker is asked to run. Pass it on to `runBaseTests`. */
export interface WorkerRunState {
  /** The files to run, and what the worker was started with. */
  ctx: WorkerExecuteContext & WorkerSetupContext
  /** The project's options. */
  config: SerializedConfig
  /** The values of `inject`. */
  providedContext: Record<string, any>
  /** @internal */
  outcome?: FileOutcome
}

/** How a custom pool's worker talks to its pool, and what it does with a file. */
export interface VitestWorker extends Transport {
  /** Runs the files. */
  runTests: (state: WorkerRunState) => Awaitable<unknown>
  /** Evaluates the files to list their tests. */
  collectTests: (state: WorkerRunState) => Awaitable<unknown>
  /** Runs when the worker starts. The function that it resolves to runs when the worker stops. */
  setup?: (context: WorkerSetupContext) => void | Promise<() => Promise<unknown>>
  /** Called in workerd before a file loads, with the ways in which it gets modules. The pool may wrap them. */
  onModuleRunner?: (runner: unknown) => void
  /** Runs last. */
  teardown?: () => void
}

/** What differs between the runtimes that a worker lives in. */
interface Place {
  cancel: (reason: CancelReason) => void
  chdir?: (folder: string) => void
  threadFolder?: () => string | undefined
}

/** Connects to a pool, and answers its requests from then on. */
export function answerRequests(options: VitestWorker, place: Place): HostLink {
  let started: WorkerSetupContext
  let stop: (() => Promise<unknown>) | void

  async function answer(request: WorkerRequest): Promise<FileOutcome | undefined> {
    switch (request.type) {
      case 'start':
        if (request.cwd) place.chdir?.(request.cwd)
        started = { ...request.context, projectName: request.context.config?.name ?? '' }
        stop = await options.setup?.(started)
        return undefined
      case 'stop':
        await stop?.()
        return undefined
      case 'cancel':
        return void place.cancel(request.reason ?? 'keyboard-input')
      default: {
        const state: WorkerRunState = {
          ctx: { ...started, ...request.context },
          config: started.config,
          providedContext: request.context.providedContext,
        }
        await (request.type === 'run' ? options.runTests(state) : options.collectTests(state))
        return state.outcome
      }
    }
  }

  async function onRequest(request: WorkerRequest): Promise<void> {
    const result = await answer(request).then(
      outcome => ({ outcome }),
      (error: unknown) => ({ error: serializeError(error) }),
    )
    if (request.type === 'cancel') return
    if (request.type === 'start')
      return connection.respond({ ...result, type: 'started', threadFolder: place.threadFolder?.() })
    connection.respond({ ...result, type: request.type === 'stop' ? 'stopped' : 'testfileFinished' })
    if (request.type === 'stop') await connection.delivered().then(options.teardown)
  }

  const connection = new HostLink(options, onRequest)
  return connection
}
