import { createModuleLoader } from '../evaluator/module-loader.js'
import { RealPromise } from '../evaluator/module-source.js'
import type { Platform } from '../harness/platform.js'
import { withoutFrames } from '../model/error.js'
import type { CancelReason, RunEvent, TestExecutionMethod } from '../model/events.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { Task } from '../model/task.js'
import type { FileOutcome, WorkerExecuteContext } from '../model/worker-protocol.js'
import { serializeError } from '../text/serialize-error.js'
import { detectAsyncLeaks } from './async-leaks.js'
import { nextTurn, now } from './clock.js'
import { ConcurrentTasks } from './concurrent-tasks.js'
import { CapturedConsole, createDirectConsole } from './console.js'
import type { TakeCoverage } from './coverage.js'
import { prepareDebugging } from './debugging.js'
import type { Observer } from './experiment/observer.js'
import type { HostLink } from './host-link.js'
import type { Journal } from './journal.js'
import { AFTER_TESTS, letLateWorkRun } from './late-work.js'
import { loading } from './modules/load-observer.js'
import type { WorkerModules } from './modules/worker-modules.js'
import { metaDefinesOf } from './meta-defines.js'
import { Outbox } from './outbox.js'
import type { TestLines } from './probes/test-lines.js'
import { VitestSnapshotEnvironment } from './snapshot-files.js'
import { StallWatch } from './stalled-loading.js'
import { VitalSigns } from './vital-signs.js'
import type { World } from './world.js'

const memoryUsage = process.memoryUsage.bind(process)
const clone = structuredClone

export interface FileRunParts {
  context: WorkerExecuteContext
  world: World
  worker: WorkerModules
  link: HostLink
  journal: Journal
  /** With `coverage.perTest`. */
  lines: TestLines | undefined
}

/** One test file in a worker, from its environment to its last event. */
export class FileRun {
  readonly measurements: FileOutcome['measurements'] = {}
  readonly #config: SerializedConfig
  readonly #outbox: Outbox
  readonly #signs: VitalSigns
  readonly #stallWatch: StallWatch
  readonly #console: CapturedConsole
  readonly #concurrent = new ConcurrentTasks()
  #observer: Observer | undefined
  #running = false
  #cancelled: CancelReason | undefined
  /** What a file's leftovers do after its end would never have happened in a process of its own. */
  #muted = false

  constructor(private readonly parts: FileRunParts) {
    const { context, world, worker, link, journal } = parts
    // Tests can reach the config, and change it.
    this.#config = clone(worker.setup.config)
    this.#outbox = new Outbox(events => link.calls.emit(events))
    this.#signs = new VitalSigns(
      context,
      worker.setup.config,
      { journal, link, outbox: this.#outbox },
      worker.realm.timers,
    )
    this.#stallWatch = new StallWatch(worker.realm, () => link.isWaiting)
    world.onProgress = time => this.#signs.progress(time)
    this.#console = new CapturedConsole({
      currentTaskId: () => this.#currentTask?.id ?? context.tutti.fileId,
      withOrigin: !!this.#config.printConsoleTrace,
      onLog: log => this.#muted || this.#outbox.add({ type: 'log', log }),
    })
    globalThis.console = this.#config.disableConsoleIntercept ? createDirectConsole() : this.#console.console
  }

  async execute(method: TestExecutionMethod): Promise<void> {
    const { context, world, worker } = this.parts
    const stalled = this.#stallWatch.stalled.then(reason => {
      worker.realm.doubt('it never finished loading')
      const culprits = world.modules.evaluator.stalled.join(', ') || context.files[0].filepath
      throw withoutFrames(new Error(`${culprits} ${reason}.`))
    })
    try {
      await RealPromise.race([this.#run(method), stalled])
    } catch (error) {
      this.emit({ type: 'lost', fileId: context.tutti.fileId, error: serializeError(error) })
    }
    this.#stallWatch.stop()
    await letLateWorkRun(worker.realm, AFTER_TESTS)
  }

  cancel(reason: CancelReason): void {
    this.#cancelled = reason
    if (this.#running) this.parts.world.harness.cancel(reason)
  }

  emit(event: RunEvent): void {
    if (this.#muted) return
    this.#console.flush()
    this.parts.lines?.hear(event)
    this.#observer?.hear(event)
    this.#outbox.add(event)
    if (event.type === 'collected') this.#stallWatch.stop()
  }

  reportUnhandled(kind: string, thrown: unknown): void {
    const task = this.#currentTask
    const origin = {
      VITEST_TEST_PATH: this.parts.context.files[0].filepath,
      ...(task?.type === 'test' && { VITEST_TEST_NAME: task.name }),
    }
    this.emit({ type: 'unhandled-error', kind, error: { ...serializeError(thrown), ...origin } })
  }

  /** Takes no more events. Those so far are safe from whatever happens while the realm is restored. */
  mute(): void {
    this.#console.flush()
    this.#muted = true
    this.#concurrent.close()
    this.#signs.secure()
  }

  /** The events that have not been sent. */
  end(): RunEvent[] {
    this.#signs.stop()
    return this.#outbox.take()
  }

  async #run(method: TestExecutionMethod): Promise<void> {
    const { context, world } = this.parts
    const [specification] = context.files
    const { showsState, watchesWindow } = this.#config.experiment ?? {}
    if (showsState || watchesWindow) await this.#observe()
    const start = now()
    this.parts.lines?.startFile(context.tutti.fileId, this.#config.isolate !== false)
    this.measurements.environmentLoad = await this.#signs.patiently(() => world.enter(context.environment))
    this.measurements.prepareDuration = now() - start - this.measurements.environmentLoad
    this.#observer?.entered()
    if (this.#config.inspector?.enabled)
      await prepareDebugging(this.#config, specification.filepath, url => this.#announce(url))
    world.modules.testFile = specification.filepath
    const findLeaks = this.#config.detectAsyncLeaks
      ? detectAsyncLeaks(specification.filepath, this.#config.name ?? '')
      : undefined
    const takeCoverage = await this.#startCoverage(method)
    this.#running = true
    const finished = world.harness.runFile(this.#platform(), specification, method)
    if (this.#cancelled) this.cancel(this.#cancelled)
    await finished
    this.#observer?.end()
    if (this.parts.lines) this.measurements.coveredLines = this.parts.lines.take(this.#config.root)
    const counted = await takeCoverage?.()
    if (counted && method === 'run')
      this.emit({ type: 'coverage', meta: { ...counted, testFiles: [specification.filepath] } })
    if (findLeaks) this.emit({ type: 'leaks', leaks: await findLeaks() })
  }

  async #observe(): Promise<void> {
    this.#observer = new (await import('./experiment/observer.js')).Observer(this.#config, this.parts.worker.realm)
    this.measurements.observation = this.#observer.observation
  }

  #announce(url: string): Promise<void> {
    this.emit({ type: 'inspector', fileId: this.parts.context.tutti.fileId, url })
    this.#outbox.flush()
    return this.parts.link.delivered()
  }

  get #currentTask(): Task | undefined {
    return this.#running ? (this.#concurrent.current ?? this.parts.world.harness.currentTask()) : undefined
  }

  async #startCoverage(method: TestExecutionMethod): Promise<TakeCoverage | undefined> {
    const { enabled, provider } = this.#config.coverage
    // What V8 compiles while a file is collected is kept for its run, and so needs counters too.
    if (!enabled || (method === 'collect' && provider !== 'v8')) return undefined
    return (await import('./coverage.js')).startCoverage(this.#config, this.parts.world.modules, this.parts.worker)
  }

  #platform(): Platform {
    const { context, world, worker, link } = this.parts
    const [{ modules }, { calls }] = [world, link]
    const afterEvents = <T>(ask: () => Promise<T>): Promise<T> => {
      this.#console.flush()
      this.#outbox.flush()
      return ask()
    }
    const fetchedBefore = link.fetchDuration
    return {
      config: this.#config,
      metaDefines: metaDefinesOf(worker.setup.defineExpressions),
      durations: {
        environment: this.measurements.environmentLoad ?? 0,
        prepare: this.measurements.prepareDuration ?? 0,
        get fetch() {
          return link.fetchDuration - fetchedBefore
        },
      },
      provided: context.providedContext,
      dependencies: loading.observer?.dependencies,
      metaEnv: modules.metaEnv,
      environment: world.environment?.name,
      viteEnvironment: modules.sources.environment,
      modules: createModuleLoader(modules.evaluator, {
        resolve: name => calls.resolve(modules.sources.environment, name, undefined),
        locate: (specifier, importer) => calls.locate(modules.sources.environment, specifier, importer),
        willImport: () => modules.sources.startImport(),
        nextTurn,
      }),
      snapshots: new VitestSnapshotEnvironment({
        resolvePath: worker.setup.hostResolvesSnapshots ? path => calls.resolveSnapshotPath(path) : undefined,
        save: worker.setup.hostSavesSnapshots
          ? (path, content) => this.emit({ type: 'snapshot-file', path, content })
          : undefined,
      }),
      emit: event => this.emit(event),
      flush: () => afterEvents(() => link.delivered()),
      recordArtifact: (testId, artifact) => afterEvents(() => calls.recordArtifact(testId, artifact)),
      countFailedTests: () => afterEvents(() => calls.countFailedTests()),
      beginAttempt: attempt => this.#signs.beginAttempt(attempt),
      followTask: (task, work) => this.#concurrent.follow(task, work),
      heapUsed: () => memoryUsage().heapUsed,
    }
  }
}
