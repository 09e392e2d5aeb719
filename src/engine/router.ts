import { remember } from '../model/remember.js'
import { createDebug } from '../system/debug.js'
import type { Execution, Executor } from './executor.js'
import type { Specification } from './project.js'

const debug = createDebug('tutti:scheduler')

/** Gives the executor of a specification's pool, the same for all that share one. */
export type ExecutorOf = (specification: Specification) => Executor | Promise<Executor>

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>()
  for (const item of items) remember(groups, keyOf(item), () => []).push(item)
  return groups
}

/**
 * The groups of `sequence.groupOrder`, in their order. Events name their file by its id, so a file that is asked for
 * twice runs the second time in a later wave.
 */
function wavesOf(specifications: readonly Specification[]): Specification[][] {
  const groups = [...groupBy(specifications, ({ project }) => project.config.sequence.groupOrder)]
  const turns = new Map<string, { next: number }>()
  const turnOf = ({ taskId }: Specification): number => remember(turns, taskId, () => ({ next: 0 })).next++
  return groups.sort(([a], [b]) => a - b).flatMap(([, group]) => [...groupBy(group, turnOf).values()])
}

/** Hands each specification to the executor of its pool. Waves run one after another, and their pools at once. */
export async function route(execution: Execution, executorOf: ExecutorOf): Promise<void> {
  for (const wave of wavesOf(execution.specifications)) {
    if (execution.cancel.aborted) return
    const running = [...groupBy(wave, executorOf)].map(async ([executor, specifications]) => {
      debug?.('%d files go to the pool %s', specifications.length, specifications[0].pool)
      return (await executor).execute({ ...execution, specifications })
    })
    for (const outcome of await Promise.allSettled(running)) if (outcome.status === 'rejected') throw outcome.reason
  }
}
