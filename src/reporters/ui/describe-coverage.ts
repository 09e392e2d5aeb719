import type { CoverageMap, FileCoverage, Range } from 'istanbul-lib-coverage'
import type { TestCase, TestModule } from '../../api/reported-tasks.js'
import type { Vitest } from '../../api/vitest.js'
import { remember } from '../../model/remember.js'
import {
  COVERAGE_METRICS,
  type CoverageCounts,
  type PageCoverage,
  type PageCoveredFile,
} from '../../model/results-page.js'
import { walkTasks } from '../../model/task-tree.js'
import { readIfThere } from '../../system/read-if-there.js'
import { shownPath } from './describe-error.js'

/** The statements, functions and branches that never ran. */
function missedRanges({ statementMap, s, fnMap, f, branchMap, b }: FileCoverage): Range[] {
  // Each arm of an `if` has the range of the whole statement, and holds statements that tell more.
  const branches = Object.entries(branchMap).filter(([, { type }]) => type !== 'if')
  return [
    ...Object.entries(statementMap).flatMap(([key, range]) => (s[key] === 0 ? [range] : [])),
    ...Object.entries(fnMap).flatMap(([key, { loc }]) => (f[key] === 0 ? [loc] : [])),
    ...branches.flatMap(([key, { locations }]) => locations.filter((_, arm) => b[key][arm] === 0)),
  ]
}

function piecesOf({ start, end }: Range, lines: string[]): PageCoveredFile['missed'] {
  const pieces: PageCoveredFile['missed'] = []
  for (let line = start.line; line <= Math.min(end.line, lines.length); line++) {
    const text = lines[line - 1] ?? ''
    const from = Math.max(line === start.line ? start.column : 0, text.search(/\S/))
    // A range that ends with its line has no column.
    const to = Math.min(line === end.line ? (end.column ?? Infinity) : Infinity, text.length)
    if (from < to) pieces.push([line, from, to])
  }
  return pieces
}

function describeCoveredFile(vitest: Vitest, map: CoverageMap, path: string): PageCoveredFile {
  const file = map.fileCoverageFor(path)
  const summary = file.toSummary()
  const source = readIfThere(path)
  const lines = source.split(/\r?\n/)
  const counts = COVERAGE_METRICS.map(metric => [metric, [summary[metric].covered, summary[metric].total]])
  const partlyTaken = Object.keys(file.b).filter(key => file.b[key].includes(0))
  return {
    path: shownPath(vitest, path),
    counts: Object.fromEntries(counts) as CoverageCounts,
    source,
    hits: file.getLineCoverage(),
    partial: partlyTaken.map(key => file.branchMap[key].loc.start.line),
    missed: missedRanges(file).flatMap(range => piecesOf(range, lines)),
  }
}

/** `numbers` gets each test that has none yet. */
function testsOfLines(vitest: Vitest, path: string, numbers: Map<string, number>): PageCoveredFile['ranBy'] {
  const linesOf = new Map<readonly TestCase[], number[]>()
  for (const [line, tests] of vitest.getTestsByLine(path)) remember(linesOf, tests, () => []).push(line)
  return [...linesOf].map(([tests, lines]) => [lines, tests.map(({ id }) => remember(numbers, id, () => numbers.size))])
}

function ranOnlySome(vitest: Vitest, modules: ReadonlyArray<TestModule>): boolean {
  const ran = new Set(modules.map(({ id }) => id))
  const lacksFiles =
    vitest.outcome()?.reason === 'interrupted' || vitest.getStandingModules().some(({ id }) => !ran.has(id))
  return lacksFiles || modules.some(({ task }) => walkTasks(task).some(({ unreached }) => unreached === 'filtered'))
}

/** The folder of the provider's HTML report, if it is written for this run. */
export function providerReportOf(vitest: Vitest, modules: ReadonlyArray<TestModule>): string | undefined {
  const { htmlDir, reportOnFailure } = vitest.config.coverage
  const hasPassed = vitest.outcome()?.reason !== 'interrupted' && modules.every(module => module.ok())
  return hasPassed || reportOnFailure || vitest.state.blobs ? htmlDir : undefined
}

/** A custom provider may give anything, and then has only its own report, whose address is `href`. */
export function describeCoverage(
  vitest: Vitest,
  coverage: unknown,
  modules: ReadonlyArray<TestModule>,
  href: string | undefined,
): PageCoverage | undefined {
  if (!coverage) return undefined
  const map = coverage as CoverageMap
  const paths = typeof map.fileCoverageFor === 'function' ? map.files().sort() : []
  const numbers = vitest.config.coverage.perTest ? new Map<string, number>() : undefined
  const files = paths.map(path => ({
    ...describeCoveredFile(vitest, map, path),
    ranBy: numbers && testsOfLines(vitest, path, numbers),
  }))
  return {
    href,
    files,
    testIds: numbers && [...numbers.keys()],
    isPartial: (vitest.config.coverage.cleanOnRerun && ranOnlySome(vitest, modules)) || undefined,
  }
}
