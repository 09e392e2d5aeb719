import type { SerializedError } from './error.js'
import type { AsyncLeak } from './events.js'
import type { Recording } from './recording.js'
import type { SnapshotSummary } from './snapshot.js'
import type { File } from './task.js'

/** What the blob reports of some runs hold, as one. */
export interface StoredRuns {
  /** The files of every run, in the order that they began. */
  files: File[]
  /** What each of those files did. */
  recordings: Recording[]
  /** An error for each file that a run was asked for, and did not run to its end. */
  notRun: SerializedError[]
  /** Their unhandled errors. */
  errors: SerializedError[]
  /** What outlived the files. */
  leaks: AsyncLeak[]
  /** The coverage of each run. */
  coverages: unknown[]
  /** The snapshot counts of each run. */
  snapshots: SnapshotSummary[]
  /** The milliseconds that each run took. */
  executionTimes: number[]
}
