import { CANCELLED_NOTE, type CancelReason, type FileSpecification } from '../../model/events.js'
import { runDespiteErrors } from '../../model/run-despite-errors.js'
import type { File } from '../../model/task.js'
import { collectFile } from '../collect/collect-file.js'
import { takeWorkerTeardowns } from '../fixtures/provide.js'
import { reportCollected } from '../report.js'
import { currentRun, findRun } from '../state.js'
import { abortTest, markSkipped, SkipSignal, testStateOf } from '../test-state.js'
import type { VitestRunner } from '../types/runner.js'
import { runSuite } from './run-suite.js'

/** Evaluates files with a runner and reports their tasks, without running them. */
export async function collectTests(
  specifications: string[] | FileSpecification[],
  runner: VitestRunner,
): Promise<File[]> {
  currentRun().runner = runner
  const all = specifications.map(one => (typeof one === 'string' ? { filepath: one } : one))
  await runner.onBeforeCollect?.(all.map(({ filepath }) => filepath))
  const files: File[] = []
  for (const specification of all) files.push(await collectFile(specification))
  await runner.onCollected?.(files)
  files.forEach(reportCollected)
  return files
}

/** Evaluates files with a runner, and runs their tests. */
export async function startTests(
  specifications: string[] | FileSpecification[],
  runner: VitestRunner,
): Promise<File[]> {
  runner.onCleanupWorkerContext?.(tearDownWorkerFixtures)
  const files = await collectTests(specifications, runner)
  await runner.onBeforeRunFiles?.(files)
  for (const file of files) await runSuite(file)
  await runner.onAfterRunFiles?.(files)
  return files
}

/**
 * Starts no other test. Those that are running get their signal aborted and count as skipped, and their teardown still
 * runs.
 */
export function cancelRun(reason: CancelReason): void {
  const run = findRun()
  if (!run || run.isCancelled) return
  run.isCancelled = true
  run.runner.cancel?.(reason)
  for (const task of run.active) {
    if (task.type !== 'test' || task.result?.state !== 'run') continue
    const signal = new SkipSignal(CANCELLED_NOTE)
    markSkipped(task, signal.message)
    abortTest(task, signal)
    testStateOf(task).interrupt?.(signal)
  }
  for (const listener of run.cancelListeners) void Promise.resolve(reason).then(listener)
}

/** Runs every teardown, and then throws what they threw. */
export async function tearDownWorkerFixtures(): Promise<void> {
  const errors = await runDespiteErrors(takeWorkerTeardowns())
  if (errors.length > 0)
    throw errors.length === 1 ? errors[0] : new AggregateError(errors, 'Several worker fixtures failed to tear down.')
}
