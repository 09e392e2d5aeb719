/** The options that spread a run over many machines. */
export interface ScaleOptions {
  /** A file of recorded durations, by which shards are cut and files are ordered. */
  durations?: string
  /** Writes the durations of this run, or of the merged reports, to that file. */
  updateDurations?: boolean
  /** The URL of a Redis through which agents run the files. */
  queue?: string
  /** Agents serve only the runs that have the same name. */
  queueName?: string
  /** Milliseconds that a run goes on without Redis, or without an agent. The default is 60,000. */
  queueTimeout?: number
  /** How often a file is started before it fails, if its agent dies each time. The default is 3. */
  queueAttempts?: number
  /** Replays the files that passed, while nothing that they used has changed. */
  incremental?: boolean | IncrementalOptions
  /** Runs only the test files that failed in their last run, or whose inputs have changed since. */
  sinceLastRun?: boolean
}

/** How a run replays the files whose inputs are unchanged. */
export interface IncrementalOptions {
  /** Whether it does. The other options do not turn it on. */
  enabled?: boolean
  /** The folder of the records, which checkouts and machines can share. By default it is in Vite's `cacheDir`. */
  dir?: string
  /** Megabytes of records past which the oldest are removed. The default is 500. */
  maxSize?: number
  /** The share of the replayable files that run anyway, from 0 to 1. One that differs from its record fails. */
  verify?: number
  /** Globs of further files that every test file depends on, from the root. */
  inputs?: string[]
  /** Globs of test files that always run, from the root. */
  exclude?: string[]
}
