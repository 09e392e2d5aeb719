import type { TestError } from '../../model/error.js'
import type { RunEvent } from '../../model/events.js'
import type { Extent, Place } from '../../model/parsed-file.js'
import { walkTasks } from '../../model/task-tree.js'
import type { File, Task, TaskResult } from '../../model/task.js'
import type { TypeCheckErrorInfo } from './types.js'

export function toTestError({ filePath: file, errMsg: message, line, column }: TypeCheckErrorInfo): TestError {
  return {
    name: 'TypeCheckError',
    message,
    stack: `TypeCheckError: ${message}\n    at ${file}:${line}:${column}`,
    stacks: [{ method: '', file, line, column }],
  }
}

function isAtOrBefore(a: Place, b: Place): boolean {
  return a.line < b.line || (a.line === b.line && a.column <= b.column)
}

/** Gives each error to the innermost test or suite around it, or else to the file. */
function assignErrors(file: File, extents: Map<Task, Extent>, errors: TypeCheckErrorInfo[]): Map<Task, TestError[]> {
  const owned = new Map<Task, TestError[]>()
  const innermostFirst = [...extents].reverse()
  for (const error of errors) {
    const [owner] = innermostFirst.find(
      ([, { start, end }]) => isAtOrBefore(start, error) && isAtOrBefore(error, end),
    ) ?? [file]
    owned.set(owner, [...(owned.get(owner) ?? []), toTestError(error)])
  }
  return owned
}

function errorsOf(task: Task, found: TestError[]): TestError[] {
  if (task.type !== 'test' || !task.fails) return found
  if (found.length > 0) return []
  return [toTestError({ filePath: task.file.filepath, errCode: 0, errMsg: 'Expect test to fail', ...task.location! })]
}

/** Adds the task's events to `events`, and tells whether it failed. */
function judge(task: Task, owned: Map<Task, TestError[]>, startTime: number, events: RunEvent[]): boolean {
  const { id, meta, type, mode } = task
  const isSkipped = mode === 'skip' || mode === 'todo'
  events.push({
    type: 'task',
    id,
    meta,
    step: `${type}-prepare`,
    result: { state: isSkipped ? mode : 'run', startTime },
  })
  const failedChildren = type === 'suite' ? task.tasks.filter(child => judge(child, owned, startTime, events)) : []
  // A file with every test skipped still answers for the code outside them.
  const found = isSkipped && task !== task.file ? [] : errorsOf(task, owned.get(task) ?? [])
  const errors = [...(task.result?.errors ?? []), ...found]
  const hasFailed = errors.length > 0 || failedChildren.length > 0
  const stateWithoutFailure = isSkipped ? mode : 'pass'
  const result: TaskResult = {
    state: hasFailed ? 'fail' : stateWithoutFailure,
    startTime,
    duration: 0,
    errors: errors.length > 0 ? errors : undefined,
  }
  events.push({ type: 'task', id, meta, step: `${type}-finished`, result })
  return hasFailed
}

export function markAsTypeTests(file: File): void {
  for (const task of walkTasks(file)) task.meta = { typecheck: true }
}

/** The events of a file's tasks, as if they ran and threw the checker's errors. */
export function verdictEvents(
  file: File,
  extents: Map<Task, Extent>,
  errors: TypeCheckErrorInfo[],
  startTime: number,
): RunEvent[] {
  const events: RunEvent[] = []
  judge(file, assignErrors(file, extents, errors), startTime, events)
  return events
}
