import type { Differences } from './differences.js'

/** How `expect` and snapshots behave. */
export interface AssertionBehaviours {
  /** Whether a `resolves`, `rejects` or `toMatchFileSnapshot` that nobody awaits fails its test, and not only warns. */
  failsUnawaitedAssertions: boolean
  /** Whether `toThrow('')` accepts any message, and not only an empty one. */
  emptyTextMatchesAnyError: boolean
  /** Whether `expect.poll` fails at its timeout even while an attempt is under way, and makes no last attempt then. */
  pollEndsAtDeadline: boolean
  /**
   * Whether `toContainEqual`, `toHaveProperty`, `toBeOneOf`, `toHaveReturnedWith` and their kin compare what sets, maps
   * and other iterables hold.
   */
  comparesIterablesEverywhere: boolean
  /** Whether chai's `returned(value)` is `toHaveReturnedWith(value)`, and not `toHaveReturned()`. */
  returnedComparesValue: boolean
  /** Whether an asymmetric matcher inside `toMatchObject` also accepts objects that have extra properties. */
  sharesSubsetRule: boolean
  /** Whether `toHaveProperty` on `null` or `undefined` throws an error that names the matcher. */
  explainsMissingSubject: boolean
  /** Whether a snapshot matcher inside `test.fails` is an error that fails the test. */
  refusesSnapshotsInFailingTests: boolean
  /** Whether `toMatchFileSnapshot` throws when it is aimed at the `.snap` file of its own test file. */
  refusesOwnSnapshotFile: boolean
  /** Whether a carriage return goes into a `.snap` file as `\r`, and not as a line break. */
  escapesCarriageReturns: boolean
}

export const assertionDifferences: Differences<AssertionBehaviours> = {
  failsUnawaitedAssertions: [false, true],
  emptyTextMatchesAnyError: [false, true],
  pollEndsAtDeadline: [false, true],
  comparesIterablesEverywhere: [false, true],
  returnedComparesValue: [false, true],
  sharesSubsetRule: [true, false],
  explainsMissingSubject: [false, true],
  refusesSnapshotsInFailingTests: [false, true],
  refusesOwnSnapshotFile: [false, true],
  escapesCarriageReturns: [false, true],
}
