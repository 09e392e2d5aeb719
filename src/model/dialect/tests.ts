import type { Differences } from './differences.js'

/** How tests are declared and run. */
export interface TestBehaviours {
  /** What joins the names of suites and a test for `testNamePattern`. */
  nameSeparator: string
  /** Whether the option `sequential: true` takes a test or suite out of a concurrent suite, as `concurrent: false` does. */
  readsSequentialOption: boolean
  /**
   * How `each` and `for` print a value in a title. `chai` quotes strings, writes `Map{ 1 => 2 }` and cuts at
   * `chaiConfig.truncateThreshold`. `pretty-format` leaves a string of `$name` bare, writes `Map { 1 => 2 }` and cuts at
   * `taskTitleValueFormatTruncate`.
   */
  titleValueStyle: 'chai' | 'pretty-format'
  /** Whether a `$name` in a title may have letters outside ASCII, as in `$größe`. */
  readsUnicodePlaceholders: boolean
  /** Whether `test.fails` inverts each retry and repeat by itself, and not the result of all of them together. */
  invertsEachAttempt: boolean
  /** Whether `skipIf(false)` and `runIf(true)` undo a `skip` or a condition that comes earlier in the chain. */
  lastConditionDecides: boolean
  /** Whether an option that a test gets from a tag wins over the one that it inherits from its suite. */
  tagOptionsBeatSuites: boolean
  /** Whether every retry and repeat gets a new `context.signal`, and not only one that follows a timeout. */
  renewsSignal: boolean
  /** The `name` of the error of a test that times out. */
  testTimeoutName: string
  /** The `name` of the error of a hook that times out. */
  hookTimeoutName: string
  /** Whether, with `sequence.hooks: 'parallel'`, a failed hook waits for the others, so that each error is reported. */
  awaitsAllParallelHooks: boolean
  /** The lowest value of `VITEST_WORKER_ID`. */
  firstWorkerId: number
  /** Whether the error for a call of `process.exit` names the test file. */
  namesFileOnExit: boolean
}

export const testDifferences: Differences<TestBehaviours> = {
  nameSeparator: [' ', ' > '],
  readsSequentialOption: [true, false],
  titleValueStyle: ['chai', 'pretty-format'],
  readsUnicodePlaceholders: [false, true],
  invertsEachAttempt: [false, true],
  lastConditionDecides: [false, true],
  tagOptionsBeatSuites: [false, true],
  renewsSignal: [false, true],
  testTimeoutName: ['Error', 'TestTimeoutError'],
  hookTimeoutName: ['Error', 'HookTimeoutError'],
  awaitsAllParallelHooks: [false, true],
  firstWorkerId: [0, 1],
  namesFileOnExit: [false, true],
}
