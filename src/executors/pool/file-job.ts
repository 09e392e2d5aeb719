import { setTimeout } from 'node:timers/promises'
import { describeFile, type Execution } from '../../engine/executor.js'
import { type FileComments, readFileComments } from '../../engine/file-comments.js'
import { fileTaskOf, type Specification } from '../../engine/project.js'
import { builtinViteEnvironment } from '../../model/environment.js'
import { plainError, type SerializedError } from '../../model/error.js'
import type { RunEvent } from '../../model/events.js'
import type { Trace } from '../../model/incremental/trace.js'
import { remember } from '../../model/remember.js'
import type { FileOutcome, HostCalls, ProjectSetup, WorkerExecuteContext } from '../../model/worker-protocol.js'
import { serializeError } from '../../text/serialize-error.js'
import { FreshRetries, type FreshRetry } from './fresh-retries.js'
import { type Launch, needsFreshWorker } from './launch.js'
import { describeDeath } from './watchdog.js'
import type { Answer, WorkerHandle } from './worker-handle.js'

/** How a file's turn on a worker ended. */
export type Verdict =
  | { kind: 'done'; retirement: string | undefined }
  /** The file has not started, and needs another worker. */
  | { kind: 'declined' }

/** Follows one file through its worker. */
export interface FileWitness {
  /** Whether the worker is to tell all that the file uses. */
  readonly isTraced: boolean
  /** Gives what serves the worker's calls in the place of these. */
  watch: (calls: HostCalls) => HostCalls
  /** Called before the file's last events. */
  traced: (trace: Trace | undefined) => void
  /** Gives the events that the run gets in the place of these. */
  hear: (events: RunEvent[]) => RunEvent[]
}

const workerIds = new WeakMap<WorkerHandle, number>()
let workers = 0

/** One specification on its way through a worker. */
export class FileJob {
  readonly fresh: boolean
  readonly #sink: FreshRetries
  #comments: FileComments | undefined
  #received = 0
  #mayTryAgain = true

  constructor(
    readonly specification: Specification,
    readonly launch: Launch,
    readonly setup: ProjectSetup,
    private readonly execution: Execution,
    private readonly number: number,
    private readonly witness?: FileWitness,
    private readonly retry?: FreshRetry & { sink: FreshRetries },
  ) {
    this.fresh = retry !== undefined || needsFreshWorker(setup.config, launch.kind)
    this.#sink = retry?.sink ?? new FreshRetries(specification, execution.sink, !setup.config.experiment)
  }

  /** Once its worker is done: the job of the next test that is retried in a new one. */
  async nextRetry(): Promise<FileJob | undefined> {
    const { specification, launch, setup, execution } = this
    const retry = this.#sink.next(execution.cancel.aborted)
    if (!retry) return undefined
    await setTimeout(retry.delay, undefined, { signal: execution.cancel }).catch(() => {})
    const untraced = { ...setup, isTraced: false }
    return new FileJob(specification, launch, untraced, execution, this.number, undefined, {
      ...retry,
      sink: this.#sink,
    })
  }

  get comments(): FileComments {
    const { moduleId, project } = this.specification
    const { unsaved, experiment } = this.setup.config
    if (this.#comments) return this.#comments
    const own = readFileComments(moduleId, project.config.environment, unsaved?.[moduleId])
    const name = experiment?.environments?.[moduleId]
    return (this.#comments = name ? { ...own, environment: { name, options: null } } : own)
  }

  /** A worker that last served the same is the best one for this file. */
  get needs(): string {
    return JSON.stringify([this.setup.key, this.comments.environment])
  }

  /**
   * V8 counts exactly only in code that it compiled while counting, so a worker keeps the coverage of its first file.
   * The same holds for tracing.
   */
  fits({ launch, setup }: WorkerHandle): boolean {
    return launch.key === this.launch.key && (!setup || instrumentsOf(setup) === instrumentsOf(this.setup))
  }

  /** Transforms the file's graph while workers are busy with earlier files. */
  async prefetch(): Promise<void> {
    const environment = builtinViteEnvironment(this.comments.environment.name)
    const graph = environment && this.specification.project.modules.graph(environment)
    if (graph) await graph.walk(this.#roots, id => graph.isChecked(id))
  }

  announce(): void {
    const { project } = this.specification
    const environment = builtinViteEnvironment(this.#comments?.environment.name ?? project.config.environment)
    this.#emit([{ type: 'queued', file: fileTaskOf(this.specification, environment) }])
  }

  /** Ends a file that no worker could be given. */
  fail(error: unknown): void {
    const fileId = this.specification.taskId
    this.#emit([
      { type: 'lost', fileId, error: serializeError(error) },
      { type: 'finished', fileId, measurements: {} },
    ])
  }

  async run(handle: WorkerHandle, slot: number, reusable: boolean): Promise<Verdict> {
    const [reused, startTime] = [handle.lastServed !== undefined, Date.now()]
    const [started, context] = await Promise.all([handle.ready, this.#context(handle, slot, reusable)])
    const isReady = started.type === 'started' && !started.error
    const answer = isReady ? await this.#askWorker(handle, context) : started
    const outcome = answer.type === 'testfileFinished' ? answer.outcome : undefined
    if (outcome?.declined || this.#diedBeforeStart(answer, handle)) return { kind: 'declined' }

    const { project, moduleId, taskId: fileId } = this.specification
    if (outcome?.loaded) project.modules.inputs.noteLoaded(moduleId, outcome.loaded, startTime)
    const retirement =
      answer.type === 'died' ? `its worker ${answer.cause}` : answer.error ? 'its worker failed' : outcome?.retirement
    const worker = {
      slot,
      id: remember(workerIds, handle, () => ++workers),
      reused,
      startTime,
      endTime: Date.now(),
      ...(retirement && { retirement }),
    }
    const workerId = this.number - this.setup.config.dialect.firstWorkerId + 1
    const importDurations = outcome?.imports && handle.durations.unpack(outcome.imports)
    this.witness?.traced(outcome?.trace)
    this.#emit([
      ...this.#lastEvents(answer, outcome, isReady ? handle : undefined),
      { type: 'finished', fileId, measurements: { ...outcome?.measurements, importDurations, worker, workerId } },
    ])
    return { kind: 'done', retirement }
  }

  async #askWorker(handle: WorkerHandle, context: WorkerExecuteContext): Promise<Answer> {
    const { cancel, method } = this.execution
    const onCancel = (): void => {
      if (this.#waitsForDebugger) void handle.kill('was waiting for a debugger')
      else handle.send({ type: 'cancel', reason: cancel.reason })
    }
    const calls = this.#calls(handle)
    handle.calls = this.witness?.watch(calls) ?? calls
    handle.setup = this.setup
    handle.lastServed = this.needs
    handle.watchdog?.startFile(this.number)
    const answer = handle.ask({ type: method, context })
    // Whatever fails here fails again, and is reported, when the worker asks.
    if (!context.tutti.delivery) this.prefetch().catch(() => {})
    if (cancel.aborted) onCancel()
    cancel.addEventListener('abort', onCancel)
    return answer.finally(() => {
      cancel.removeEventListener('abort', onCancel)
      handle.calls = undefined
    })
  }

  /** Such a death is not the file's doing, so it gets one more worker. */
  #diedBeforeStart(answer: Answer, { watchdog }: WorkerHandle): boolean {
    if (answer.type !== 'died' || !this.#mayTryAgain || this.execution.cancel.aborted) return false
    const mayHaveStarted = this.#received > 0 || !watchdog || watchdog.recover(0).last
    if (mayHaveStarted) return false
    this.#mayTryAgain = false
    return true
  }

  #lastEvents(answer: Answer, outcome: FileOutcome | undefined, handle: WorkerHandle | undefined): RunEvent[] {
    const fileId = this.specification.taskId
    if (answer.type !== 'died')
      return answer.error ? [{ type: 'lost', fileId, error: answer.error as SerializedError }] : (outcome?.events ?? [])
    const { last, events } = handle?.watchdog?.recover(this.#received) ?? { events: [] }
    // A run that is being ended by force has no culprit.
    if (this.execution.kill.aborted || (this.execution.cancel.aborted && this.#waitsForDebugger)) return events
    const message = describeDeath(answer.cause, last)
    return [...events, { type: 'lost', fileId, taskId: last?.attempt?.taskId, error: plainError(message) }]
  }

  async #context(handle: WorkerHandle, slot: number, reusable: boolean): Promise<WorkerExecuteContext> {
    const { project, taskId } = this.specification
    const { environment, tags } = this.comments
    const ofRetry = this.retry && { retriesUsed: this.retry.retriesUsed, testIds: [this.retry.testId] }
    const viteEnvironment = builtinViteEnvironment(environment.name)
    // A new worker has a DOM library or the packages of setup files to load, and does that while the host transforms.
    const startsAhead = handle.lastServed === undefined && (environment.name !== 'node' || this.#roots.length > 1)
    const graph = viteEnvironment && !startsAhead ? project.modules.graph(viteEnvironment) : undefined
    const delivery = graph && (await handle.deliveries.prepare(graph, this.setup, this.#roots))
    return {
      files: [{ ...describeFile(this.specification, this.execution, tags), retriesUsed: 0, ...ofRetry }],
      providedContext: this.execution.termsOf(project).provided,
      environment,
      workerId: this.number,
      tutti: {
        setup: handle.setup === this.setup ? undefined : this.setup,
        fileId: taskId,
        slot,
        watchdog: handle.watchdog && { journal: handle.watchdog.journalPath },
        delivery,
        reusable,
      },
    }
  }

  /** Such a worker hears nothing. Its first event is the inspector's URL. */
  get #waitsForDebugger(): boolean {
    return this.setup.config.inspector?.isForEditor === true && this.#received <= 1
  }

  get #roots(): string[] {
    return [...this.setup.config.setupFiles, this.specification.moduleId]
  }

  #calls(handle: WorkerHandle): HostCalls {
    const { project, moduleId: testFile } = this.specification
    const sink = this.#sink
    const { modules } = project
    return {
      emit: events => {
        this.#received += events.length
        this.#emit(events)
      },
      fetch: async (environment, id) => {
        // What the setup files mock is left out.
        const before = this.#roots.slice(0, Math.max(this.#roots.indexOf(id), 0))
        return handle.deliveries.prepareNow(modules.graph(environment), this.setup, id, before)
      },
      resolve: (environment, specifier, importer) => modules.resolve({ environment, testFile }, specifier, importer),
      locate: (environment, specifier, importer) => modules.locateMock({ environment, testFile }, specifier, importer),
      recordArtifact: (testId, artifact) => sink.recordArtifact(testId, artifact),
      countFailedTests: () => sink.countFailedTests(),
      resolveSnapshotPath: async path =>
        project.globalConfig.snapshotOptions.resolveSnapshotPath!(path, '.snap', { config: this.setup.config }),
    }
  }

  #emit(events: RunEvent[]): void {
    this.#sink.emit(this.specification.project, this.witness?.hear(events) ?? events)
  }
}

function instrumentsOf({ config: { coverage }, isTraced = false }: ProjectSetup): string {
  return `${coverage.enabled && [coverage.provider, coverage.perTest === true].join()} ${isTraced}`
}
