import { remember } from '../model/remember.js'
import type { File, Suite, Task, Test } from '../model/task.js'
import { hasFailedItself } from './outcome.js'

/**
 * The tasks of a file by their names. Ids count positions, and so shift when a test is added above. Namesakes are
 * told apart by their order.
 */
export function tasksByName(file: File): Map<string, Task> {
  const found = new Map<string, Task>([['', file]])
  const visit = (suite: Suite, path: string): void => {
    const counts = new Map<string, { next: number }>()
    for (const task of suite.tasks) {
      const name = `${task.type} ${task.name}`
      const key = `${path}\0${remember(counts, name, () => ({ next: 0 })).next++} ${name}`
      found.set(key, task)
      if (task.type === 'suite') visit(task, key)
    }
  }
  visit(file, '')
  return found
}

function withResultOf(task: Task, earlier: Task): Task {
  const { mode, result, logs, meta, unreached, annotations, artifacts } = earlier as Test
  return { ...task, mode, result, logs, meta, unreached, ...(task.type === 'test' && { annotations, artifacts }) }
}

/** A suite has failed if its own hooks or any of its children have. */
function settle(suite: Suite, hasOwnFailure: boolean): void {
  const states = new Set(suite.tasks.map(task => task.result?.state))
  const hasFailed = hasOwnFailure || states.has('fail')
  const hasPassed = states.has('pass') || suite.result?.state === 'fail'
  if (!hasFailed && !hasPassed) return
  suite.mode = 'run'
  suite.result = { ...suite.result, state: hasFailed ? 'fail' : 'pass' }
}

/** A copy of a file's tree, in which some tasks have the result that `standsFor` picks among the earlier ones. */
export function withEarlierResults(
  file: File,
  earlier: ReadonlyMap<string, Task>,
  standsFor: (earlier: Task, task: Task) => boolean,
): File {
  const keys = new Map([...tasksByName(file)].map(([key, task]) => [task, key]))
  const copy = (task: Task, parent: Suite | undefined): Task => {
    const before = earlier.get(keys.get(task)!)
    const source = before && standsFor(before, task) ? before : task
    const result = withResultOf(task, source)
    result.file = parent?.file ?? (result as File)
    result.suite = parent === result.file ? undefined : parent
    if (result.type === 'test') return result
    result.tasks = result.tasks.map(child => copy(child, result))
    settle(result, hasFailedItself(source))
    return result
  }
  return copy(file, undefined) as File
}
