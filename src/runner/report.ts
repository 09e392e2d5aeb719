import type { TestError } from '../model/error.js'
import type { TaskUpdateEvent } from '../model/events.js'
import type { File, Suite, Task, TaskMeta, TaskResult } from '../model/task.js'
import { processError } from '../text/process-error.js'
import { plainCopy } from './plain-copy.js'
import { currentRun } from './state.js'
import type { VitestRunner } from './types/runner.js'

function copyResult(result: TaskResult | undefined): TaskResult | undefined {
  if (!result) return undefined
  const copy = { ...result }
  if (result.hooks) copy.hooks = { ...result.hooks }
  // Hooks may have changed the errors, or added raw ones.
  if (result.errors) copy.errors = result.errors.map(plainCopy)
  // An attempt shares its errors with the result, so that they travel and are located once.
  const copyOf = (error: TestError): TestError => copy.errors?.[result.errors!.indexOf(error)] ?? plainCopy(error)
  if (result.attempts)
    copy.attempts = result.attempts.map(one => ({ ...one, ...(one.errors && { errors: one.errors.map(copyOf) }) }))
  return copy
}

function copyMeta(meta: TaskMeta): TaskMeta {
  return Object.keys(meta ?? {}).length === 0 ? {} : plainCopy(meta)
}

function copyTask(task: Task, file: File | undefined, suite: Suite | undefined): Task {
  const copy = { ...task, meta: copyMeta(task.meta) }
  copy.file = file ?? (copy as File)
  if (suite) copy.suite = suite
  if (task.result) copy.result = copyResult(task.result)
  if (typeof task.retry === 'object' && typeof task.retry.condition === 'function')
    copy.retry = { count: task.retry.count, delay: task.retry.delay, ...(task.retry.fresh && { fresh: true }) }
  if (copy.type === 'test') return Object.assign(copy, { annotations: [], artifacts: [], benchmarks: [] })
  copy.tasks = copy.tasks.map(child => copyTask(child, copy.file, file && copy))
  return copy
}

export function reportCollected(file: File): void {
  currentRun().host.emit({ type: 'collected', file: copyTask(file, undefined, undefined) as File })
}

/** Tells the reporters that a task took a step. */
export function updateTask(step: TaskUpdateEvent, task: Task, runner: VitestRunner = currentRun().runner): void {
  currentRun().host.emit({
    type: 'task',
    id: task.id,
    step,
    result: copyResult(task.result),
    meta: copyMeta(task.meta),
  })
  void runner.onTaskUpdate?.([[task.id, task.result, task.meta]], [[task.id, step, undefined]])
}

function unpack(thrown: unknown): unknown[] {
  try {
    const parts = thrown instanceof AggregateError ? thrown.errors : thrown
    return Array.isArray(parts) && parts.length > 0 ? parts : [thrown]
  } catch {
    // A revoked proxy cannot even be asked what it is.
    return [thrown]
  }
}

/** Records what a task or one of its hooks threw. */
export function failTask(task: Task, thrown: unknown): void {
  const result = (task.result ??= { state: 'run' })
  if (result.state === 'skip' && task.type === 'test') return
  result.state = 'fail'
  const { diffOptions } = currentRun().runner.config
  result.errors = [...(result.errors ?? []), ...unpack(thrown).map(error => processError(error, diffOptions))]
}

/** Runs one step of a task. What it throws fails the task and stops nothing else. */
export async function guard(task: Task, step: () => unknown): Promise<void> {
  try {
    await step()
  } catch (error) {
    failTask(task, error)
  }
}
