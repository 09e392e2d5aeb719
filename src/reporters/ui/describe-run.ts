import type { CoverageMap } from 'istanbul-lib-coverage'
import type { TestModule } from '../../api/reported-tasks.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import {
  COVERAGE_METRICS,
  type CoverageCounts,
  type PageCoverage,
  type PageCoveredFile,
  type PageRun,
} from '../../model/results-page.js'
import { readIfThere } from '../../system/read-if-there.js'
import { describeError, shownPath } from './describe-error.js'

function describeCoveredFile(vitest: Vitest, map: CoverageMap, path: string): PageCoveredFile {
  const file = map.fileCoverageFor(path)
  const summary = file.toSummary()
  return {
    path: shownPath(vitest, path),
    counts: Object.fromEntries(
      COVERAGE_METRICS.map(metric => [metric, [summary[metric].covered, summary[metric].total]]),
    ) as CoverageCounts,
    source: readIfThere(path),
    hits: file.getLineCoverage(),
    partial: Object.entries(file.b)
      .filter(([, counts]) => counts.includes(0))
      .map(([key]) => file.branchMap[key].loc.start.line),
  }
}

/**
 * A custom provider may give anything, and then has only its own report. `linkTo` gives the address of that report's
 * folder.
 */
export function describeCoverage(
  vitest: Vitest,
  coverage: unknown,
  reason: TestRunEndReason,
  linkTo: (folder: string) => string,
): PageCoverage | null {
  if (!coverage) return null
  const map = coverage as CoverageMap
  const { htmlDir, reportOnFailure } = vitest.config.coverage
  return {
    files:
      typeof map.fileCoverageFor === 'function'
        ? map
            .files()
            .sort()
            .map(path => describeCoveredFile(vitest, map, path))
        : [],
    href: htmlDir && (reason === 'passed' || reportOnFailure) ? `${linkTo(htmlDir)}/index.html` : undefined,
  }
}

export function describeEndedRun(
  vitest: Vitest,
  modules: ReadonlyArray<TestModule>,
  reason: TestRunEndReason,
  startTime: number,
): PageRun {
  const { state } = vitest
  const errors = state.getUnhandledErrors().map(error => describeError(vitest, error))
  const status = reason === 'passed' && !vitest.verdict().ok ? 'failed' : reason
  const duration = state.blobs?.executionTimes.reduce((sum, time) => sum + time, 0) ?? Date.now() - startTime
  return { status, startTime, duration, errors, moduleIds: modules.map(module => module.id) }
}
