import type { TestExecutionMethod } from '../model/events.js'
import type { HostLink } from './host-link.js'
import { answerRequests, type VitestWorker, type WorkerRunState, type WorkerSetupContext } from './requests.js'
import { TestWorker } from './test-worker.js'
import { threadFolder } from './vital-signs.js'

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
  link = answerRequests(options, {
    cancel: reason => worker?.cancel(reason),
    chdir: folder => process.chdir(folder),
    threadFolder,
  })
}
