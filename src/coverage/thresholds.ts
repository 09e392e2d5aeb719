import type { CoverageMap, Totals } from 'istanbul-lib-coverage'
import { relative } from 'pathe'
import type { CoverageMetric, GroupThresholds, MetricThresholds, Thresholds } from '../config/coverage-types.js'
import { isRecord } from '../config/kinds.js'
import type { Settings } from '../config/resolved-types.js'
import { matchesAny } from '../system/globs.js'

const METRICS: CoverageMetric[] = ['lines', 'functions', 'statements', 'branches']

/** One threshold, and what was reached overall or in each file. */
export interface Measurement {
  /** The glob that the threshold belongs to. The global ones have none. */
  glob: string | undefined
  /** Whether it stands in an object under `perFile`. */
  isUnderPerFile: boolean
  metric: CoverageMetric
  threshold: number
  reached: { file?: string; percent: number; uncovered: number }[]
}

function sum(totals: Totals[]): { percent: number; uncovered: number } {
  const [covered, total] = totals.reduce(([covered, total], one) => [covered + one.covered, total + one.total], [0, 0])
  // Rounded down as in Istanbul's reports.
  return { percent: total === 0 ? 100 : Math.floor((100_000 * covered) / total / 10) / 100, uncovered: total - covered }
}

function groupsOf(thresholds: Thresholds, inheritsPerFile: boolean): [glob: string | undefined, GroupThresholds][] {
  const inherited = inheritsPerFile && thresholds.perFile === true
  const globs = Object.entries(thresholds).filter(([key, value]) => key !== 'perFile' && isRecord(value))
  return [
    [undefined, thresholds],
    ...globs.map(([glob, own]): [string, GroupThresholds] => [glob, { ...own, perFile: own.perFile ?? inherited }]),
  ]
}

export function measure(
  coverageMap: CoverageMap,
  thresholds: Thresholds,
  { root, dialect }: Pick<Settings, 'root' | 'dialect'>,
): Measurement[] {
  const summaries = coverageMap.files().map(file => ({ file, summary: coverageMap.fileCoverageFor(file).toSummary() }))
  return groupsOf(thresholds, dialect.globThresholdsInheritPerFile).flatMap(([glob, group]) => {
    const files = summaries.filter(({ file }) => glob === undefined || matchesAny(file, [glob], root))
    const against = (limits: MetricThresholds, isUnderPerFile: boolean): Measurement[] =>
      METRICS.flatMap(metric => {
        const threshold = limits[100] ? 100 : limits[metric]
        if (threshold === undefined || files.length === 0) return []
        const reached =
          isUnderPerFile || group.perFile === true
            ? files.map(({ file, summary }) => ({ file: relative(root, file), ...sum([summary[metric]]) }))
            : [sum(files.map(({ summary }) => summary[metric]))]
        return { glob, isUnderPerFile, metric, threshold, reached }
      })
    return [...against(group, false), ...(isRecord(group.perFile) ? against(group.perFile, true) : [])]
  })
}

/** A message for each threshold that was missed. */
export function complaints(measurements: Measurement[]): string[] {
  return measurements.flatMap(({ glob, isUnderPerFile, metric, threshold, reached }) =>
    reached.flatMap(({ file, percent, uncovered }) => {
      const group = glob === undefined ? 'global' : `"${glob}"`
      const [scope, place] = [isUnderPerFile ? 'per-file' : group, file ? ` for ${file}` : '']
      if (threshold < 0)
        return uncovered > -threshold
          ? `ERROR: Uncovered ${metric} (${uncovered}) exceed ${scope} threshold (${-threshold})${place}`
          : []
      return percent < threshold
        ? `ERROR: Coverage for ${metric} (${percent}%) does not meet ${scope} threshold (${threshold}%)${place}`
        : []
    }),
  )
}

/** The stricter threshold that the run has met, if there is one. */
export function raised({ threshold, reached }: Measurement): number | undefined {
  const percent = reached.reduce((least, one) => Math.min(least, one.percent), 100)
  const uncovered = reached.reduce((most, one) => Math.max(most, one.uncovered), 0)
  if (threshold >= 0) return percent > threshold ? percent : undefined
  if (uncovered >= -threshold) return undefined
  // A threshold of minus zero would read as no percent at all.
  return uncovered === 0 ? 100 : -uncovered
}
