import type { Awaitable } from '../model/basic-types.js'
import type { TestExecutionMethod } from '../model/events.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type {
  ContextTestEnvironment,
  FileOutcome,
  WorkerExecuteContext,
  WorkerRequest,
} from '../model/worker-protocol.js'
import { serializeError } from '../text/serialize-error.js'
import { HostLink, type Transport } from './host-link.js'
import { TestWorker } from './test-worker.js'
import { threadFolder } from './vital-signs.js'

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
  /** Runs last. */
  teardown?: () => void
}

let link: HostLink | undefined
let worker: TestWorker | undefined

function testWorker(): TestWorker {
  if (!link) throw new Error('Call init() from "vitest/worker" first: it connects the worker to its pool.')
  return (worker ??= new TestWorker(link))
}

/** Prepares this process or thread to run test files. The result undoes what files that shared it have set up. */
export async function setupEnvironment(_context?: WorkerSetupContext): Promise<() => Promise<void>> {
  const prepared = testWorker()
  await prepared.ready()
  return () => prepared.stop()
}

/** Runs or collects the file of a request, in its environment. */
export async function runBaseTests(
  method: TestExecutionMethod,
  state: WorkerRunState,
  ..._unused: unknown[]
): Promise<void> {
  state.outcome = await testWorker().runFile(method, state.ctx)
}

/** Makes this process or thread answer the requests of a pool. */
export function init(options: VitestWorker): void {
  let started: WorkerSetupContext
  let stop: (() => Promise<unknown>) | void

  async function answer(request: WorkerRequest): Promise<FileOutcome | undefined> {
    switch (request.type) {
      case 'start':
        if (request.cwd) process.chdir(request.cwd)
        started = { ...request.context, projectName: request.context.config?.name ?? '' }
        stop = await options.setup?.(started)
        return undefined
      case 'stop':
        await stop?.()
        return undefined
      case 'cancel':
        return void worker?.cancel(request.reason ?? 'keyboard-input')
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
      return connection.respond({ ...result, type: 'started', threadFolder: threadFolder() })
    connection.respond({ ...result, type: request.type === 'stop' ? 'stopped' : 'testfileFinished' })
    if (request.type === 'stop') await connection.delivered().then(options.teardown)
  }

  const connection = (link = new HostLink(options, onRequest))
}
