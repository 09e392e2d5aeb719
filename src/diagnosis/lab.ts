import { Writable } from 'node:stream'
import type { Settings } from '../config/resolved-types.js'
import type { Execution, Executor } from '../engine/executor.js'
import type { GlobalSetups } from '../engine/global-setup.js'
import type { Output, Project, Specification } from '../engine/project.js'
import { filtersNow } from '../engine/request.js'
import type { VitestCache } from '../engine/results-cache.js'
import { route } from '../engine/router.js'
import { RunControl, untilAborted } from '../engine/run-queue.js'
import type { Terms } from '../engine/terms.js'
import type { Workspace } from '../executors/incremental/history.js'
import { runsOnWorkers } from '../executors/pool/launch.js'
import { type Supervision, WorkerPool } from '../executors/pool/worker-pool.js'
import type { Experiment } from '../model/experiment.js'
import { remember } from '../model/remember.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { PrivateRun, type Results } from './private-run.js'

/** How long a cancelled experiment may take to run its hooks. */
const GRACE_MS = 500
const LONGEST_TIMER = 2 ** 31 - 1

const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() })
const SILENT: Output = { outputStream: nowhere, errorStream: nowhere, log() {}, warn() {}, error() {} }

/** What experiments need of one load of the config. */
export interface Equipment {
  workspace: Workspace
  specifications: {
    glob: (filters: readonly string[]) => Promise<Specification[]>
    relevant: (filters: readonly string[], relevance: Settings) => Promise<Specification[]>
  }
  /** Keeps the files of the shard, and sorts them. */
  arrange: (specifications: Specification[]) => Promise<Specification[]>
  cache: VitestCache
  /** For the files that run on no worker. */
  executors: Executor
  globalSetups: GlobalSetups
}

export interface LabTerms {
  /** In milliseconds. `0` means no limit. */
  budget: number
  cancelled: AbortSignal
  seed: number
}

/** How an experiment differs from the config. */
export interface Variation extends Experiment {
  config?: Partial<SerializedConfig>
  /** Whether a worker of an earlier experiment that said the same will do. */
  mayBeWarm?: boolean
}

/** Runs one file to its end. Files in other slots may run at the same time. */
export type RunFile = (specification: Specification, slot?: number) => Promise<Results>

/** Ends an experiment whose results say nothing, since the time was up or it was cancelled. */
export class Stopped extends Error {}

/** Runs experiments. They have workers of their own, and leave no trace in the instance. */
export class Lab {
  readonly #control = new RunControl()
  readonly #warm = new WorkerPool(SILENT)
  readonly #deadline: number

  private constructor(
    readonly equipment: Equipment,
    readonly terms: LabTerms,
  ) {
    this.#deadline = performance.now() + (terms.budget || Infinity)
  }

  static async use<T>(equipment: Equipment, terms: LabTerms, work: (lab: Lab) => Promise<T>): Promise<T> {
    const lab = new Lab(equipment, terms)
    const stop = (): void => lab.#control.stop('keyboard-input', GRACE_MS)
    const timer = setTimeout(stop, Math.min(lab.timeLeft, LONGEST_TIMER))
    if (terms.cancelled.aborted) stop()
    terms.cancelled.addEventListener('abort', stop)
    try {
      return await work(lab)
    } finally {
      clearTimeout(timer)
      terms.cancelled.removeEventListener('abort', stop)
      await lab.#warm.close()
      lab.#control.dispose()
    }
  }

  get timeLeft(): number {
    return this.#deadline - performance.now()
  }

  /** Runs `work` until it ends or an experiment is stopped, and tells which. */
  async until(work: () => Promise<void>): Promise<'finished' | 'timeout' | 'cancelled'> {
    try {
      await work()
      return 'finished'
    } catch (error) {
      if (!(error instanceof Stopped)) throw error
      return this.terms.cancelled.aborted ? 'cancelled' : 'timeout'
    }
  }

  /** Has the next experiment run the global setups anew. It tells whether there are any. */
  undoGlobalSetups(): Promise<boolean> {
    const { globalSetups, workspace } = this.equipment
    return globalSetups.undo(workspace.root.config.teardownTimeout)
  }

  /** An experiment that chooses its files one by one, among those of some projects. */
  async stepwise<T>(projects: Project[], variation: Variation, work: (run: RunFile) => Promise<T>): Promise<T> {
    const { workspace, executors } = this.equipment
    const terms = await this.#prepare(projects, variation)
    const service = { ...terms, hostSavesSnapshots: true, graceMs: workspace.root.config.teardownTimeout }
    let result: T
    await this.#withPool(variation, pool =>
      pool.serve(service, async runFile => {
        result = await work((specification, slot = 1) =>
          this.#privately(sink =>
            runsOnWorkers(specification)
              ? runFile(specification, sink, slot)
              : executors.execute({ ...terms, sink, specifications: [specification] }),
          ),
        )
      }),
    )
    return result!
  }

  /** An experiment that schedules its files as a run does. */
  async whole(specifications: Specification[], variation: Variation, supervision?: Supervision): Promise<Results> {
    const terms = await this.#prepare(
      specifications.map(({ project }) => project),
      variation,
    )
    return this.#withPool(variation, pool => {
      const workers: Executor = { execute: execution => pool.execute(execution, supervision), close: async () => {} }
      return this.#privately(sink =>
        route({ ...terms, sink, specifications }, one => (runsOnWorkers(one) ? workers : this.equipment.executors)),
      )
    })
  }

  /** What workers are told. A snapshot that a run would write passes, and is dropped on its way to the disk. */
  termsOf(project: Project, variation: Variation = {}): Terms {
    const { config: changes, mayBeWarm: _, ...experiment } = variation
    const config = { ...project.serialize(), bail: 0, lastFailed: false, experiment }
    const writesItself = config.snapshotEnvironment || project.config.browser.enabled || project.config.poolRunner
    const isStrict = writesItself || config.snapshotOptions.updateSnapshot === 'none'
    config.snapshotOptions.updateSnapshot = isStrict ? 'none' : 'new'
    config.coverage.enabled = false
    config.sequence.seed = this.terms.seed
    return { config: { ...config, ...changes }, provided: project.getProvidedContext(), replays: false }
  }

  async #prepare(projects: Project[], variation: Variation): Promise<Omit<Execution, 'specifications' | 'sink'>> {
    const { workspace, globalSetups } = this.equipment
    const { cancelled: cancel, killed: kill } = this.#control
    for (const project of new Set([workspace.root, ...projects])) {
      this.#checkStop()
      await untilAborted(globalSetups.setUp(project), kill)
    }
    const known = new Map<Project, Terms>()
    const termsOf = (project: Project): Terms => remember(known, project, () => this.termsOf(project, variation))
    return { method: 'run', cancel, kill, termsOf, filtersOf: filtersNow }
  }

  async #withPool<T>({ mayBeWarm }: Variation, work: (pool: WorkerPool) => Promise<T>): Promise<T> {
    if (mayBeWarm) return work(this.#warm)
    const pool = new WorkerPool(SILENT)
    try {
      return await work(pool)
    } finally {
      await pool.close()
    }
  }

  async #privately(execute: (sink: Execution['sink']) => Promise<void>): Promise<Results> {
    this.#checkStop()
    const run = new PrivateRun(this.equipment.workspace.root)
    await execute(run.sink)
    this.#checkStop()
    return run.end()
  }

  #checkStop(): void {
    if (this.#control.cancelled.aborted) throw new Stopped()
  }
}
