import { WORKER_POOLS } from '../config/locate-modules.js'
import type { Execution, Executor } from '../engine/executor.js'
import type { Project, Specification } from '../engine/project.js'
import type { CoverageTarget } from '../engine/remote-coverage.js'
import { route } from '../engine/router.js'
import { TuttiError } from '../model/error.js'
import type { ParsedFile, ParseTerms } from '../model/parsed-file.js'
import { remember } from '../model/remember.js'
import type { Workspace } from './incremental/history.js'
import { runsOnWorkers } from './pool/launch.js'
import type { WorkerPool } from './pool/worker-pool.js'

/** What the executors need of the parts beside and above them. */
export interface ExecutorParts {
  workspace: Workspace
  workers: WorkerPool
  onBrowserOpen: (project: Project) => unknown
  parse: (specification: Specification, terms: ParseTerms) => Promise<ParsedFile>
  /** Makes the executor of a user's module. */
  loadPool: (path: string) => Promise<Executor>
  /** Takes the coverage that agents send. */
  receiveCoverage: () => Promise<CoverageTarget>
}

/** The executors of one load of the config. Each but the workers is loaded when a file first needs it. */
export class Executors implements Executor {
  readonly #others = new Map<string, Promise<Executor>>()

  constructor(private readonly parts: ExecutorParts) {}

  async execute(execution: Execution): Promise<void> {
    this.#refuseUnfit(execution)
    const queue = await this.#openQueue(execution)
    const workers = queue ?? (await this.#localWorkers(execution))
    try {
      await route(await this.#withReasons(execution), specification => this.#executorOf(specification, workers))
    } finally {
      await queue?.close()
    }
  }

  async close(): Promise<void> {
    const close = async (made: Promise<Executor>): Promise<void> => (await made.catch(() => undefined))?.close()
    await Promise.all([this.parts.workers.close(), ...[...this.#others.values()].map(close)])
  }

  /** An executor that would run the saved text, or open no inspector, must not seem to have done as asked. */
  #refuseUnfit({ specifications, termsOf }: Execution): void {
    const { root } = this.parts.workspace
    const { unsaved, inspector } = termsOf(root).config
    if (!unsaved && !inspector?.isForEditor) return
    const fitting = inspector?.isForEditor ? WORKER_POOLS : [...WORKER_POOLS, 'browser']
    const unfit = specifications.find(({ pool }) => !fitting.includes(pool))
    const obstacle = root.config.queue ? 'on a queue' : unfit && `for ${unfit.moduleId}, whose pool is "${unfit.pool}"`
    if (obstacle)
      throw new TuttiError(
        'TUTTI_UNSUPPORTED',
        `"${inspector?.isForEditor ? 'inspect' : 'unsaved'}" cannot be used ${obstacle}.`,
      )
  }

  /** With the option `queue`, agents take the place of this machine's workers. */
  async #openQueue(execution: Execution): Promise<Executor | undefined> {
    const { workspace, receiveCoverage } = this.parts
    if (workspace.root.config.queue === undefined || execution.method !== 'run') return undefined
    const { openQueue } = await import('./queue/coordinator.js')
    const { coverage } = execution.termsOf(workspace.root).config
    return openQueue(workspace, execution, coverage.enabled ? await receiveCoverage() : undefined)
  }

  async #withReasons(execution: Execution): Promise<Execution> {
    const { method, specifications, termsOf } = execution
    const replays = method === 'run' && termsOf(this.parts.workspace.root).replays
    if (!replays || specifications.every(runsOnWorkers)) return execution
    return { ...execution, sink: (await import('./incremental/other-pools.js')).withReasons(execution) }
  }

  async #localWorkers({ method, termsOf }: Execution): Promise<Executor> {
    const { workspace, workers } = this.parts
    const { sinceLastRun, experimental } = workspace.root.config
    const { replays = false, config } = termsOf(workspace.root)
    if (config.unsaved) return workers
    if (method !== 'run' || !(replays || sinceLastRun || experimental.recordDependencies)) return workers
    return new (await import('./incremental/executor.js')).IncrementalExecutor(workspace, workers, replays)
  }

  #executorOf(specification: Specification, workers: Executor): Executor | Promise<Executor> {
    if (runsOnWorkers(specification)) return workers
    const { pool } = specification
    return remember(this.#others, pool, () => this.#create(pool))
  }

  async #create(pool: string): Promise<Executor> {
    const { workspace, onBrowserOpen, parse, loadPool } = this.parts
    if (pool === 'browser') return new (await import('./browser/browser-executor.js')).BrowserExecutor(onBrowserOpen)
    if (pool === 'typescript') return new (await import('./typecheck/executor.js')).TypecheckExecutor(workspace, parse)
    return loadPool(pool)
  }
}
