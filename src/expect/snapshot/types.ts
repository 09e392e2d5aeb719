import type { SnapshotEnvironment, SnapshotUpdateState } from '../../model/snapshot.js'
import type { FormatOptions } from '../../text/print.js'
import type { InlineSnapshot } from './inline.js'

/** How the snapshots of a file are kept. */
export interface SnapshotStateOptions {
  updateSnapshot: SnapshotUpdateState
  snapshotEnvironment: SnapshotEnvironment
  /** Whether a diff shows unchanged lines too. */
  expand?: boolean
  snapshotFormat?: FormatOptions
}

/** A snapshot that has a file to itself. */
export interface RawSnapshotInfo {
  file: string
  /** What the file holds, if it exists. */
  content?: string
}

/** How a captured value compares with a snapshot in a language of its own. */
export interface DomainMatchResult {
  pass: boolean
  message?: string
  /** The captured value, written with the snapshot's patterns where they still hold. An update stores this. */
  resolved?: string
  /** The snapshot as a diff should show it. */
  expected?: string
}

/** A snapshot language of its own, in which a snapshot can be a pattern. */
export interface DomainSnapshotAdapter<Captured = unknown, Expected = unknown> {
  name: string
  /** Takes what matters from the received value. */
  capture: (received: unknown) => Captured
  /** Writes that as a snapshot. */
  render: (captured: Captured) => string
  /** Reads a stored snapshot. */
  parseExpected: (input: string) => Expected
  /** Compares the two. */
  match: (captured: Captured, expected: Expected) => DomainMatchResult
}

/** One comparison with a snapshot. */
export interface SnapshotMatchOptions {
  testId: string
  testName: string
  received: unknown
  /** The key, if it is not the test's next one. */
  key?: string
  isInline: boolean
  inlineSnapshot?: string
  /** Its stack tells where an inline snapshot goes. */
  error?: Error
  rawSnapshot?: RawSnapshotInfo
  /** The matcher whose call holds the inline snapshot. */
  assertionName?: string
  /** Which argument of that call it is. */
  argument?: InlineSnapshot['argument']
  /** Decides in place of a comparison of the texts. */
  compare?: (expected: string) => DomainMatchResult
}

/** The outcome of a comparison with a snapshot. */
export interface SnapshotReturnOptions {
  pass: boolean
  key: string
  count: number
  actual: string
  expected?: string
}

/** A value to compare with a snapshot of a test. */
export interface AssertOptions extends Partial<Omit<SnapshotMatchOptions, 'testName' | 'key'>> {
  /** The test file. */
  filepath: string
  /** The test's full name. */
  name: string
  /** A hint, which becomes part of the key. */
  message?: string
  /** Matchers for the properties that differ from run to run. */
  properties?: object
}

/** The outcome of a comparison, in the form that a matcher returns. */
export interface MatchResult {
  pass: boolean
  message: () => string
  actual?: unknown
  expected?: unknown
}
