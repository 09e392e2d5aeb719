/** What a piece of advice is about. Later releases may add kinds. */
export type AdviceKind =
  /** A module that passes on the exports of others, and so loads more than its importers use. */
  | 'barrel'
  /** A package or a source that is slow to load. */
  | 'import'
  /** Slow hooks. */
  | 'hook'
  /** Files that get a window and never touch the DOM. */
  | 'window'
  /** Files whose workers have to be replaced. */
  | 'retirement'
  /** Plugins that keep transforms out of the cache. */
  | 'plugin'
  /** Files that incremental runs could replay, or cannot. */
  | 'incremental'
  /** An option under which the suite is faster. */
  | 'config'

/** One way to make a suite faster. */
export interface Advice {
  /** What it is about. */
  kind: AdviceKind
  /** The module, package, hook, plugin, reason or option. */
  subject: string
  /** What takes the time. */
  finding: string
  /** What to do about it. */
  action: string
  /** The milliseconds by which a whole run would be shorter. The savings of different rows overlap. */
  saving: number
  /** Whether the saving was measured by trying it, is worked out from timings, or is all that the subject costs. */
  basis: 'measured' | 'estimated' | 'at-most'
  /** The files to change or to look at, from the root. */
  files: string[]
}

/** A change under which the whole suite was timed. */
export interface TimedChange {
  /** Such as `pool: 'threads'`. */
  change: string
  /** The median of its runs, in milliseconds. */
  duration: number
  /** Whether the same tests passed each time. */
  passes: boolean
}

/** Where the time of a suite goes, and what to do about it. Times are in milliseconds. */
export interface DoctorReport {
  /** How many test files it is about. */
  files: number
  /** How many of them run at once. */
  workers: number
  /** How long they take, without the start of the command. */
  duration: number
  /** The time of each phase, added up over all files. */
  phases: Record<'worker' | 'environment' | 'setup' | 'import' | 'tests', number>
  /** The largest saving comes first, and those that are only bounds come last. */
  advice: Advice[]
  /** What was tried. */
  changes: TimedChange[]
  /** The files that failed. If there are any, no change is tried. */
  failedFiles: string[]
  /** How `doctor` ended. It is `estimate` for a report that rests on earlier runs alone. */
  reason: 'finished' | 'timeout' | 'cancelled' | 'estimate'
}
