import { isFlaky, walkTasks } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'

/** How a file did in earlier runs. */
export interface CachedTestFileResult {
  /** Whether it has a failure that no later run has cleared. */
  failed: boolean
  /** The milliseconds that its last whole run took, with its imports and environment. */
  duration: number
  /** When its last whole run began, in milliseconds since the epoch. */
  lastRun?: number | undefined
  /** The full names of the tests that have failed. There is no list if something else failed, such as a hook. */
  failedTests?: string[] | undefined
}

/** The milliseconds that a file took, with its imports and environment. */
export function durationOf(file: File): number {
  const { environmentLoad = 0, setupDuration = 0, collectDuration = 0, result } = file
  return Math.round(environmentLoad + setupDuration + collectDuration + (result?.duration ?? 0))
}

function fullNameOf({ suite, name }: Task): string {
  return suite ? `${fullNameOf(suite)} > ${name}` : name
}

/** A run that only collects leaves its tests without a result. */
function isUnreached({ unreached, mode, result }: Task): boolean {
  return Boolean(unreached) || (mode === 'run' && result?.state !== 'pass' && result?.state !== 'fail')
}

/** What is known of a file after a run. A test that the run did not reach keeps its earlier failure. */
export function historyAfter(
  file: File,
  earlier: CachedTestFileResult | undefined,
  failOnFlaky = false,
): CachedTestFileResult {
  const tasks = walkTasks(file)
  const tests = tasks.filter(task => task.type === 'test')
  const unreached = new Set(tests.filter(isUnreached).map(fullNameOf))
  const isWhole = unreached.size === 0
  const failedNow = tests
    .filter(test => test.result?.state === 'fail' || (failOnFlaky && isFlaky(test)))
    .map(fullNameOf)
  const names = new Set([...(earlier?.failedTests ?? []).filter(name => unreached.has(name)), ...failedNow])
  const hasOtherFailure =
    tasks.some(task => task.type === 'suite' && task.result?.errors?.length) ||
    (file.result?.state === 'fail' && failedNow.length === 0) ||
    (!isWhole && earlier?.failed === true && !earlier.failedTests)
  return {
    failed: hasOtherFailure || names.size > 0,
    duration: isWhole || !earlier ? durationOf(file) : earlier.duration,
    lastRun: isWhole ? (file.result?.startTime ?? Date.now()) : earlier?.lastRun,
    failedTests: hasOtherFailure || names.size === 0 ? undefined : [...names],
  }
}
