import type { CoverageMap, Totals } from 'istanbul-lib-coverage'
import { relative } from 'pathe'
import type { CoverageMetric, MetricThresholds, Thresholds } from '../config/coverage-types.js'
import { isRecord } from '../config/kinds.js'
import { matchesAny } from '../system/globs.js'

const METRICS: CoverageMetric[] = ['lines', 'functions', 'statements', 'branches']

/** One threshold, and what was reached overall or in each file. */
export interface Measurement {
  /** The glob that the threshold belongs to. The global ones have none. */
  glob: string | undefined
  metric: CoverageMetric
  threshold: number
  reached: { file?: string; percent: number; uncovered: number }[]
}

function sum(totals: Totals[]): { percent: number; uncovered: number } {
  const [covered, total] = totals.reduce(([covered, total], one) => [covered + one.covered, total + one.total], [0, 0])
  // Rounded down as in Istanbul's reports.
  return { percent: total === 0 ? 100 : Math.floor((100_000 * covered) / total / 10) / 100, uncovered: total - covered }
}

export function measure(coverageMap: CoverageMap, thresholds: Thresholds, root: string): Measurement[] {
  const summaries = coverageMap.files().map(file => ({ file, summary: coverageMap.fileCoverageFor(file).toSummary() }))
  const groups = [[undefined, thresholds], ...Object.entries(thresholds).filter(([, value]) => isRecord(value))] as [
    string | undefined,
    MetricThresholds,
  ][]
  return groups.flatMap(([glob, limits]) => {
    const files = summaries.filter(({ file }) => glob === undefined || matchesAny(file, [glob], root))
    return METRICS.flatMap(metric => {
      const threshold = limits[100] ? 100 : limits[metric]
      const reached = thresholds.perFile
        ? files.map(({ file, summary }) => ({ file: relative(root, file), ...sum([summary[metric]]) }))
        : [sum(files.map(({ summary }) => summary[metric]))]
      return threshold === undefined || files.length === 0 ? [] : [{ glob, metric, threshold, reached }]
    })
  })
}

/** A message for each threshold that was missed. */
export function complaints(measurements: Measurement[]): string[] {
  return measurements.flatMap(({ glob, metric, threshold, reached }) =>
    reached.flatMap(({ file, percent, uncovered }) => {
      const [scope, place] = [glob === undefined ? 'global' : `"${glob}"`, file ? ` for ${file}` : '']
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
