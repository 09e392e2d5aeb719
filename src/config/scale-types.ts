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
}
