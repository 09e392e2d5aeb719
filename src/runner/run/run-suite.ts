import { epochNow, now } from '../../model/real-time.js'
import { isFile } from '../../model/task-tree.js'
import type { Suite, Task } from '../../model/task.js'
import { takeFileTeardowns } from '../fixtures/provide.js'
import { failTask, guard, updateTask } from '../report.js'
import { currentRun, enterTask, leaveTask } from '../state.js'
import { getHooks } from '../task-data.js'
import { runInside } from './around.js'
import { runAfterHooks, runBeforeHooks, tearDownFixtures, unwind } from './hooks.js'
import { limitConcurrency } from './limiter.js'
import { partitionSuiteChildren, shuffled } from './order.js'
import { runTest } from './run-test.js'

function overlaps(task: Task): boolean {
  return task.concurrent === true || (task.suite !== undefined && overlaps(task.suite))
}

function followed(task: Task, work: () => Promise<void>): Promise<void> {
  const { followTask } = currentRun().host
  return followTask && overlaps(task) ? followTask(task, work) : work()
}

/** Only tests and hooks take a place. A suite that held one would keep it from its own tests. */
function inTurn(task: Task, work: () => Promise<void>): Promise<void> {
  const run = currentRun()
  return (run.limiter ??= limitConcurrency(run.runner.config.maxConcurrency))(() => followed(task, work))
}

function runTask(task: Task): Promise<void> {
  return task.type === 'test' ? inTurn(task, () => runTest(task)) : followed(task, () => runSuite(task))
}

async function runChildren(suite: Suite): Promise<void> {
  const { maxConcurrency, sequence } = currentRun().runner.config
  for (const group of partitionSuiteChildren(suite)) {
    const tasks = suite.shuffle ? shuffled(group, sequence.seed) : group
    if (group[0].concurrent) {
      const limit = limitConcurrency(maxConcurrency)
      await Promise.all(tasks.map(task => limit(runTask, task)))
    } else {
      for (const task of tasks) await runTask(task)
    }
  }
}

/** Reports the tasks of a suite that will not run them. */
async function skipChildren(suite: Suite): Promise<void> {
  for (const task of suite.tasks) {
    if (task.mode === 'run') {
      task.mode = 'skip'
      task.result = { state: 'skip' }
    }
    await runTask(task)
  }
}

function runContents(suite: Suite): Promise<void> {
  const { runner } = currentRun()
  return runner.runSuite ? runner.runSuite(suite) : runChildren(suite)
}

async function runWithHooks(suite: Suite, contents: typeof runContents): Promise<void> {
  const { beforeAll, afterAll, aroundAll } = getHooks(suite)
  const bound = (hooks: typeof beforeAll): (() => unknown)[] => hooks.map(hook => () => hook(suite))
  const start = now()
  let isEntered = false
  let childrenDuration = 0

  async function runInner(): Promise<void> {
    isEntered = true
    const cleanups: (() => unknown)[] = []
    const setUp = (): Promise<void> => runBeforeHooks(suite, 'beforeAll', bound(beforeAll), cleanups)
    if (beforeAll.length > 0) await guard(suite, () => inTurn(suite, setUp))
    const childrenStart = now()
    if (suite.result!.state === 'fail') await skipChildren(suite)
    else await guard(suite, () => contents(suite))
    childrenDuration = now() - childrenStart
    if (afterAll.length > 0) await inTurn(suite, () => runAfterHooks(suite, 'afterAll', bound(afterAll)))
    await unwind(suite, cleanups)
  }

  const around = aroundAll.map(hook => (proceed: () => Promise<void>) => hook(proceed, suite))
  await runInside(suite, around, runInner)
  if (beforeAll.length + afterAll.length + aroundAll.length > 0)
    suite.result!.hooksDuration = now() - start - childrenDuration
  if (!isEntered) await skipChildren(suite)
  if (isFile(suite)) await tearDownFixtures(suite, takeFileTeardowns(suite))
}

function hasTests(suite: Suite): boolean {
  return suite.tasks.some(task => task.type === 'test' || hasTests(task))
}

function conclude(suite: Suite): void {
  const result = suite.result!
  if (result.state !== 'run') return
  if (!hasTests(suite) && !currentRun().runner.config.passWithNoTests) {
    const message = isFile(suite)
      ? `No test suite found in file ${suite.filepath}`
      : `No test found in suite ${suite.name}`
    return failTask(suite, new Error(message))
  }
  result.state = suite.tasks.some(task => task.result?.state === 'fail') ? 'fail' : 'pass'
}

/** `contents` runs what is in the suite, between its hooks. */
export async function runSuite(suite: Suite, contents: (suite: Suite) => Promise<void> = runContents): Promise<void> {
  const run = currentRun()
  const { runner, host } = run
  const start = now()
  enterTask(suite)
  await guard(suite, () => runner.onBeforeRunSuite?.(suite))
  if (run.isCancelled && suite.mode === 'run') suite.mode = 'skip'
  const state = suite.result?.state === 'fail' ? 'fail' : suite.mode
  const result = (suite.result = { ...suite.result, state, startTime: epochNow() })
  updateTask('suite-prepare', suite)

  await (state === 'run' ? runWithHooks(suite, contents) : skipChildren(suite))
  conclude(suite)
  result.duration = now() - start
  const heap = host.heapUsed()
  if (heap !== undefined) result.heap = heap
  await guard(suite, () => runner.onAfterRunSuite?.(suite))
  leaveTask(suite)
  updateTask('suite-finished', suite)
}
