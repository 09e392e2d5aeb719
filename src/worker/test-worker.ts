import { getHeapStatistics } from 'node:v8'
import { isMainThread } from 'node:worker_threads'
import type { CancelReason, TestExecutionMethod } from '../model/events.js'
import { DurationPacker } from '../model/import-durations.js'
import type { Trace } from '../model/incremental/trace.js'
import { HeapTrimmer } from '../system/heap-trimmer.js'
import { saveOwnCode } from '../system/own-code.js'
import { tuneForManyFiles, withStartingFlags } from '../system/v8-tuning.js'
import type { FileOutcome, WorkerExecuteContext } from '../model/worker-protocol.js'
import { watchPackages } from './changed-packages.js'
import { nextTurn } from './clock.js'
import { setPackageLoader } from './environments/load-package.js'
import { FileRun } from './file-run.js'
import type { HostLink } from './host-link.js'
import { Journal } from './journal.js'
import { loading } from './modules/load-observer.js'
import { WorkerModules } from './modules/worker-modules.js'
import { failedProbe } from './node-internals/probes.js'
import type { TestLines } from './probes/test-lines.js'
import { ProcessEnd } from './process-end.js'
import { applyEnv } from './realm/process-state.js'
import { Realm } from './realm/realm.js'
import { loadHarness, type ResidentHarness } from './resident-harness.js'
import { ResidentLibraries } from './resident-libraries.js'
import type { Tracer } from './trace/tracer.js'
import { World } from './world.js'

const { process } = globalThis

const STRAY_ERRORS = { uncaughtException: 'Uncaught Exception', unhandledRejection: 'Unhandled Rejection' }
const MEGABYTE = 1024 * 1024

// An import that was not awaited goes on after its file, one call to the host at a time.
const MOST_LATE_CALLS = 50

/** A process or thread that runs test files, one after another, each in a world of its own. */
export class TestWorker {
  readonly #journal = new Journal()
  readonly #end = new ProcessEnd()
  readonly #modules: WorkerModules
  readonly #harness: Promise<ResidentHarness>
  readonly #durations = new DurationPacker()
  readonly #trimmer = new HeapTrimmer()
  #files = 0
  #lastRun: number | undefined
  #world: World | undefined
  #run: FileRun | undefined
  #lines: TestLines | undefined
  #tracer: Tracer | undefined
  #takeTrace: (() => Trace) | undefined

  constructor(private readonly link: HostLink) {
    this.#catchStrayErrors()
    this.#modules = new WorkerModules(link.calls, () => new Realm())
    this.#harness = loadHarness(this.#modules.realm)
    watchPackages(() => {
      this.#modules.realm.doubt('it resolved a package that had changed')
      return this.#files > 0 && this.#modules.realm.isReused
    })
    setPackageLoader(new ResidentLibraries(this.#modules))
  }

  /** Resolves once a file could start without delay. */
  async ready(): Promise<void> {
    await this.#harness
  }

  async runFile(method: TestExecutionMethod, context: WorkerExecuteContext): Promise<FileOutcome> {
    const { setup, delivery, reusable } = context.tutti
    const modules = this.#modules
    if (setup && setup.run !== this.#lastRun) await this.#trimmer.trim()
    this.#lastRun = setup?.run ?? this.#lastRun
    if (setup) modules.useProject(setup)
    if (delivery) modules.sources(delivery.environment).accept(delivery)
    const unfit = await this.#makeRoom(context)
    if (unfit) return { events: [], measurements: {}, retirement: unfit, declined: true }

    modules.realm.isReused = reusable && modules.setup.config.isolate === true
    modules.realm.statelessAddons = modules.setup.config.statelessAddons ?? []
    if (modules.realm.isReused && isMainThread) tuneForManyFiles()
    const harness = await this.#harness
    await this.#loadInstruments()
    const world = (this.#world ??= this.#createWorld(context, harness))
    const run = (this.#run = new FileRun({
      context,
      world,
      worker: modules,
      link: this.link,
      journal: this.#journal,
      lines: this.#lines,
    }))
    await run.execute(method)
    const { isolate, experimental } = modules.setup.config
    const imports = this.#durations.pack(world.modules.timer.take(experimental.importDurations.limit))
    const retirement = isolate === false ? this.#heapProblem() : await this.#leaveWorld(run, reusable)
    if (isolate === false) run.mute()
    modules.scripts.save()
    if (this.#files++ === 0) withStartingFlags(() => saveOwnCode(modules.setup.rootCacheDir))
    return {
      events: run.end(),
      measurements: run.measurements,
      imports,
      loaded: modules.lookups.loaded,
      trace: this.#takeTrace?.(),
      retirement,
      failedProbe: modules.realm.isReused ? failedProbe() : undefined,
    }
  }

  cancel(reason: CancelReason): void {
    this.#run?.cancel(reason)
  }

  /** Ends the world that files shared. */
  async stop(): Promise<void> {
    if (!this.#world) return
    try {
      await this.#world.dispose()
      await this.#world.leave()
    } finally {
      await this.#end.run(this.#modules.realm)
    }
  }

  /** Resolves to the reason why this worker cannot take the file. */
  async #makeRoom({ environment }: WorkerExecuteContext): Promise<string | undefined> {
    if (this.#world)
      return this.#world.key === World.keyOf(this.#modules.setup, environment)
        ? undefined
        : 'the next file needs another environment'
    const path = this.#modules.changedPackage()
    return path && `${path} changed`
  }

  /** The pool gives a worker only files that need the same. */
  async #loadInstruments(): Promise<void> {
    const { setup, scripts } = this.#modules
    const { enabled, perTest } = setup.config.coverage
    if (enabled && perTest) loading.prober = this.#lines ??= new (await import('./probes/test-lines.js')).TestLines()
    if (setup.isTraced) this.#tracer ??= new (await import('./trace/tracer.js')).Tracer(scripts)
  }

  #createWorld(context: WorkerExecuteContext, harness: ResidentHarness): World {
    const { environment, workerId, tutti } = context
    applyEnv({ ...this.#modules.setup.env, VITEST_POOL_ID: String(tutti.slot), VITEST_WORKER_ID: String(workerId) })
    this.#end.begin()
    this.#tracer?.startFile(this.#modules.setup, context)
    return new World(this.#modules, harness, World.keyOf(this.#modules.setup, environment))
  }

  async #leaveWorld(run: FileRun, reusable: boolean): Promise<string | undefined> {
    const world = this.#world!
    const { realm } = this.#modules
    const orDoubt = (step: Promise<void>): Promise<void> =>
      step.catch(error => {
        run.reportUnhandled('Teardown Error', error)
        realm.doubt('its teardown failed')
      })
    await orDoubt(world.dispose())
    // Node reports a rejection once its turn has ended.
    await nextTurn()
    for (let calls = 0; this.link.isWaiting && calls < MOST_LATE_CALLS; calls++)
      await this.link.answered().then(nextTurn)
    if (this.link.isWaiting) realm.doubt('it left imports under way')
    await orDoubt(world.leave())
    run.mute()
    this.#world = undefined
    await this.#end.run(realm)
    this.#takeTrace = this.#tracer?.endFile()
    // A message that the host has not read yet would look like work that the file left running.
    await this.link.delivered()
    return reusable ? ((await realm.restore()) ?? this.#heapProblem()) : undefined
  }

  #heapProblem(): string | undefined {
    const { used_heap_size: used, heap_size_limit: most } = getHeapStatistics()
    const limit = this.#modules.setup.heapLimit ?? Math.min(most / 2, 1024 * MEGABYTE)
    return used > limit ? `its worker's heap passed ${Math.round(limit / MEGABYTE)} MB` : undefined
  }

  #catchStrayErrors(): void {
    for (const [event, kind] of Object.entries(STRAY_ERRORS)) {
      process.on(event, (error: unknown) => {
        // A test that listens for these has taken them over.
        if (process.listenerCount(event) === 1) this.#run?.reportUnhandled(kind, error)
      })
    }
  }
}
