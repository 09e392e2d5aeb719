import { rm } from 'node:fs/promises'
import { join } from 'pathe'
import { exportVariables } from '../config/host-env.js'
import type { InstanceVCSProvider, VCSProvider } from '../config/option-types.js'
import { moduleCacheDir } from '../config/resolve-caches.js'
import { Coverage } from '../coverage/coverage.js'
import type { Equipment } from '../diagnosis/lab.js'
import { Specifications } from '../discovery/specifications.js'
import { GlobalSetups } from '../engine/global-setup.js'
import { LastRunStore } from '../engine/last-run.js'
import { arrange, recordDurations } from '../engine/plans.js'
import type { Project } from '../engine/project.js'
import type { RunRequest } from '../engine/request.js'
import { VitestCache } from '../engine/results-cache.js'
import { SnapshotTally } from '../engine/snapshot-summary.js'
import { TestHistories } from '../engine/test-history.js'
import type { RunContext, RunPlan } from '../engine/test-run.js'
import { Executors } from '../executors/executors.js'
import type { WorkerPool } from '../executors/pool/worker-pool.js'
import type { Unsaved } from '../model/unsaved.js'
import { FileEvents } from '../watch/file-events.js'
import { ForeignSpecificationError, InstanceClosedError } from './errors.js'
import { ReporterAudience } from './extensions/audience.js'
import { viewOfOutcome } from './judgement.js'
import type { Lifecycle } from './lifecycle.js'
import { Records } from './records.js'
import { RunState } from './run-state.js'
import type { TestProject } from './test-project.js'
import type { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'
import type { Workspace } from './workspace.js'

const RESULT_FILES = ['results.json', 'last-run.json', 'test-history.json']

/** Puts together everything that lives as long as one load of the config: state, executors and global setup. */
export class Session {
  readonly state: RunState
  readonly snapshot: SnapshotTally
  readonly cache: VitestCache
  readonly specifications: Specifications
  readonly coverage: Coverage
  readonly context: RunContext
  readonly fileEvents: FileEvents | undefined
  readonly records: Records
  readonly lastRun: LastRunStore
  readonly histories: TestHistories
  vcs: InstanceVCSProvider = {
    findChangedFiles: async ({ resolver, ...options }) => {
      resolver ??= this.specifications.resolverOf(() => this.specifications.glob([]))
      return (await this.#loadVcs()).findChangedFiles({ ...options, resolver })
    },
  }
  readonly #executors: Executors
  readonly #globalSetups: GlobalSetups
  #withdrawVariables: (() => void) | undefined
  #closing: Promise<unknown[]> | undefined

  /** `vitest` is what users' extensions are given. */
  constructor(
    private readonly vitest: Vitest,
    private readonly lifecycle: Lifecycle,
    readonly workspace: Workspace,
    private readonly workers: WorkerPool,
  ) {
    const { config, vite } = workspace.root
    this.state = new RunState(config.onUnhandledError)
    this.snapshot = new SnapshotTally({ ...config.snapshotOptions, ...vitest.configOverride.snapshotOptions })
    this.cache = new VitestCache(config.root, config.cache)
    this.histories = new TestHistories(config.cache)
    this.lastRun = new LastRunStore(config, lifecycle.request.options)
    this.#globalSetups = new GlobalSetups(lifecycle.waits)
    const { openTerms } = lifecycle
    this.records = new Records({ workspace, openTerms, globalSetups: this.#globalSetups, cache: this.cache })
    const vcs: VCSProvider = { findChangedFiles: options => this.vcs.findChangedFiles(options) }
    this.specifications = new Specifications(workspace, vcs, this.records, this.cache)
    this.coverage = new Coverage(workspace, vitest)
    this.context = this.#createContext()
    this.#executors = this.#createExecutors()
    this.fileEvents = vite.config.server.watch === null ? undefined : new FileEvents(vite, vitest.watcher)
    this.fileEvents?.include([...workspace.configFiles, ...workspace.projects.map(project => project.config.root)])
  }

  /** Shows the variables of `.env` files in `process.env`, or takes them back so that another load reads them anew. */
  showVariables(areShown: boolean): void {
    const { config, vite } = this.workspace.root
    this.#withdrawVariables?.()
    this.#withdrawVariables = areShown && !config.embedded ? exportVariables(vite.config.env) : undefined
  }

  assertOpen(): void {
    if (this.#closing) throw new InstanceClosedError()
  }

  assertOwn(specifications: readonly TestSpecification[]): void {
    const { root, projects } = this.workspace
    for (const specification of specifications) {
      const project = specification?.project
      if (project !== root && !projects.includes(project))
        throw new ForeignSpecificationError(specification?.moduleId ?? specification)
    }
  }

  /** The plan of a run that executes its files. */
  plan({ method, terms, allTestsRun }: RunRequest): RunPlan {
    const { vitest, context } = this
    const { root } = this.workspace
    const { unsaved, inspector } = terms.of(root).config
    return {
      coverage: this.coverage.ofRun(method === 'run' && terms.of(root).config.coverage.enabled, allTestsRun),
      arrange: async files => {
        const own = await arrange(files, root.config, new root.config.sequence.sequencer(vitest))
        return root.config.sinceLastRun && root.config.shard ? this.records.outdated(own) : own
      },
      setUp: project => this.#globalSetups.setUp(project),
      execute: execution => {
        // Only now, since the host would keep what global setup imports.
        this.useUnsaved(unsaved)
        return this.#executors.execute(execution).finally(() => vitest.watcher.invalidates.clear())
      },
      learn: (ended, isInterrupted) => {
        if (unsaved || inspector?.isForEditor) return
        this.cache.record(ended)
        if (method === 'run' && root.config.mode === 'test') this.histories.record(ended)
        if (!isInterrupted) recordDurations(context, ended)
      },
    }
  }

  get equipment(): Equipment {
    const { workspace, specifications, cache } = this
    const { config } = workspace.root
    return {
      workspace,
      specifications,
      cache,
      arrange: files => arrange(files, config, new config.sequence.sequencer(this.vitest)),
      executors: this.#executors,
      globalSetups: this.#globalSetups,
    }
  }

  useUnsaved(unsaved: Unsaved | undefined): void {
    for (const { modules } of this.workspace.all) modules.useUnsaved(unsaved)
  }

  readonly onBrowserOpen = (project: Project): unknown =>
    this.lifecycle.hub.report('onBrowserInit', project as TestProject)

  async serveQueue(once: boolean, signal: AbortSignal): Promise<void> {
    const { workspace, vitest } = this
    const { serveQueue } = await import('../executors/queue/agent.js')
    const { CoverageSender } = await import('../coverage/relay.js')
    await serveQueue({
      workspace,
      once,
      signal,
      pool: this.workers,
      configFiles: workspace.configFiles,
      globalSetups: this.#globalSetups,
      createCoverage: () => new CoverageSender(workspace, vitest),
    })
  }

  async clearCache(): Promise<void> {
    const { root, projects } = this.workspace
    const folders = [root, ...projects].flatMap(({ config, vite }) => [
      join(vite.config.cacheDir, 'tutti'),
      moduleCacheDir(config, vite.config),
    ])
    const { cache } = root.config
    const results = cache ? RESULT_FILES.map(name => join(cache.dir, name)) : []
    this.cache.clear()
    this.histories.clear()
    await Promise.all([...new Set([...folders, ...results])].map(path => rm(path, { recursive: true, force: true })))
  }

  /** Frees everything in the reverse of its making, once no run is left. It gives what went wrong on the way. */
  close(): Promise<unknown[]> {
    return (this.#closing ??= (async () => {
      const errors: unknown[] = []
      this.fileEvents?.close()
      await this.#executors.close().catch(error => errors.push(error))
      errors.push(...(await this.#globalSetups.tearDown(this.workspace.root.config.teardownTimeout)))
      await this.workspace.close().catch(error => errors.push(error))
      return errors
    })())
  }

  #createContext(): RunContext {
    const { state, snapshot, lifecycle } = this
    const { hub, judgement, listeners, openTerms } = lifecycle
    const initialize = (): Promise<void> | undefined =>
      hub.isInitialized ? undefined : hub.report('onInit', this.vitest)
    return {
      root: this.workspace.root,
      state,
      snapshot,
      openTerms,
      standing: judgement.standing,
      audience: new ReporterAudience(hub, state, initialize),
      onCancel: reason => lifecycle.callHandlers('onCancel', listeners.cancel, reason),
      onOutcome(outcome, method) {
        if (method === 'run') judgement.latest = viewOfOutcome(outcome, state)
        judgement.conclude(outcome)
      },
    }
  }

  #createExecutors(): Executors {
    return new Executors({
      workspace: this.workspace,
      workers: this.workers,
      onBrowserOpen: this.onBrowserOpen,
      parse: async (one, terms) => (await import('../discovery/static-parse.js')).parseWithExtents(one, terms),
      loadPool: async path => (await import('./extensions/process-pool.js')).loadProcessPool(this.vitest, path),
      receiveCoverage: async () =>
        new (await import('../coverage/relay.js')).CoverageReceiver(await this.coverage.load()),
    })
  }

  async #loadVcs(): Promise<VCSProvider> {
    const { root } = this.workspace
    const { vcsProvider = 'git' } = root.config.experimental
    if (typeof vcsProvider === 'object') return vcsProvider
    if (vcsProvider === 'git') return new (await import('../discovery/git.js')).GitVCSProvider()
    if (vcsProvider === 'mtime') return new (await import('../discovery/mtime.js')).MtimeVCSProvider()
    return (await root.import<{ default: VCSProvider }>(vcsProvider)).default
  }
}
