import type { Differences } from './differences.js'

/** How tests are declared and run. */
export interface TestBehaviours {
  /** What joins the names of suites and a test for `testNamePattern`. */
  nameSeparator: string
}

export const testDifferences: Differences<TestBehaviours> = {
  nameSeparator: [' ', ' > '],
}
