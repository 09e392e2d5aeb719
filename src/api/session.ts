import { rm } from 'node:fs/promises'
import { availableParallelism } from 'node:os'
import { join, resolve } from 'pathe'
import { exportVariables } from '../config/host-env.js'
import type { VCSProvider } from '../config/option-types.js'
import { Coverage } from '../coverage/coverage.js'
import { Specifications } from '../discovery/specifications.js'
import type { Executors } from '../engine/executors.js'
import { GlobalSetups } from '../engine/global-setup.js'
import type { ReporterHub } from '../engine/reporter-hub.js'
import { VitestCache } from '../engine/results-cache.js'
import { type RunControl, RunQueue } from '../engine/run-queue.js'
import { SnapshotTally } from '../engine/snapshot-summary.js'
import { RunState } from '../engine/state.js'
import { type RunContext, TestRun } from '../engine/test-run.js'
import { FileEvents } from '../watch/file-events.js'
import { saveOwnCode } from '../system/own-code.js'
import { withStartingFlags } from '../system/v8-tuning.js'
import { ForeignSpecificationError, InstanceClosedError } from './errors.js'
import { callAll, type Listeners } from './listeners.js'
import { type TestModule, viewOf } from './reported-tasks.js'
import type { TestRunResult } from './reporter.js'
import type { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'
import type { Workspace } from './workspace.js'

/** What a single run can be given besides its files. */
export interface RunOptions {
  /** Cancels this run and no other. Its promise still resolves. */
  signal?: AbortSignal
}

/** How long an agent serves. */
export interface AgentOptions {
  /** Makes it hand its files back and leave. Its promise still resolves. */
  signal?: AbortSignal
  /** Makes it leave after one run, or after `queueTimeout` without any. */
  once?: boolean
}

/** Everything that lives as long as one load of the config: projects, state, workers and global setup. */
export class Session {
  readonly state: RunState
  readonly snapshot: SnapshotTally
  readonly cache: VitestCache
  readonly specifications: Specifications
  readonly coverage: Coverage
  readonly runs = new RunQueue()
  readonly fileEvents: FileEvents | undefined
  /** Takes the variables of `.env` files back out of `process.env`. */
  readonly withdrawVariables: () => void
  vcs: VCSProvider = { findChangedFiles: async options => (await this.#loadVcs()).findChangedFiles(options) }
  readonly #context: RunContext
  #closing: Promise<unknown[]> | undefined

  constructor(
    private readonly vitest: Vitest,
    readonly workspace: Workspace,
    private readonly executor: Executors,
    hub: ReporterHub,
    listeners: Listeners,
  ) {
    const { config, vite } = workspace.root
    this.state = new RunState(viewOf, config.onUnhandledError)
    this.snapshot = new SnapshotTally({ ...config.snapshotOptions, ...vitest.configOverride.snapshotOptions })
    this.cache = new VitestCache(config.root, config.cache)
    this.specifications = new Specifications(vitest)
    this.coverage = new Coverage(vitest)
    this.withdrawVariables = exportVariables(config.embedded ? {} : vite.config.env)
    this.#context = {
      vitest,
      hub,
      executor,
      coverage: this.coverage,
      globalSetups: new GlobalSetups(),
      onCancel: reason => callAll(listeners.cancel, reason),
    }
    this.fileEvents = vite.config.server.watch === null ? undefined : new FileEvents(vite, vitest.watcher)
    this.fileEvents?.include([...workspace.configFiles, ...workspace.projects.map(project => project.config.root)])
  }

  assertOpen(): void {
    if (this.#closing) throw new InstanceClosedError()
  }

  assertOwn(specifications: readonly TestSpecification[]): void {
    this.assertOpen()
    const { root, projects } = this.workspace
    for (const specification of specifications) {
      const project = specification?.project
      if (project !== root && !projects.includes(project))
        throw new ForeignSpecificationError(specification?.moduleId ?? specification)
    }
  }

  async run(
    specifications: readonly TestSpecification[],
    allTestsRun: boolean,
    { signal }: RunOptions = {},
  ): Promise<TestRunResult> {
    this.assertOwn(specifications)
    this.specifications.remember(specifications)
    const result = await this.#inTurn(
      control => new TestRun(this.#context, control, 'run').run(specifications, allTestsRun),
      signal,
    )
    withStartingFlags(() => saveOwnCode(this.workspace.root.modules.cacheDir))
    return result
  }

  async collect(specifications: readonly TestSpecification[]): Promise<TestRunResult> {
    this.assertOwn(specifications)
    return this.#inTurn(control => new TestRun(this.#context, control, 'collect').collect(specifications))
  }

  async parse(
    specifications: readonly TestSpecification[],
    concurrency = availableParallelism(),
  ): Promise<TestModule[]> {
    this.assertOwn(specifications)
    const { parseAll } = await import('../discovery/static-parse.js')
    const files = await parseAll(specifications, concurrency)
    // A run in progress needs the tasks that the state has now.
    if (!this.#context.hub.isInsideHook) await this.runs.ended
    return files.map((file, index) => {
      this.state.collectFiles(specifications[index].project, [file])
      return viewOf(file, specifications[index].project)
    })
  }

  async mergeReports(directory: string): Promise<TestRunResult> {
    this.assertOpen()
    const [{ readBlobs }, { replay }] = await Promise.all([
      import('../reporters/blob-format.js'),
      import('../engine/replay.js'),
    ])
    const blobs = await readBlobs(resolve(directory))
    return this.#inTurn(() => replay(this.#context, blobs))
  }

  async serveQueue({ signal, once = false }: AgentOptions): Promise<void> {
    this.assertOpen()
    const {
      vitest,
      executor: { workers: pool },
      workspace: { configFiles },
    } = this
    await this.runs.add(async control => {
      const { serveQueue } = await import('../executors/queue/agent.js')
      await serveQueue({
        vitest,
        pool,
        configFiles,
        once,
        globalSetups: this.#context.globalSetups,
        signal: control.cancelled,
      })
    }, signal)
  }

  async clearCache(): Promise<void> {
    const { root, projects } = this.workspace
    const folders = [root, ...projects].map(project => join(project.vite.config.cacheDir, 'tutti'))
    const results = root.config.cache ? [join(root.config.cache.dir, 'results.json')] : []
    this.cache.clear()
    await Promise.all([...new Set([...folders, ...results])].map(path => rm(path, { recursive: true, force: true })))
  }

  /** Ends the runs, then frees the rest in the reverse of its making. It gives what went wrong on the way. */
  close(): Promise<unknown[]> {
    return (this.#closing ??= (async () => {
      this.fileEvents?.close()
      await this.runs.stopAll('keyboard-input', this.workspace.root.config.teardownTimeout)
      const errors: unknown[] = []
      await this.#context.executor.close().catch(error => errors.push(error))
      errors.push(...(await this.#context.globalSetups.tearDown()))
      await this.workspace.close().catch(error => errors.push(error))
      return errors
    })())
  }

  #inTurn(work: (control: RunControl) => Promise<void>, signal?: AbortSignal): Promise<TestRunResult> {
    return this.runs.add(async control => {
      await work(control)
      return { testModules: this.state.getTestModules(), unhandledErrors: this.state.getUnhandledErrors() }
    }, signal)
  }

  async #loadVcs(): Promise<VCSProvider> {
    const { vcsProvider = 'git' } = this.vitest.config.experimental
    if (typeof vcsProvider === 'object') return vcsProvider
    if (vcsProvider === 'git') return (await import('../discovery/git.js')).git
    return (await this.vitest.import<{ default: VCSProvider }>(vcsProvider)).default
  }
}
