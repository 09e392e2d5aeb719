import type { TestArtifact } from '../model/artifact.js'
import type { Awaitable } from '../model/basic-types.js'
import { outsideRunError } from '../model/error.js'
import type { CancelReason, RunEvent } from '../model/events.js'
import type { TagsFilter } from '../model/tag-expression.js'
import type { Task, Test } from '../model/task.js'
import type { Limiter } from './run/limiter.js'
import type { VitestRunner } from './types/runner.js'

/** What the runner needs from the world outside the test file. */
export interface RunnerHost {
  emit: (event: RunEvent) => void
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  beginAttempt: (attempt: { taskId: string; kind: 'test' | 'hook'; timeout: number }) => Awaitable<() => void>
  followTask: (<T>(task: Task, work: () => T) => T) | undefined
  /** The bytes in use, if results are to show them. */
  heapUsed: () => number | undefined
  /** Called after a failed test has been reported. The run waits for it, so it can be cancelled in time. */
  testFailed: () => Promise<void>
  readSource: (filepath: string) => Promise<string | null>
  /** What stack frames call a test file, which may have been named through a link. */
  realPathOf: (filepath: string) => string
}

/** The run of one or more files. */
export interface Run {
  runner: VitestRunner
  host: RunnerHost
  /** Bounds the tests and suite hooks that are under way at once. */
  limiter?: Limiter
  tagsFilter?: TagsFilter | undefined
  /** See `FileSpecification`. */
  retriesUsed?: number | undefined
  isCancelled: boolean
  cancelListeners: Set<(reason: CancelReason) => unknown>
  /** The tasks that have started and not ended, the latest to act last. */
  active: Task[]
}

let run: Run | undefined

export function beginRun(runner: VitestRunner, host: RunnerHost): void {
  run = { runner, host, isCancelled: false, cancelListeners: new Set(), active: [] }
}

export function findRun(): Run | undefined {
  return run
}

export function currentRun(): Run {
  if (run) return run
  throw outsideRunError()
}

/** Adds a listener for the cancellation of this run, and gives a function that removes it. */
export function onRunCancelled(listener: (reason: CancelReason) => unknown): () => void {
  const { cancelListeners } = currentRun()
  cancelListeners.add(listener)
  return () => void cancelListeners.delete(listener)
}

export function leaveTask(task: Task): void {
  const { active } = currentRun()
  const index = active.lastIndexOf(task)
  if (index !== -1) active.splice(index, 1)
}

export function enterTask(task: Task): void {
  leaveTask(task)
  currentRun().active.push(task)
}

/** The test, suite or file that acted last and has not ended. */
export function getCurrentTask(): Task | undefined {
  return run?.active.at(-1)
}

/** The test that is running. Among concurrent tests, it is the one that last began a hook or its body. */
export function getCurrentTest<T extends Test | undefined>(): T {
  return run?.active.findLast(task => task.type === 'test') as T
}
