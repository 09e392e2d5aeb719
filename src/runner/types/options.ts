import type { Awaitable } from '../../model/basic-types.js'
import type { TestContext } from '../../model/context.js'
import type { TestOptions } from '../../model/serialized-config.js'
import type { FixtureSet } from '../fixtures/fixture-set.js'

export type { TestOptions }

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
