import { createSideTable } from '../model/side-table.js'
import type { Task } from '../model/task.js'

const waits = createSideTable<Task, { name: string }[]>()

/** Runs `work`, and lets a timeout of the task say that it was waiting for `name`. */
export async function waitingFor<T>(task: Task | undefined, name: string, work: () => Promise<T>): Promise<T> {
  if (!task) return work()
  const wait = { name }
  waits.set(task, [...(waits.get(task) ?? []), wait])
  try {
    return await work()
  } finally {
    waits.set(
      task,
      waits.get(task)!.filter(other => other !== wait),
    )
  }
}

/** What a timeout of the task has cut short. No later timeout is told of it. */
export function takeWait(task: Task): string | undefined {
  const name = waits.get(task)?.at(-1)?.name
  if (name) waits.set(task, [])
  return name
}
