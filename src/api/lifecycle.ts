import { markProcess, whileMarked } from '../config/host-env.js'
import { ConfigLoader, type ConfigRequest } from '../config/loader.js'
import type { CliOptions } from '../config/types.js'
import { Executors } from '../engine/executors.js'
import { ReporterHub } from '../engine/reporter-hub.js'
import { TuttiError } from '../model/error.js'
import { createReporters } from '../reporters/load.js'
import type { LiveServer } from '../reporters/ui/server.js'
import { callAll, Listeners } from './listeners.js'
import { Session } from './session.js'
import type { Vitest } from './vitest.js'
import { Workspace } from './workspace.js'

function mayRunTests({ mergeReports, clearCache, listTags, filesOnly, staticParse, queue }: CliOptions): boolean {
  return !(mergeReports || clearCache || listTags || filesOnly || staticParse || queue)
}

/** Opens, restarts and closes an instance, and holds what outlives a restart. */
export class Lifecycle {
  readonly hub = new ReporterHub()
  readonly listeners = new Listeners()
  /** Does again, after a restart, what the instance was doing before it. */
  resume: (() => Promise<unknown>) | undefined
  /** Whether the last restart failed, so that the config on disk is not the one in use. */
  isStale = false
  #session: Session | undefined
  #server: LiveServer | undefined
  #restarting: Promise<unknown> | undefined
  #closing: Promise<void> | undefined

  constructor(
    private readonly vitest: Vitest,
    readonly request: ConfigRequest,
  ) {}

  get session(): Session {
    if (!this.#session)
      throw new TuttiError('TUTTI_NOT_READY', 'The config is not loaded yet. Wait for createVitest to resolve.')
    return this.#session
  }

  get closing(): Promise<void> | undefined {
    return this.#closing
  }

  /** Loads the config. If that fails, an earlier one stays in use. */
  async load(): Promise<void> {
    const { vitest, request, hub } = this
    if (!vitest.embedded) markProcess()
    const executors = new Executors(vitest)
    let workspace: Workspace
    try {
      const loader = new ConfigLoader(request, vitest.logger)
      // Workers boot while Vite and the config load.
      if (!this.#session && mayRunTests(request.options)) executors.workers.warmUp(request.options.maxWorkers)
      this.#session?.withdrawVariables()
      workspace = await (vitest.embedded
        ? whileMarked(() => Workspace.open(vitest, loader))
        : Workspace.open(vitest, loader))
    } catch (error) {
      await executors.close()
      throw error
    }
    this.#printAll(await this.#session?.close())
    this.#session = new Session(vitest, workspace, executors, hub, this.listeners)
    await workspace.configure()
    hub.reporters = await createReporters(vitest)
    hub.isInitialized = false
    await this.#serve()
  }

  async restart(reason: string): Promise<void> {
    await (this.#restarting = (async () => {
      await this.session.runs.stopAll('keyboard-input', this.vitest.config.teardownTimeout)
      await this.session.runs.ended
      await Promise.all([callAll(this.listeners.restart, reason), this.hub.report('onServerRestart', reason)])
      this.isStale = true
      await this.load()
      this.isStale = false
    })())
    if (!this.#closing) await this.resume?.()
  }

  close(): Promise<void> {
    const isInsideHook = this.hub.isInsideHook
    this.#closing ??= (async () => {
      this.vitest.watcher.close()
      if (this.#restarting) await this.#restarting.catch(() => {})
      this.#printAll(await this.#session?.close())
      await callAll(this.listeners.close).catch(error => this.#printAll([error]))
      await this.#server?.close()
      this.hub.close()
    })()
    return isInsideHook ? Promise.resolve() : this.#closing
  }

  async exit(force: boolean): Promise<void> {
    if (this.vitest.embedded) return this.close()
    const { teardownTimeout } = this.vitest.config
    // A run that is stuck gets this long before it is killed, and closing as long again.
    const patience = teardownTimeout * (this.session.runs.current ? 2 : 1)
    if (patience !== Infinity) setTimeout(() => void this.#exitLate(teardownTimeout), patience).unref()
    await this.close()
    if (force) process.exit()
  }

  async #serve(): Promise<void> {
    const previous = this.#server
    await previous?.close()
    const { api, ui } = this.vitest.config
    if ((api.middlewareMode && !ui) || !mayRunTests(this.request.options)) return
    const server = new (await import('../reporters/ui/server.js')).LiveServer(this.vitest)
    await server.start(previous)
    this.#server = server
    this.hub.reporters.push(...server.reporters)
  }

  async #exitLate(timeout: number): Promise<void> {
    await this.hub.report('onProcessTimeout')?.catch(() => {})
    this.vitest.logger.warn(
      `close timed out after ${timeout}ms. Something keeps the process alive; the reporter "hanging-process" shows what.`,
    )
    // A slow reader of a pipe must still get all that was written.
    await Promise.all([process.stdout, process.stderr].map(stream => new Promise(flushed => stream.write('', flushed))))
    process.exit()
  }

  #printAll(errors: unknown[] = []): void {
    for (const error of errors) this.vitest.printFailure(error)
  }
}
