import type { SnapshotEnvironment, SnapshotUpdateState } from '../../model/snapshot.js'
import type { FormatOptions } from '../../text/print.js'
import type { InlineSnapshot } from './inline.js'

/** How the snapshots of a file are kept. */
export interface SnapshotStateOptions {
  /** Which snapshots may be written. */
  updateSnapshot: SnapshotUpdateState
  /** Where they are kept. */
  snapshotEnvironment: SnapshotEnvironment
  /** Whether a diff shows unchanged lines too. */
  expand?: boolean
  /** How values are printed. */
  snapshotFormat?: FormatOptions
  /** Each version of a file that has been loaded. An inline snapshot is written only over the text that ran. */
  textsThatRan?: (file: string) => string[]
}

/** A snapshot that has a file to itself. */
export interface RawSnapshotInfo {
  /** The file's path. */
  file: string
  /** What the file holds, if it exists. */
  content?: string
}

/** How a captured value compares with a snapshot in a language of its own. */
export interface DomainMatchResult {
  /** Whether the value fits the snapshot. */
  pass: boolean
  /** Why it does not. */
  message?: string
  /** The captured value, written with the snapshot's patterns where they still hold. An update stores this. */
  resolved?: string
  /** The snapshot as a diff should show it. */
  expected?: string
}

/** A snapshot language of its own, in which a snapshot can be a pattern. */
export interface DomainSnapshotAdapter<Captured = unknown, Expected = unknown> {
  /** The language's name. */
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
  /** The id of the test. */
  testId: string
  /** The test's full name, which starts the key. */
  testName: string
  /** The value to compare. */
  received: unknown
  /** The key, if it is not the test's next one. */
  key?: string
  /** Whether the snapshot is in the test's source. */
  isInline: boolean
  /** The text that is there now. */
  inlineSnapshot?: string
  /** Its stack tells where an inline snapshot goes. */
  error?: Error
  /** Set if the snapshot has a file to itself. */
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
  /** Whether the value matched, or was stored. */
  pass: boolean
  /** The snapshot's key in its file. */
  key: string
  /** Which of the test's snapshots it is, from 1. */
  count: number
  /** The printed value. */
  actual: string
  /** The stored text, if there is one. */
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
