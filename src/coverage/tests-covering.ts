import type { CoverageMap } from 'istanbul-lib-coverage'
import type { TaskStore } from '../engine/task-store.js'
import { relativePath } from '../model/relative-path.js'
import { remember } from '../model/remember.js'
import { walkTests } from '../model/task-tree.js'
import type { File, Test } from '../model/task.js'

/** The tests that ran each line of a source. `coverage` is the sum of the latest run. */
export function testsByLine(path: string, state: TaskStore, coverage: CoverageMap | undefined): Map<number, Test[]> {
  const found = new Map<number, Test[]>()
  for (const file of state.getFiles().sort((a, b) => (a.filepath < b.filepath ? -1 : 1))) {
    const { root } = state.projectOf(file)!.config
    for (const [line, tests] of linesIn(file, root, path, coverage)) remember(found, line, () => []).push(...tests)
  }
  return found
}

/** The same for the tests of one file. `root` is that of its project. */
function linesIn(file: File, root: string, path: string, coverage: CoverageMap | undefined): Map<number, Test[]> {
  const relative = relativePath(root, path)
  const ran = walkTests(file).filter(({ result }) => result?.duration !== undefined)
  const rows = file.coveredLines?.filter(row => row[1] === relative) ?? []
  if (rows.length === 0) return new Map(unprobedLines(file, path, coverage).map(line => [line, ran]))
  const found = new Map<number, Set<Test>>()
  for (const [tasks, , lines] of rows) {
    const tests = ran.filter(({ id }) => tasks.some(task => `${id}_`.startsWith(`${file.id}${task}_`)))
    for (const line of lines) found.set(line, new Set([...(found.get(line) ?? []), ...tests]))
  }
  return new Map([...found].map(([line, tests]) => [line, ran.filter(test => tests.has(test))]))
}

/** Of a module that Node's rules or a browser loaded, only the sum over all tests is known. */
function unprobedLines(file: File, path: string, coverage: CoverageMap | undefined): number[] {
  const loaded = file.importDurations?.[path]
  const isUnprobed = loaded && (loaded.external || !file.coveredLines)
  if (!isUnprobed || !coverage?.data?.[path]) return []
  const counts = Object.entries(coverage.fileCoverageFor(path).getLineCoverage())
  return counts.flatMap(([line, count]) => (count > 0 ? Number(line) : []))
}
