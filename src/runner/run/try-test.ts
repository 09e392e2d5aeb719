import { now } from '../../model/real-time.js'
import type { Suite, Test } from '../../model/task.js'
import { attempt } from '../attempt.js'
import { failTask, guard } from '../report.js'
import { currentRun } from '../state.js'
import { ancestorsOf, getFn, getHooks } from '../task-data.js'
import { testStateOf } from '../test-state.js'
import type { TryOptions } from '../types/runner.js'
import { runInside } from './around.js'
import { runAfterHooks, runBeforeHooks, tearDownFixtures, unwind } from './hooks.js'

function hooksOf(test: Test, suite: Suite, name: 'beforeEach' | 'afterEach'): (() => unknown)[] {
  return getHooks(suite)[name].map(hook => () => hook(test.context, suite))
}

async function timed(test: Test, runHooks: () => Promise<void>): Promise<void> {
  const start = now()
  await runHooks()
  test.result!.hooksDuration = (test.result!.hooksDuration ?? 0) + now() - start
}

/** Waits for the assertions and annotations that the test started and did not await. */
async function awaitLeftovers(test: Test): Promise<void> {
  while (test.promises?.length) {
    const promises = test.promises.splice(0)
    const deadline = { kind: 'test', timeout: test.timeout, site: new Error() } as const
    const outcomes = await attempt(test, deadline, () => Promise.allSettled(promises))
    for (const outcome of outcomes) if (outcome.status === 'rejected') failTask(test, outcome.reason)
  }
}

async function runBody(test: Test, suites: Suite[], options: TryOptions, cleanups: (() => unknown)[]): Promise<void> {
  const { runner } = currentRun()
  await runner.onBeforeTryTask?.(test, options)
  for (const suite of suites) {
    const hooks = hooksOf(test, suite, 'beforeEach')
    if (hooks.length > 0) await timed(test, () => runBeforeHooks(test, 'beforeEach', hooks, cleanups))
  }
  // The test may have been cancelled during its hooks.
  if (test.result!.state === 'skip') return
  if (runner.runTask) await runner.runTask(test)
  else await (getFn(test) ?? missingBody)()
  if (test.promises?.length) await awaitLeftovers(test)
  await runner.onAfterTryTask?.(test, options)
}

function missingBody(): never {
  throw new Error('The test has no body. Give its task a `handler`, or set one with `TestRunner.setTestFn`.')
}

async function runHandlers(test: Test): Promise<void> {
  const state = testStateOf(test)
  if (state.onFinished.length + state.onFailed.length === 0) return
  state.isFinishing = true
  // An assertion in a handler leaves a check of its own.
  while (state.onFinished.length > 0) await unwind(test, state.onFinished.splice(0), 'stack')
  const onFailed = state.onFailed.splice(0)
  if (test.result!.state === 'fail') await unwind(test, onFailed)
  state.isFinishing = false
}

async function runWithHooks(test: Test, suites: Suite[], options: TryOptions): Promise<void> {
  const { runner } = currentRun()
  const state = testStateOf(test)
  // The fixtures of `aroundEach` hooks outlive this function.
  const mark = state.lifetime?.mark
  const cleanups: (() => unknown)[] = []
  await guard(test, () => runBody(test, suites, options, cleanups))
  if (test.result!.state === 'run') test.result!.state = 'pass'
  // What a failed body left pending adds nothing to its failure, and must not reach the next try.
  else for (const promise of test.promises?.splice(0) ?? []) promise.catch(() => {})

  if (runner.onTaskFinished) await guard(test, () => runner.onTaskFinished!(test))
  for (const suite of suites.toReversed()) {
    const hooks = hooksOf(test, suite, 'afterEach')
    if (hooks.length > 0) await timed(test, () => runAfterHooks(test, 'afterEach', hooks))
  }
  if (cleanups.length > 0) await unwind(test, cleanups)
  if (state.lifetime) await tearDownFixtures(test, state.lifetime.takeTeardowns(mark))
  await runHandlers(test)
}

/** Runs a test once, with its hooks and fixtures. The outcome is in `test.result`. */
export async function tryTest(test: Test, options: TryOptions): Promise<void> {
  const { runner } = currentRun()
  const state = testStateOf(test)
  const suites = ancestorsOf(test)
  const around = suites.flatMap(suite =>
    getHooks(suite).aroundEach.map(hook => (proceed: () => Promise<void>) => hook(proceed, test.context, suite)),
  )
  test.result!.state = 'run'
  // A retry must not begin with the signal that an earlier timeout aborted.
  const isRenewed = runner.config.dialect.renewsSignal && options.retry + options.repeats > 0
  if (isRenewed || state.controller?.signal.aborted) delete state.controller

  await runInside(test, around, () => runWithHooks(test, suites, options))
  if (state.lifetime) await tearDownFixtures(test, state.lifetime.takeTeardowns())
  state.lifetime = state.interrupt = undefined
  if (state.onFinished.length + state.onFailed.length > 0) await runHandlers(test)
  if (test.promises?.length) await guard(test, () => awaitLeftovers(test))
  if (runner.onAfterRetryTask) await guard(test, () => runner.onAfterRetryTask!(test, options))
}
