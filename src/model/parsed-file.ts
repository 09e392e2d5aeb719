import type { SerializedConfig } from './serialized-config.js'
import type { TestSpecificationOptions } from './specification.js'
import { walkTasks } from './task-tree.js'
import type { File, Task, Test } from './task.js'

/** A line and a column, both from 1. */
export interface Place {
  line: number
  column: number
}

/** The first and last character of the call that declares a task. */
export interface Extent {
  start: Place
  end: Place
}

/** A file's tasks, and where each stands in its text. */
export interface ParsedFile {
  file: File
  extents: Map<Task, Extent>
}

/** What selects among the tasks of a file that is parsed. */
export interface ParseTerms {
  config: SerializedConfig
  filters: TestSpecificationOptions
}

/** The files that were made from text, each with its tasks whose name only a run can tell. */
export const parsedFiles: WeakMap<File, Set<Task>> = new WeakMap()

function hasKnownName(task: Task): boolean {
  return !parsedFiles.get(task.file)?.has(task) && (!task.suite || hasKnownName(task.suite))
}

/**
 * What selects parsed tests in a run. Their ids cannot: a table or a loop makes any number of tests, and so moves every
 * later id. Names only tell apart the tests of one line, since a test in a helper function gets other suites in a run.
 */
export function filtersForParsed(tests: Test[]): TestSpecificationOptions {
  if (tests.length === 0) return { testIds: [] }
  const lines = new Set(tests.map(test => test.location!.line))
  const onLines = walkTasks(tests[0].file).filter(task => task.location && lines.has(task.location.line))
  const needsNames = onLines.length > tests.length && tests.every(hasKnownName)
  return { testLines: [...lines], testNames: needsNames ? tests.map(test => test.fullTestName) : undefined }
}
