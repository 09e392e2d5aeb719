/** Why a test failed. */
export type FailureCause =
  /** It fails by itself, in a fresh worker. */
  | 'fails-alone'
  /** It passes alone, and fails after certain tests or files. */
  | 'polluted'
  /** It fails alone, and passes after certain tests. */
  | 'depends'
  /** The same conditions give both results. */
  | 'flaky'
  /** It fails only in a reused worker, which is a fault of Tutti's. */
  | 'warm-only'
  /** It did not fail again. */
  | 'not-reproduced'

/** A test, a suite or a whole file. */
export interface TestPlace {
  /** The file's path from the root. */
  file: string
  /** The names of its suites and its own, joined by ` > `. It is `null` for the file itself. */
  name: string | null
  /** The name of its project, if that has one. */
  project?: string
}

/** Runs under the same conditions. */
export interface Trial {
  /** Such as `alone` or `after 12 files in one worker`. */
  conditions: string
  /** How often it ran so. */
  runs: number
  /** How many of those runs failed. */
  failures: number
}

/** What experiments have shown of one failure. */
export interface Explanation extends TestPlace {
  /** The first line of the error that it had in the last run. */
  message: string
  /** Why it failed. */
  cause: FailureCause
  /** The fewest tests or files that change its result. */
  by: TestPlace[]
  /** What they leave in globals, built-in modules and variables, such as `globalThis.user = 'ann'`. */
  state: string[]
  /** How often it ran under the conditions that `rerun` repeats. */
  runs: number
  /** How many of those runs failed. */
  failures: number
  /** What was tried, without the steps of the search for `by`. */
  tried: Trial[]
  /** How many experiments it took, with those steps. One may repeat a test many times. */
  experiments: number
  /** What else to know, such as the way out. */
  note?: string
  /** The shell command that repeats the failure. */
  rerun: string
  /** It is `false` if the search ended early. The cause is then the best so far, and `by` may be too long. */
  complete: boolean
}

/** What `explain` has found. */
export interface ExplainResult {
  /** One for each failed test, suite or file. */
  explanations: Explanation[]
  /** The messages of failures that belong to no file, such as those of a global setup or a threshold. */
  otherFailures: string[]
  /** Whether it has finished, has run out of time, or was cancelled. */
  reason: 'finished' | 'timeout' | 'cancelled'
}

/** How far a diagnosis has come. */
export interface DiagnosisProgress {
  /** How many of its steps are done. */
  done: number
  /** How many there are, as far as is known. */
  total: number
  /** What it does now. */
  activity: string
}

/** What `explain` and `doctor` take. */
export interface DiagnosisOptions {
  /** Pieces of the paths of test files. */
  filters?: readonly string[]
  /** Milliseconds after which it stops experimenting, and gives what it has. `0` means no limit. */
  budget?: number
  /** Cancels it. Its promise still resolves. */
  signal?: AbortSignal
  /** Hears of each experiment as it starts. */
  onProgress?: (progress: DiagnosisProgress) => void
}
