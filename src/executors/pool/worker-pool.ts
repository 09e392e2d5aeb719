import { availableParallelism } from 'node:os'
import type { Execution, Executor, RunSink } from '../../engine/executor.js'
import type { Output, Project, Specification } from '../../engine/project.js'
import { remember } from '../../model/remember.js'
import type { ProjectSetup } from '../../model/worker-protocol.js'
import { HeapTrimmer } from '../../system/heap-trimmer.js'
import { serializeError } from '../../text/serialize-error.js'
import { FileJob, type FileWitness } from './file-job.js'
import { defaultLaunch, planProject, type ProjectPlan } from './launch.js'
import { Scheduler } from './scheduler.js'
import { WorkerStock } from './worker-stock.js'

/** A run of one file needs one worker, so few are started on a guess. */
const MOST_GUESSED = 4

/** What the files of an open-ended run have in common. */
export interface Service extends Omit<Execution, 'specifications' | 'sink'> {
  /** Whether workers hand their snapshot files to the sink, and write none. */
  hostSavesSnapshots: boolean
  /** How long a worker may take to tear down what its files shared. */
  graceMs: number
}

/** What an incremental run adds to an execution. */
export interface Supervision {
  witnessOf?: (specification: Specification) => FileWitness | undefined
  /** Further files, which start after the others. */
  later?: Promise<Specification[]> | undefined
}

/** Runs one file to its end. */
export type RunFile = (
  specification: Specification,
  sink: RunSink,
  slot: number,
  witness?: FileWitness,
) => Promise<void>

/** Runs files in processes and threads that stay warm from file to file, and from run to run. */
export class WorkerPool implements Executor {
  readonly #stock: WorkerStock
  #execution: Execution | undefined
  #trimmer: HeapTrimmer | undefined
  #runs = 0
  #files = 0
  #graceMs = 0
  #isClosed = false

  constructor(private readonly output: Output) {
    this.#stock = new WorkerStock(
      () => output,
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

  async execute(execution: Execution, { witnessOf, later }: Supervision = {}): Promise<void> {
    const createJob = this.#beginRun()
    const jobsOf = (some: readonly Specification[]): FileJob[] =>
      some.map(one => createJob(one, execution, witnessOf?.(one)))
    const jobs = jobsOf(execution.specifications)
    this.#execution = execution
    const trimmed = this.#runs > 1 && (this.#trimmer ??= new HeapTrimmer()).trim()
    await Promise.all([new Scheduler(jobs, this.#stock, execution, this.#graceMs).run(later?.then(jobsOf)), trimmed])
    this.#execution = undefined
  }

  /** One run whose files are not known ahead. It lasts as long as `work`. */
  serve({ hostSavesSnapshots, graceMs, ...terms }: Service, work: (runFile: RunFile) => Promise<void>): Promise<void> {
    const createJob = this.#beginRun({ hostSavesSnapshots })
    return new Scheduler([], this.#stock, terms, graceMs).serve(start =>
      work((specification, sink, slot, witness) =>
        start(createJob(specification, { ...terms, sink, specifications: [specification] }, witness), slot),
      ),
    )
  }

  close(): Promise<void> {
    this.#isClosed = true
    return this.#stock.close(this.#graceMs)
  }

  #beginRun(
    extra?: Partial<ProjectSetup>,
  ): (specification: Specification, execution: Execution, witness?: FileWitness) => FileJob {
    const run = ++this.#runs
    const plans = new Map<Project, Map<string, ProjectPlan>>()
    return (specification, execution, witness) => {
      const { project, pool } = specification
      this.#graceMs = project.globalConfig.teardownTimeout
      if (!plans.has(project)) project.modules.startRun()
      const byPool = remember(plans, project, () => new Map())
      const { launch, setup } = remember(byPool, pool, () => {
        const plan = planProject(project, execution.termsOf(project), pool, run)
        const ofExperiment = plan.setup.config.experiment && { hostSavesSnapshots: true }
        return { ...plan, setup: { ...plan.setup, ...extra, ...ofExperiment, isTraced: witness?.isTraced } }
      })
      return new FileJob(
        specification,
        launch,
        setup,
        execution,
        project.config.dialect.firstWorkerId + this.#files++,
        witness,
      )
    }
  }

  #reportStopError(thrown: unknown): void {
    const error = serializeError(thrown)
    if (!this.#execution) return this.output.error(`A worker failed to stop: ${error.message}`)
    this.#execution.sink.emit(this.#execution.specifications[0].project, [
      { type: 'unhandled-error', kind: 'Teardown Error', error },
    ])
  }
}
