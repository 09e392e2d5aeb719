import type { Differences } from './differences.js'

/** Which files coverage reports, and how it judges them. */
export interface CoverageBehaviours {
  /**
   * Whether the patterns of `coverage.include` and `coverage.exclude` match only from the root, where one without a
   * wildcard names a file or a folder. Otherwise a pattern matches loaded files at any depth, and any may name a folder.
   */
  anchorsCoverageGlobs: boolean
  /** Whether the thresholds under a glob take the outer `perFile: true` when they have no `perFile` of their own. */
  globThresholdsInheritPerFile: boolean
  /** Whether a run fails at once while another process collects coverage in the same `coverage.reportsDirectory`. */
  locksCoverageReports: boolean
}

export const coverageDifferences: Differences<CoverageBehaviours> = {
  anchorsCoverageGlobs: [false, true],
  globThresholdsInheritPerFile: [true, false],
  locksCoverageReports: [false, true],
}
