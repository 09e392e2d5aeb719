/** What a worker does otherwise for a file whose results nobody is shown. It writes no snapshot. */
export interface Experiment {
  /** The id of a test or suite that runs after all others. Nothing in its file is shuffled. */
  last?: string | undefined
  /** Whether it tells what the file has changed around it. */
  showsState?: boolean
  /** Whether it tells if the file uses its window. */
  watchesWindow?: boolean
  /** By the paths of files, what takes the place of their own environment. */
  environments?: Record<string, string>
}

/** What a worker saw in an experiment. */
export interface Observation {
  /** What differed from a new worker after the last test that ran. */
  stateAfterTests?: string[]
  /** The same after the whole file. */
  stateAfterFile?: string[]
  /** Set only if the file had a window. */
  usesWindow?: boolean
}
