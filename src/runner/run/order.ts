import { walkTasks } from '../../model/task-tree.js'
import type { Suite, Task } from '../../model/task.js'

/** Splits a suite's tasks into runs of neighbours that are all concurrent, or all not. */
export function partitionSuiteChildren(suite: Suite): Task[][] {
  const groups: Task[][] = []
  for (const task of suite.tasks) {
    const last = groups.at(-1)
    if (last && !last[0].concurrent === !task.concurrent) last.push(task)
    else groups.push([task])
  }
  return groups
}

/** A Fisher-Yates shuffle, driven by a linear congruential generator. */
export function shuffled<T>(items: T[], seed: number): T[] {
  const result = [...items]
  // Spreads neighbouring seeds apart, and keeps the high bits of a timestamp from being lost.
  let state = Math.imul(seed ^ (seed / 2 ** 32), 0x9e3779b1)
  for (let size = result.length; size > 1; size--) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    const pick = Math.floor((state / 2 ** 32) * size)
    ;[result[size - 1], result[pick]] = [result[pick], result[size - 1]]
  }
  return result
}

/** Makes a task run by itself after all others, which keep the order of their declaration. */
export function moveToEnd(file: Suite, id: string): void {
  const tasks = walkTasks(file)
  const chosen = tasks.find(task => task.id === id)
  if (chosen) for (const task of tasks) task.shuffle = false
  for (let task = chosen; task && task !== file; task = task.suite) {
    const parent = task.suite ?? file
    task.concurrent = false
    parent.tasks = [...parent.tasks.filter(other => other !== task), task]
  }
}
