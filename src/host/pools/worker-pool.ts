import { availableParallelism } from 'node:os'
import type { TestProject } from '../../api/test-project.js'
import type { Vitest } from '../../api/vitest.js'
import { serializeError } from '../../text/serialize-error.js'
import type { Execution, Executor } from '../run/executor.js'
import { FileJob } from './file-job.js'
import { defaultLaunch, planProject } from './launch.js'
import { Scheduler } from './scheduler.js'
import { WorkerStock } from './worker-stock.js'

/** A run of one file needs one worker, so few are started on a guess. */
const MOST_GUESSED = 4

/** Runs files in processes and threads that stay warm from file to file, and from run to run. */
export class WorkerPool implements Executor {
  readonly #stock: WorkerStock
  #execution: Execution | undefined
  #runs = 0
  #files = 0
  #graceMs = 0

  constructor(private readonly vitest: Vitest) {
    this.#stock = new WorkerStock(() => vitest.logger, error => this.#reportStopError(error))
  }

  /** Starts workers for the default options, while the host is still reading the config. */
  warmUp(): void {
    this.#stock.keepSpares(defaultLaunch(), Math.min(Math.max(availableParallelism() - 1, 1), MOST_GUESSED))
  }

  async execute(execution: Execution): Promise<void> {
    const run = ++this.#runs
    const plans = new Map<TestProject, Map<string, ReturnType<typeof planProject>>>()
    const jobs = execution.specifications.map((specification) => {
      const { project, pool } = specification
      if (!plans.has(project)) project.modules.startRun()
      const byPool = plans.get(project) ?? plans.set(project, new Map()).get(project)!
      const { launch, setup } = byPool.get(pool) ?? byPool.set(pool, planProject(project, pool, run)).get(pool)!
      return new FileJob(specification, launch, setup, execution, this.#files++)
    })
    this.#execution = execution
    this.#graceMs = this.vitest.config.teardownTimeout
    await new Scheduler(jobs, this.#stock, execution, this.#graceMs).run()
    this.#execution = undefined
  }

  close(): Promise<void> {
    return this.#stock.close(this.#graceMs)
  }

  #reportStopError(thrown: unknown): void {
    const error = serializeError(thrown)
    if (!this.#execution) return this.vitest.logger.error(`A worker failed to stop: ${error.message}`)
    this.#execution.sink.emit(this.#execution.specifications[0].project, [{ type: 'unhandled-error', kind: 'Teardown Error', error }])
  }
}
