import { type Dialect, packageDialect } from './dialect/dialect.js'
import { plainError } from './error.js'
import type { TagsFilter } from './tag-expression.js'
import { walkTasks } from './task-tree.js'
import type { Suite, Task } from './task.js'

/** What narrows the tests of a file. A test runs if it passes every filter that is given. */
export interface SelectionFilters {
  /** Matched against the names of the suites and the test, joined by the dialect's `nameSeparator`. */
  testNamePattern?: RegExp | string | undefined
  /** The default is that of the package. */
  dialect?: Dialect | undefined
  /** Lines of the file. Tasks need their `location` for this. */
  testLocations?: number[] | undefined
  /** The line on which a task's declaration ends. Without it, a task is found only by its first line. */
  lastLine?: ((task: Task) => number | undefined) | undefined
  testIds?: string[] | undefined
  testNames?: string[] | undefined
  /** Whether `testNames` are those of an earlier run, and so may be out of date. */
  lastFailed?: boolean | undefined
  tagsFilter?: TagsFilter | undefined
  /** With `false`, a task that is marked `only` fails. */
  allowOnly?: boolean | undefined
}

const ONLY_REFUSED = '[Vitest] Unexpected .only modifier. Remove it or pass --allowOnly argument to bypass this error'

function fail(task: Task, message: string): void {
  task.result = { state: 'fail', errors: [...(task.result?.errors ?? []), plainError(message)] }
}

function isRunnable(task: Task): boolean {
  return task.mode === 'run' || task.mode === 'queued' || task.mode === 'only'
}

/** Skips every test that is neither one of `chosen` nor inside one. */
function skipOthers(suite: Suite, chosen: (task: Task) => boolean, onSkip?: (task: Task) => void): void {
  for (const task of suite.tasks) {
    if (chosen(task)) continue
    if (task.type === 'suite') skipOthers(task, chosen, onSkip)
    if (!isRunnable(task) || (task.type === 'suite' && task.tasks.length > 0)) continue
    task.mode = 'skip'
    onSkip?.(task)
  }
}

/** The same for a filter. What it leaves out keeps its earlier result, unlike what the file itself skips. */
function keepOnly(suite: Suite, chosen: (task: Task) => boolean): void {
  skipOthers(suite, chosen, task => (task.unreached = 'filtered'))
}

/** Whether any task below the suite is marked `only`. */
export function someTasksAreOnly(suite: Suite): boolean {
  return suite.tasks.some(task => task.mode === 'only' || (task.type === 'suite' && someTasksAreOnly(task)))
}

function applyOnly(file: Suite, allowOnly: boolean): void {
  if (!someTasksAreOnly(file)) return
  skipOthers(file, task => task.mode === 'only' && (task.type === 'test' || !someTasksAreOnly(task)))
  for (const task of walkTasks(file)) {
    if (task.mode !== 'only') continue
    task.mode = 'run'
    if (!allowOnly) fail(task, ONLY_REFUSED)
  }
}

/** The tasks that start on the line, or else the innermost ones around it. There are several for `each`. */
function tasksAtLine(tasks: Task[], line: number, lastLine: SelectionFilters['lastLine']): Task[] {
  const around = tasks.filter(
    task => task.location && task.location.line <= line && line <= (lastLine?.(task) ?? task.location.line),
  )
  const start = around.reduce((latest, task) => Math.max(latest, task.location!.line), 0)
  return around.filter(task => task.location!.line === start)
}

function applyLines(file: Suite, lines: number[], lastLine: SelectionFilters['lastLine']): void {
  const tasks = walkTasks(file)
  const found = lines.map(line => tasksAtLine(tasks, line, lastLine))
  const chosen = new Set(found.flat())
  keepOnly(file, task => chosen.has(task))
  const missed = lines.filter((_, index) => found[index].length === 0)
  if (missed.length > 0)
    fail(file, `No test found in ${file.name} in ${missed.length > 1 ? 'lines' : 'line'} ${missed.join(', ')}`)
}

function joinedName(task: Task, separator: string): string {
  return task.suite ? joinedName(task.suite, separator) + separator + task.name : task.name
}

/** A failed test that cannot be found may have been renamed, and to skip it would make the run green. */
function applyNames(file: Suite, names: string[], areOfEarlierRun = false): void {
  const wanted = new Set(names)
  const nameOf = (task: Task): string => joinedName(task, ' > ')
  const chosen = new Set(walkTasks(file).filter(task => task.type === 'test' && wanted.has(nameOf(task))))
  if (areOfEarlierRun && new Set([...chosen].map(nameOf)).size < wanted.size) return
  keepOnly(file, task => chosen.has(task))
}

/** What is inside a skipped suite is skipped, and so is a suite with nothing left to run. */
function settleSuite(suite: Suite): void {
  for (const task of suite.tasks) {
    if (!isRunnable(suite)) delete task.unreached
    if (!isRunnable(suite) && isRunnable(task)) {
      task.mode = suite.mode
      delete task.result
    }
    if (task.type === 'suite') settleSuite(task)
  }
  if (!isRunnable(suite)) return
  const isIdle = suite.tasks.length > 0 && !suite.tasks.some(isRunnable) && suite.result?.state !== 'fail'
  suite.mode = isIdle ? 'skip' : 'run'
  if (isIdle && suite.tasks.some(task => task.unreached)) suite.unreached = 'filtered'
}

/** Decides the `mode` of every task of a collected file. Afterwards none is `only` or `queued`. */
export function applySelection(file: Suite, filters: SelectionFilters): void {
  const { testNamePattern, testLocations, testIds, tagsFilter } = filters
  applyOnly(file, filters.allowOnly ?? true)
  if (testLocations?.length) applyLines(file, testLocations, filters.lastLine)
  if (testIds && !testIds.includes(file.id)) {
    const ids = new Set(testIds)
    keepOnly(file, task => ids.has(task.id))
  }
  if (filters.testNames) applyNames(file, filters.testNames, filters.lastFailed)
  if (testNamePattern) {
    const pattern = new RegExp(testNamePattern)
    const { nameSeparator } = filters.dialect ?? packageDialect
    keepOnly(file, task => task.type === 'test' && joinedName(task, nameSeparator).search(pattern) !== -1)
  }
  if (tagsFilter) keepOnly(file, task => task.type === 'test' && tagsFilter(task.tags ?? []))
  settleSuite(file)
}
