import type { Task } from '../../model/task.js'
import { attempt, hookDeadline } from '../attempt.js'
import type { Teardown } from '../fixtures/definition.js'
import { guard, updateTask } from '../report.js'
import { currentRun } from '../state.js'

type Call = () => unknown

function setHookState(
  task: Task,
  name: 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach',
  state: 'run' | 'pass' | 'fail',
): void {
  ;(task.result!.hooks ??= {})[name] = state
  updateTask(`${name.startsWith('before') ? 'before' : 'after'}-hook-${state === 'run' ? 'start' : 'end'}`, task)
}

async function awaitParallel(hooks: Promise<void>[]): Promise<void> {
  if (!currentRun().runner.config.dialect.awaitsAllParallelHooks) return void (await Promise.all(hooks))
  const errors = (await Promise.allSettled(hooks)).flatMap(one => (one.status === 'rejected' ? [one.reason] : []))
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors, 'Several hooks failed.')
}

/** Runs the hooks of one suite until one throws. The cleanups that they return are added to `cleanups`. */
export async function runBeforeHooks(
  task: Task,
  name: 'beforeAll' | 'beforeEach',
  hooks: Call[],
  cleanups: Call[],
): Promise<void> {
  const run = async (hook: Call): Promise<void> => {
    const cleanup = await hook()
    if (typeof cleanup === 'function') cleanups.push(cleanup as Call)
  }
  setHookState(task, name, 'run')
  try {
    if (currentRun().runner.config.sequence.hooks === 'parallel') await awaitParallel(hooks.map(run))
    else for (const hook of hooks) await run(hook)
  } catch (error) {
    setHookState(task, name, task.result!.state === 'skip' ? 'pass' : 'fail')
    throw error
  }
  setHookState(task, name, 'pass')
}

/** Runs every one of the calls, in the order of `sequence.hooks`, whichever of them fail. */
export async function unwind(
  task: Task,
  calls: Call[],
  order = currentRun().runner.config.sequence.hooks,
): Promise<void> {
  if (order === 'parallel') await Promise.all(calls.map(call => guard(task, call)))
  else for (const call of order === 'stack' ? calls.toReversed() : calls) await guard(task, call)
}

export async function runAfterHooks(task: Task, name: 'afterAll' | 'afterEach', hooks: Call[]): Promise<void> {
  const errorsBefore = task.result!.errors?.length
  setHookState(task, name, 'run')
  await unwind(task, hooks)
  setHookState(task, name, task.result!.errors?.length === errorsBefore ? 'pass' : 'fail')
}

export async function tearDownFixtures(task: Task, teardowns: Teardown[]): Promise<void> {
  for (const teardown of teardowns) await guard(task, () => attempt(task, hookDeadline(undefined), teardown))
}
