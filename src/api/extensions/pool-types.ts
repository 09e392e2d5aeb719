import type { Pool, WorkerOrder, WorkerPort, WorkerSupply } from '../../config/pool-types.js'
import type { Awaitable } from '../../model/basic-types.js'
import type { TestProject } from '../test-project.js'
import type { TestSpecification } from '../test-specification.js'

/** A pool that supplies workers, and leaves scheduling to Tutti. */
export interface PoolRunnerInitializer extends WorkerSupply {
  /** Makes a worker that has not started yet. */
  createPoolWorker: (options: PoolOptions) => PoolWorker
}

/** What a new worker is for. */
export interface PoolOptions extends WorkerOrder {
  /** The project whose files it gets. */
  project: TestProject
}

/** A file that waits for a worker. */
export interface PoolTask {
  /** The name of its pool. */
  worker: Pool
  /** Its project. */
  project: TestProject
  /** Whether it must not share state with other files. */
  isolate: boolean
  /** The environment variables that it needs. */
  env: Partial<NodeJS.ProcessEnv>
  /** The arguments for Node that it needs. */
  execArgv: string[]
  /** The file and its environment. */
  context: Record<string, any>
  /** The heap size at which the worker is replaced. */
  memoryLimit: number | null
}

/** A process, a thread or anything else that runs `vitest/worker`. */
export interface PoolWorker extends WorkerPort {
  /** Whether it may take another file. */
  canReuse?: (task: PoolTask) => boolean
}

/**
 * A pool that schedules files itself and reports through `createMethodsRPC`. Its module exports a function that makes
 * it.
 */
export interface ProcessPool {
  /** The pool's name. */
  name: string
  /** Runs sorted files. `invalidates` lists the files that changed since the last run. */
  runTests: (files: TestSpecification[], invalidates?: string[]) => Promise<void>
  /** Lists the tests of sorted files without running them. */
  collectTests: (files: TestSpecification[], invalidates?: string[]) => Promise<void>
  /** Frees what the pool holds. */
  close?: () => Awaitable<void>
}
