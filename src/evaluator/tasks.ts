import { type Deferred, deferred } from './deferred.js'
import type { ImportTimer, Span } from './import-timer.js'
import { type Eventually, isPending } from './module-source.js'

/** Work that yields what it needs the result of: a promise, or other work. */
export type Steps<T> = Generator<Promise<unknown> | Task, T, unknown>

export interface Task<T = unknown> {
  steps: Steps<T>
  /** What its time counts for, if not for whoever started it. */
  span?: Span
  /** Told that it has to wait, with a promise of its result. */
  onWait?: (done: Promise<unknown>) => void
  /** Set once it has had to wait. */
  end?: Deferred<unknown>
}

type Outcome = { value: unknown } | { error: unknown }

/** The value of something that may have to be waited for. */
export function* settled<T>(value: Eventually<T>): Steps<T> {
  return isPending(value) ? ((yield value) as T) : value
}

/**
 * Runs a task synchronously for as long as nothing makes it wait. Tasks that it starts go on a stack of our own,
 * so that no chain of imports is too long.
 */
export function runTask<T>(task: Task<T>, timer: ImportTimer): Eventually<T> {
  const outcome = advance(task, timer, { value: undefined }) ?? { value: task.end!.promise }
  if ('error' in outcome) throw outcome.error
  return outcome.value as Eventually<T>
}

/** Gives the outcome of `first`, or nothing if it has to wait. */
function advance(first: Task, timer: ImportTimer, input: Outcome): Outcome | undefined {
  const stack = [first]
  const outer = timer.running
  let outcome = input
  let awaited: Promise<unknown> | undefined
  while (stack.length > 0 && !awaited) {
    const { steps, span = outer } = stack[stack.length - 1]
    if (span !== timer.running) timer.switchTo(span)
    try {
      const step: IteratorResult<Promise<unknown> | Task> =
        'error' in outcome ? steps.throw(outcome.error) : steps.next(outcome.value)
      outcome = { value: step.done ? step.value : undefined }
      if (step.done) stack.pop()
      else if (isPending(step.value)) awaited = step.value
      else stack[stack.length] = step.value
    } catch (error) {
      outcome = { error }
      stack.pop()
    }
  }
  if (outer !== timer.running) timer.switchTo(outer)
  if (!awaited) return outcome
  // Each task goes on once the one above it has ended.
  for (let index = stack.length - 1; index >= 0; index--) awaited = resumeAfter(awaited, stack[index], timer)
  return undefined
}

function resumeAfter(awaited: Promise<unknown>, task: Task, timer: ImportTimer): Promise<unknown> {
  const end = (task.end ??= deferred())
  const resume = (input: Outcome): void => {
    const outcome = advance(task, timer, input)
    if (outcome && 'error' in outcome) end.reject(outcome.error)
    else if (outcome) end.resolve(outcome.value)
  }
  awaited.then(
    value => resume({ value }),
    error => resume({ error }),
  )
  task.onWait?.(end.promise)
  return end.promise
}
