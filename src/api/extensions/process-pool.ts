import type { Execution, Executor } from '../../engine/executor.js'
import { untilAborted } from '../../engine/run-queue.js'
import { TuttiError } from '../../model/error.js'
import { serializeError } from '../../text/serialize-error.js'
import type { TestSpecification } from '../test-specification.js'
import type { Vitest } from '../vitest.js'
import { sinks } from './methods-rpc.js'
import type { ProcessPool } from './pool-types.js'

function invalidPool(path: string, demand: string): TuttiError {
  return new TuttiError('TUTTI_INVALID_POOL', `The pool ${path} must ${demand}.`)
}

async function execute(vitest: Vitest, pool: ProcessPool, path: string, execution: Execution): Promise<void> {
  const { method, sink, kill, termsOf } = execution
  const specifications = [...execution.specifications] as TestSpecification[]
  const name = method === 'run' ? 'runTests' : 'collectTests'
  if (typeof pool[name] !== 'function') throw invalidPool(path, `have a method "${name}"`)
  const projects = new Set(specifications.map(({ project }) => project))
  const earlier = new Set(vitest.state.getFiles())
  sinks.set(vitest, sink)
  for (const project of projects) project.poolTerms = termsOf(project)
  try {
    await untilAborted(Promise.resolve(pool[name](specifications, [...vitest.watcher.invalidates])), kill)
  } catch (thrown) {
    // The files of other pools still count.
    const [project] = projects
    sink.emit(project, [{ type: 'unhandled-error', kind: 'Unhandled Error', error: serializeError(thrown) }])
  } finally {
    for (const project of projects) project.poolTerms = undefined
  }
  // Such a pool knows no `finished` event, and may have written to `vitest.state` directly.
  await sink.drained()
  const asked = new Set(execution.specifications.map(({ moduleId }) => moduleId))
  for (const { task, project } of vitest.state.getTestModules()) {
    const isTypecheck = task.pool === 'typescript'
    const isItsOwn = projects.has(project) && !earlier.has(task) && asked.has(task.filepath) && !isTypecheck
    if (isItsOwn) sink.emit(project, [{ type: 'finished', fileId: task.id, measurements: {} }])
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
