import { markProcess, whileMarked } from '../config/host-env.js'
import { ConfigLoader, type ConfigRequest } from '../config/loader.js'
import { startServer } from '../config/server.js'
import type { GivenOptions } from '../config/types.js'
import { FileIds } from '../engine/file-ids.js'
import type { Specification } from '../engine/project.js'
import { RunQueue } from '../engine/run-queue.js'
import { OpenTerms } from '../engine/terms.js'
import { poolsOfTestFile } from '../engine/test-files.js'
import { Waits } from '../engine/waits.js'
import { WorkerPool } from '../executors/pool/worker-pool.js'
import { TuttiError } from '../model/error.js'
import type { CancelReason } from '../model/events.js'
import type { FailureKind } from '../model/outcome.js'
import { configTools } from './config-tools.js'
import { InstanceClosedError } from './errors.js'
import { type BuiltInReporters, createReporters, type ResultsServer } from './extensions/load-reporters.js'
import { ReporterHub } from './extensions/reporter-hub.js'
import { Judgement } from './judgement.js'
import { Listeners } from './listeners.js'
import { Session } from './session.js'
import type { Surroundings } from './surroundings.js'
import type { Vitest } from './vitest.js'
import { Workspace } from './workspace.js'

function mayRunTests(options: GivenOptions): boolean {
  const { mergeReports, clearCache, listTags, filesOnly, staticParse } = options
  return !(mergeReports || clearCache || listTags || filesOnly || staticParse)
}

function isSureToNeedWorker(options: GivenOptions): boolean {
  const { queue, incremental } = options
  const mayReplay = typeof incremental === 'object' ? incremental?.enabled : incremental
  return mayRunTests(options) && !queue && !mayReplay
}

/** The specification of the same file under a new config, if that has it. */
function successorOf({ project, moduleId, pool }: Specification, { projects }: Workspace): Specification | undefined {
  const next = projects.find(({ name }) => name === project.name)
  const isSameKind = (other: string): boolean => (other === 'typescript') === (pool === 'typescript')
  const nextPool = next && poolsOfTestFile(next.config, moduleId).find(isSameKind)
  return nextPool ? next.createSpecification(moduleId, undefined, nextPool) : undefined
}

/** How `reloadConfig` went. */
export type ConfigReload = { ok: true; error?: undefined } | { ok: false; error: Error }

/** Opens, restarts and closes an instance, and holds what outlives a restart. */
export class Lifecycle {
  readonly listeners = new Listeners()
  readonly runs = new RunQueue()
  readonly fileIds = new FileIds()
  readonly waits: Waits = new Waits(error => this.printFailure(error, 'reporter'))
  readonly hub: ReporterHub = new ReporterHub(this.waits)
  readonly openTerms: OpenTerms = new OpenTerms(() => this.session.workspace.all)
  readonly judgement: Judgement
  /** The errors that are in the verdict already, and whether the reporters have shown each. */
  readonly counted = new WeakMap<object, { isShown: boolean }>()
  /** Does again, after a restart, what the instance was doing before it. */
  resume: (() => Promise<unknown>) | undefined
  /** Whether the last restart failed, so that the config on disk is not the one in use. */
  isStale = false
  #session: Session | undefined
  #server: ResultsServer | undefined
  #restarting: Promise<unknown> | undefined
  #closing: Promise<void> | undefined

  constructor(
    private readonly vitest: Vitest,
    readonly request: ConfigRequest,
    private readonly builtIns: BuiltInReporters,
    readonly surroundings: Surroundings,
  ) {
    this.judgement = new Judgement(request.options.embedded !== true)
  }

  get session(): Session {
    if (!this.#session)
      throw new TuttiError('TUTTI_NOT_READY', 'The config is not loaded yet. Wait for createVitest to resolve.')
    return this.#session
  }

  get closing(): Promise<void> | undefined {
    return this.#closing
  }

  assertOpen(): void {
    if (this.#closing) throw new InstanceClosedError()
  }

  /** Loads the config. An earlier one stays in use until this one has its projects and reporters. */
  load(): Promise<void> {
    return this.surroundings.within(() => this.#load())
  }

  async #load(): Promise<void> {
    const { vitest, hub, judgement } = this
    const previous = this.#session
    previous?.showVariables(false)
    try {
      this.#session = await this.#open()
      this.#session.showVariables(true)
      await this.#session.workspace.configure()
      hub.reporters = await createReporters(vitest, this.builtIns)
    } catch (error) {
      if (previous) await this.#fallBackTo(previous)
      throw error
    }
    hub.isInitialized = false
    this.#adoptServers()
    judgement.standing.adopt(specification => successorOf(specification, this.session.workspace))
    this.#printAll(await this.surroundings.within(() => previous?.close()))
    await this.#serve()
  }

  /** Gives `work` a turn among the runs. */
  takeTurn<T>(work: (cancelled: AbortSignal) => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
    this.assertOpen()
    return this.runs.add(({ cancelled }) => this.surroundings.within(() => work(cancelled)), signal)
  }

  /** Loads the config with other options, for as long as `work` takes. The instance keeps its own. */
  async aside<T>(options: GivenOptions, work: (session: Session) => Promise<T>): Promise<T> {
    let session: Session | undefined
    this.session.showVariables(false)
    try {
      session = await this.#open({ ...this.request, options: { ...options, run: true } })
      session.showVariables(true)
      await session.workspace.configure()
      return await work(session)
    } finally {
      session?.showVariables(false)
      this.session.showVariables(true)
      this.#printAll(await session?.close())
    }
  }

  async cancel(reason: CancelReason): Promise<void> {
    if (!this.runs.current) return
    this.waits.limit()
    await this.runs.cancelCurrent(reason, this.#patience)
  }

  async restart(reason: string, resumes = true): Promise<void> {
    this.assertOpen()
    const restarting = this.#reload(reason, [this.#restarting?.catch(() => {}), this.#stopRuns()])
    this.#restarting = restarting
    this.runs.holdFor(restarting)
    await restarting
    const isLatest = this.#restarting === restarting
    if (isLatest && resumes && !this.#closing) await this.resume?.()
  }

  /** A restart whose failure is a value. With `prints`, nobody reads that, so the error is shown. */
  async reload({ prints = false, resumes = this.vitest.config.watch } = {}): Promise<ConfigReload> {
    try {
      await this.restart('config', resumes)
      return { ok: true }
    } catch (thrown) {
      if (!this.isStale || this.#closing) throw thrown
      this.judgement.standing.redo('config')
      if (prints) this.printFailure(thrown, 'config')
      else this.judgement.failOutsideRuns('config', thrown)
      const error = thrown instanceof Error ? thrown : new Error(String(thrown))
      await this.hub.report('onConfigError', error)
      return { ok: false, error }
    }
  }

  close(): Promise<void> {
    const stopped = this.#stopRuns()
    return (this.#closing ??= this.#shutDown(stopped))
  }

  async exit(force: boolean): Promise<void> {
    if (this.vitest.embedded) return this.close()
    const timeout = this.#patience
    // A run that is stuck gets this long before it is killed, and closing as long again.
    const patience = timeout * (this.runs.current ? 2 : 1)
    if (patience !== Infinity) setTimeout(() => void this.#exitLate(timeout), patience).unref()
    await this.close()
    if (force) process.exit()
  }

  /** Awaits the handlers that were added through a method of the instance. */
  callHandlers<Args extends unknown[]>(
    method: string,
    handlers: Set<(...args: Args) => unknown>,
    ...args: Args
  ): Promise<void> {
    const calls = [...handlers].map(async handler => handler(...args))
    // Like a teardown, and unlike a hook, a handler that frees something gets all of `teardownTimeout`.
    const patience = method === 'onClose' ? this.#patience : undefined
    return this.waits.for(`A handler of ${method}`, Promise.all(calls), patience)
  }

  /** Counts and shows an error that no caller is left to catch. */
  printFailure(error: unknown, kind: FailureKind = 'unhandled'): void {
    const counted = this.counted.get(error as object)
    if (!counted) this.judgement.failOutsideRuns(kind, error)
    if (!counted?.isShown) this.vitest.logger.printError(error)
  }

  get #patience(): number {
    return this.#session?.workspace.root.config.teardownTimeout ?? Infinity
  }

  #stopRuns(): Promise<void> {
    this.waits.limit()
    return this.runs.stopAll('keyboard-input', this.#patience)
  }

  async #open(request = this.request): Promise<Session> {
    const { vitest, surroundings } = this
    // Variables that are the instance's own need not be given back.
    const borrowsVariables = vitest.embedded && !surroundings.hasOwnVariables
    if (!borrowsVariables) markProcess()
    const workers = new WorkerPool(vitest.logger)
    try {
      const loader = new ConfigLoader(request, vitest.logger, configTools, startServer)
      // Workers boot while Vite and the config load.
      if (!this.#session && surroundings.areThoseOfProcess && isSureToNeedWorker(request.options))
        workers.warmUp(request.options.maxWorkers)
      const open = (): Promise<Workspace> => Workspace.open(vitest, loader)
      return new Session(vitest, this, await (borrowsVariables ? whileMarked(open) : open()), workers)
    } catch (error) {
      await workers.close()
      throw error
    }
  }

  #adoptServers(): void {
    const projects = this.session.workspace.all
    this.surroundings.shieldHost(projects.map(({ config }) => config))
    // Vite would start another server from the config that it was given, which no project would know of.
    for (const { vite } of projects) vite.restart = async () => void (await this.reload({ prints: true }))
  }

  async #fallBackTo(previous: Session): Promise<void> {
    const refused = this.session
    this.#session = previous
    if (refused !== previous) refused.showVariables(false)
    previous.showVariables(true)
    if (refused !== previous) await refused.close()
  }

  async #reload(reason: string, earlier: unknown[]): Promise<void> {
    await Promise.all(earlier)
    const handled = this.callHandlers('onServerRestart', this.listeners.restart, reason)
    await Promise.all([handled, this.hub.report('onServerRestart', reason)])
    if (this.#closing) return
    this.isStale = true
    await this.load()
    this.isStale = false
  }

  async #shutDown(stopped: Promise<void>): Promise<void> {
    this.vitest.watcher.close()
    await Promise.all([stopped, this.#restarting?.catch(() => {})])
    this.#printAll(await this.surroundings.within(() => this.#session?.close()))
    await this.callHandlers('onClose', this.listeners.close).catch(error => this.#printAll([error]))
    await this.#server?.close()
    this.hub.close()
    this.surroundings.close()
  }

  async #serve(): Promise<void> {
    const previous = this.#server
    await previous?.close()
    const { api, ui } = this.vitest.config
    if ((api.middlewareMode && !ui) || !mayRunTests(this.request.options)) return
    this.#server = await this.builtIns.serve(this.vitest, previous)
    this.hub.reporters.push(...this.#server.reporters)
  }

  async #exitLate(timeout: number): Promise<void> {
    await this.hub.report('onProcessTimeout')?.catch(() => {})
    const advice = 'Something keeps the process alive; the reporter "hanging-process" shows what.'
    this.vitest.logger.warn(`close timed out after ${timeout}ms. ${advice}`)
    // A slow reader of a pipe must still get all that was written.
    await Promise.all([process.stdout, process.stderr].map(stream => new Promise(flushed => stream.write('', flushed))))
    process.exit()
  }

  #printAll(errors: unknown[] = []): void {
    for (const error of errors) this.printFailure(error, 'teardown')
  }
}
