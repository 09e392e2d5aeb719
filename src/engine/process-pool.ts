import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import type { ProcessPool } from '../config/pool-types.js'
import type { Execution, Executor } from './executor.js'
import { sinks } from './methods-rpc.js'
import { untilAborted } from './run-queue.js'

function invalidPool(path: string, demand: string): TuttiError {
  return new TuttiError('TUTTI_INVALID_POOL', `The pool ${path} must ${demand}.`)
}

async function execute(
  vitest: Vitest,
  pool: ProcessPool,
  path: string,
  { specifications, method, sink, kill }: Execution,
): Promise<void> {
  const name = method === 'run' ? 'runTests' : 'collectTests'
  if (typeof pool[name] !== 'function') throw invalidPool(path, `have a method "${name}"`)
  const before = specifications.map(specification => specification.testModule)
  sinks.set(vitest, sink)
  try {
    await untilAborted(Promise.resolve(pool[name]([...specifications], [...vitest.watcher.invalidates])), kill)
  } finally {
    // Such a pool knows no `finished` event, and may have written to `vitest.state` directly.
    await sink.drained()
    for (const [index, { project, taskId, testModule }] of specifications.entries()) {
      if (testModule !== before[index]) sink.emit(project, [{ type: 'finished', fileId: taskId, measurements: {} }])
    }
  }
}

/** The executor for a module whose default export makes a `ProcessPool`. */
export async function loadProcessPool(vitest: Vitest, path: string): Promise<Executor> {
  const { default: create } = await vitest.import<{ default: unknown }>(path)
  if (typeof create !== 'function') throw invalidPool(path, 'have a function as its default export')
  const pool = (await create(vitest, {
    execArgv: vitest.config.execArgv,
    env: { ...process.env, ...vitest.config.env },
  })) as ProcessPool | undefined
  if (typeof pool?.runTests !== 'function') throw invalidPool(path, 'return an object with a method "runTests"')
  return {
    execute: execution => execute(vitest, pool, path, execution),
    close: async () => pool.close?.(),
  }
}
