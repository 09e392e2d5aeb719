import type { TestExecutionMethod } from '../../model/events.js'
import { answerRequests, type VitestWorker, type WorkerRunState } from '../requests.js'
import { showingFetches } from './pool-contract.js'
import { TestWorker } from './test-worker.js'

let worker: TestWorker
let root = ''

export async function setupEnvironment(): Promise<() => Promise<void>> {
  return () => worker.stop()
}

export async function runBaseTests(method: TestExecutionMethod, state: WorkerRunState): Promise<void> {
  root = state.config.root
  state.outcome = await worker.runFile(method, state.ctx)
}

/** Makes this workerd answer the requests of a pool. */
export function init(options: VitestWorker): void {
  const transport = showingFetches(options, () => root)
  const { calls } = answerRequests({ ...options, ...transport }, { cancel: reason => worker.cancel(reason) })
  worker = new TestWorker(calls, options.onModuleRunner)
}
