import type { ResolvedCoverageOptions } from '../config/coverage-types.js'
import type { AfterSuiteRunMeta } from '../model/events.js'

/** The options of coverage that a run on other machines takes from the machine that asked for it. */
const COVERAGE_OPTIONS = [
  'enabled',
  'provider',
  'include',
  'exclude',
  'allowExternal',
  'ignoreClassMethods',
  'autoAttachSubprocess',
] as const

export type SharedCoverageOptions = Pick<ResolvedCoverageOptions, (typeof COVERAGE_OPTIONS)[number]>

export function sharedCoverageOptions(options: ResolvedCoverageOptions): SharedCoverageOptions {
  return Object.fromEntries(COVERAGE_OPTIONS.map(name => [name, options[name]])) as SharedCoverageOptions
}

/** The counts of one script. `subject`, which gives them their meaning, is sent once in a run. */
export interface CoverageShare {
  key: string
  counts: unknown
  subject?: unknown
}

/** The side that runs files for another machine. */
export interface CoverageSource {
  /** Takes on the run's options until `close`. It never cleans or reports. */
  open(options: SharedCoverageOptions): Promise<void>
  /** Gives `undefined` for data that travels as it is. The shares must be sent before the next call. */
  share(meta: AfterSuiteRunMeta): CoverageShare[] | undefined
  close(): void
}

/** How paths of another machine become those of this one. */
export interface PathRules {
  move: <Text extends string | undefined>(text: Text) => Text
  /** Whether a moved path may be reported. */
  isOurs: (path: string) => boolean
}

/** The side that asked for the run. */
export interface CoverageTarget {
  /** Also for a result that is dropped, since later ones count on its scripts. */
  learn(agent: string, shares: CoverageShare[], paths: PathRules): void
  add(agent: string, shares: CoverageShare[]): void
}
