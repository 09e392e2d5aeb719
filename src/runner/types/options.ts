import type { Awaitable } from '../../model/basic-types.js'
import type { TestContext } from '../../model/context.js'
import type { TagName } from '../../model/serialized-config.js'
import type { Retry, TaskMeta } from '../../model/task.js'
import type { FixtureSet } from '../fixtures/fixture-set.js'

/** The options of a test. */
export interface TestOptions {
  /** In milliseconds. `0` means no limit. */
  timeout?: number
  /** How often the test runs again after a failure. */
  retry?: Retry
  /** How often the test runs again whatever its result. */
  repeats?: number
  /** Runs the test together with its concurrent neighbours. */
  concurrent?: boolean
  /** Runs the test alone, even in a concurrent suite. */
  sequential?: boolean
  /** Leaves the test out. */
  skip?: boolean
  /** Leaves out the tests of this file that are not marked so. */
  only?: boolean
  /** Marks the test as not written yet. */
  todo?: boolean
  /** Expects the test to fail. */
  fails?: boolean
  /** Labels for `--tags-filter`. The config declares them, and may give them options. */
  tags?: TagName | TagName[]
  /** Data for reporters. */
  meta?: Partial<TaskMeta>
}

/** The options of a suite. Its tests inherit them. */
export interface SuiteOptions extends TestOptions {
  /** Runs the suite's tasks in a random order. */
  shuffle?: boolean
}

/** The options of `getCurrentSuite().task`. */
export interface TaskCustomOptions extends TestOptions {
  /** Whether the task is a row of a table. */
  each?: boolean
  /** The fixtures of the `test` function that declares it. */
  fixtures?: FixtureSet
  /** The body. */
  handler?: (context: TestContext) => Awaitable<void>
}
