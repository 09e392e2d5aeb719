import type { Awaitable } from '../model/basic-types.js'
import { remember } from '../model/remember.js'
import { createSideTable } from '../model/side-table.js'
import type { Suite, Task, Test } from '../model/task.js'
import type { SuiteHooks } from './types/hooks.js'

// Kept beside the tasks, so that a task holds no function.
const bodies = createSideTable<object, () => Awaitable<void>>()
const hooks = createSideTable<Suite, SuiteHooks>()

/** The body of a test, with its fixtures and its timeout. */
export function getFn<T = Test>(test: T): () => Awaitable<void> {
  return bodies.get(test as object)!
}

/** Replaces the body of a test. */
export function setFn(test: Test, body: () => Awaitable<void>): void {
  bodies.set(test, body)
}

export function createHooks(): SuiteHooks {
  return { beforeAll: [], afterAll: [], aroundAll: [], beforeEach: [], afterEach: [], aroundEach: [] }
}

/** The hooks of a suite or file. */
export function getHooks(suite: Suite): SuiteHooks {
  return remember(hooks, suite, createHooks)
}

/** Replaces the hooks of a suite or file. */
export function setHooks(suite: Suite, replacement: SuiteHooks): void {
  hooks.set(suite, replacement)
}

/** The file and the suites around a task, outermost first. */
export function ancestorsOf(task: Task): Suite[] {
  const suites: Suite[] = []
  for (let suite = task.suite; suite; suite = suite.suite) suites.push(suite)
  if (task !== task.file) suites.push(task.file)
  return suites.reverse()
}
