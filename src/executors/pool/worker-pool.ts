import { availableParallelism } from 'node:os'
import type { TestProject } from '../../api/test-project.js'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import type { ProjectSetup } from '../../model/worker-protocol.js'
import { HeapTrimmer } from '../../system/heap-trimmer.js'
import { remember } from '../../model/remember.js'
import { serializeError } from '../../text/serialize-error.js'
import type { Execution, Executor, RunSink } from '../../engine/executor.js'
import { FileJob } from './file-job.js'
import { defaultLaunch, planProject } from './launch.js'
import { Scheduler } from './scheduler.js'
import { WorkerStock } from './worker-stock.js'

/** A run of one file needs one worker, so few are started on a guess. */
const MOST_GUESSED = 4

/** What the files of an open-ended run have in common. */
export interface Service extends Omit<Execution, 'specifications' | 'sink'> {
  /** Changes what the workers are told about a project. */
  adjust: (project: TestProject, setup: ProjectSetup) => ProjectSetup
}

/** Runs one file to its end. */
export type RunFile = (specification: TestSpecification, sink: RunSink, slot: number) => Promise<void>

/** Runs files in processes and threads that stay warm from file to file, and from run to run. */
export class WorkerPool implements Executor {
  readonly #stock: WorkerStock
  #execution: Execution | undefined
  #trimmer: HeapTrimmer | undefined
  #runs = 0
  #files = 0
  #graceMs = 0
  #isClosed = false

  constructor(private readonly vitest: Vitest) {
    this.#stock = new WorkerStock(
      () => vitest.logger,
      error => this.#reportStopError(error),
    )
  }

  /** Starts workers for the default options, while the host is still reading the config. */
  warmUp(maxWorkers?: number | string): void {
    const spareCores = Math.max(availableParallelism() - 1, 1)
    const count = Math.min(Number(maxWorkers) || spareCores, MOST_GUESSED)
    const launch = defaultLaunch()
    this.#stock.keepSpares(launch, Math.min(count, spareCores))
    // One core is left to the host, so the rest follow when the first is ready.
    void this.#stock.idle[0].ready.then(
      () => this.#runs === 0 && !this.#isClosed && this.#stock.keepSpares(launch, count),
    )
  }

  async execute(execution: Execution): Promise<void> {
    const createJob = this.#beginRun()
    const jobs = execution.specifications.map(specification => createJob(specification, execution))
    this.#execution = execution
    const trimmed = this.#runs > 1 && (this.#trimmer ??= new HeapTrimmer()).trim()
    await Promise.all([new Scheduler(jobs, this.#stock, execution, this.#graceMs).run(), trimmed])
    this.#execution = undefined
  }

  /** One run whose files are not known ahead. It lasts as long as `work`. */
  serve({ adjust, ...terms }: Service, work: (runFile: RunFile) => Promise<void>): Promise<void> {
    const createJob = this.#beginRun(adjust)
    return new Scheduler([], this.#stock, terms, this.#graceMs).serve(start =>
      work((specification, sink, slot) =>
        start(createJob(specification, { ...terms, sink, specifications: [specification] }), slot),
      ),
    )
  }

  close(): Promise<void> {
    this.#isClosed = true
    return this.#stock.close(this.#graceMs)
  }

  #beginRun(
    adjust: Service['adjust'] = (_, setup) => setup,
  ): (specification: TestSpecification, execution: Execution) => FileJob {
    const run = ++this.#runs
    const plans = new Map<TestProject, Map<string, ReturnType<typeof planProject>>>()
    const plan = (project: TestProject, pool: string): ReturnType<typeof planProject> => {
      const { launch, setup } = planProject(project, pool, run)
      return { launch, setup: adjust(project, setup) }
    }
    this.#graceMs = this.vitest.config.teardownTimeout
    return (specification, execution) => {
      const { project, pool } = specification
      if (!plans.has(project)) project.modules.startRun()
      const byPool = remember(plans, project, () => new Map())
      const { launch, setup } = remember(byPool, pool, () => plan(project, pool))
      return new FileJob(specification, launch, setup, execution, this.#files++)
    }
  }

  #reportStopError(thrown: unknown): void {
    const error = serializeError(thrown)
    if (!this.#execution) return this.vitest.logger.error(`A worker failed to stop: ${error.message}`)
    this.#execution.sink.emit(this.#execution.specifications[0].project, [
      { type: 'unhandled-error', kind: 'Teardown Error', error },
    ])
  }
}
