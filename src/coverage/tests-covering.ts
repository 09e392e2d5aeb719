import type { CoverageMap } from 'istanbul-lib-coverage'
import type { TaskStore } from '../engine/task-store.js'
import { relativePath } from '../model/relative-path.js'
import { remember } from '../model/remember.js'
import { walkTests } from '../model/task-tree.js'
import type { File, Test } from '../model/task.js'

/**
 * The tests that ran each line of a source. Lines with the same tests share one list. `coverage` is the sum of the
 * latest run.
 */
export function testsByLine(path: string, state: TaskStore, coverage: CoverageMap | undefined): Map<number, Test[]> {
  const idsByLine = new Map<number, string[]>()
  for (const file of state.getFiles().sort((a, b) => (a.filepath < b.filepath ? -1 : 1))) {
    const relative = relativePath(state.projectOf(file)!.config.root, path)
    const rows = file.coveredLines?.filter(row => row[1] === relative) ?? []
    if (rows.length === 0) rows.push([[''], relative, unprobedLines(file, path, coverage)])
    for (const [tasks, , lines] of rows) {
      const ids = tasks.map(task => file.id + task)
      for (const line of lines) remember(idsByLine, line, () => []).push(...ids)
    }
  }
  const lists = new Map<string, Test[]>()
  const testsOf = (ids: string[]): Test[] => {
    const tasks = ids.flatMap(id => state.idMap.get(id) ?? [])
    return [...new Set(tasks.flatMap(walkTests))].filter(({ result }) => result?.duration !== undefined)
  }
  return new Map([...idsByLine].map(([line, ids]) => [line, remember(lists, ids.join(), () => testsOf(ids))]))
}

/** Of a module that Node's rules or a browser loaded, only the sum over all tests is known. */
function unprobedLines(file: File, path: string, coverage: CoverageMap | undefined): number[] {
  const loaded = file.importDurations?.[path]
  const isUnprobed = loaded && (loaded.external || !file.coveredLines)
  if (!isUnprobed || !coverage?.data?.[path]) return []
  const counts = Object.entries(coverage.fileCoverageFor(path).getLineCoverage())
  return counts.flatMap(([line, count]) => (count > 0 ? Number(line) : []))
}
