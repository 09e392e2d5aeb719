import type { TestSpecification } from '../api/test-specification.js'
import type { Vitest } from '../api/vitest.js'
import { WORKER_POOLS } from '../config/locate-modules.js'
import { WorkerPool } from '../executors/pool/worker-pool.js'
import type { Execution, Executor } from './executor.js'

type ExecutorFactory = (vitest: Vitest) => Promise<Executor>

/** The pools that are neither workers nor a user's module. Each is loaded when a file first needs it. */
const FACTORIES: Record<string, ExecutorFactory | undefined> = {
  browser: async () => new (await import('../executors/browser/browser-executor.js')).BrowserExecutor(),
  typescript: async () => (await import('../executors/typecheck/executor.js')).typecheckExecutor,
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (groups.has(key)) groups.get(key)!.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** Hands each specification to the executor of its pool. */
export class Executors implements Executor {
  readonly workers: WorkerPool
  readonly #others = new Map<string, Promise<Executor>>()

  constructor(private readonly vitest: Vitest) {
    this.workers = new WorkerPool(vitest)
  }

  /** With the option `queue`, agents take the place of this machine's workers. */
  async execute(execution: Execution): Promise<void> {
    const isQueued = this.vitest.config.queue !== undefined && execution.method === 'run'
    const queue = isQueued
      ? await (await import('../executors/queue/coordinator.js')).openQueue(this.vitest, execution)
      : undefined
    try {
      await this.#executeGroups(execution, queue ?? this.workers)
    } finally {
      await queue?.close()
    }
  }

  /** Groups run one after another, by `sequence.groupOrder`. The pools of a group run at the same time. */
  async #executeGroups(execution: Execution, workers: Executor): Promise<void> {
    const groups = groupBy(execution.specifications, ({ project }) => project.config.sequence.groupOrder)
    for (const [, group] of [...groups].sort(([a], [b]) => a - b)) {
      if (execution.cancel.aborted) return
      const outcomes = await Promise.allSettled(
        [...groupBy(group, specification => this.#executorOf(specification, workers))].map(
          async ([executor, specifications]) => (await executor).execute({ ...execution, specifications }),
        ),
      )
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
    }
  }

  async close(): Promise<void> {
    await Promise.all([
      this.workers.close(),
      ...[...this.#others.values()].map(made =>
        made.then(
          executor => executor.close(),
          () => {},
        ),
      ),
    ])
  }

  #executorOf({ pool, project }: TestSpecification, workers: Executor): Executor | Promise<Executor> {
    if (WORKER_POOLS.includes(pool) || pool === project.config.poolRunner?.name) return workers
    if (!this.#others.has(pool)) {
      this.#others.set(
        pool,
        FACTORIES[pool]?.(this.vitest) ??
          import('./process-pool.js').then(({ loadProcessPool }) => loadProcessPool(this.vitest, pool)),
      )
    }
    return this.#others.get(pool)!
  }
}
