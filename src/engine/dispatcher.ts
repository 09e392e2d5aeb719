import type { TestArtifact } from '../model/artifact.js'
import type { SerializedError } from '../model/error.js'
import type {
  AfterSuiteRunMeta,
  RunEvent,
  TaskUpdateEvent,
  TestExecutionMethod,
  UserConsoleLog,
} from '../model/events.js'
import type { TaskEventPack, TaskResultPack } from '../model/pool-rpc.js'
import { walkTasks } from '../model/task-tree.js'
import type { File, Task, Test } from '../model/task.js'
import type { Audience, Waiting } from './audience.js'
import { addFrames } from './error-frames.js'
import type { RunSink } from './executor.js'
import { hasOutcome, Progress, type Steps, type Tell } from './progress.js'
import type { Project } from './project.js'
import { untilAborted } from './run-queue.js'
import type { SnapshotTally } from './snapshot-summary.js'
import type { TaskStore } from './task-store.js'

type EventOf<Type> = Extract<RunEvent, { type: Type }>

export interface DispatcherOptions {
  method: TestExecutionMethod
  state: TaskStore
  audience: Audience
  snapshot: SnapshotTally
  onCoverage?: (meta: AfterSuiteRunMeta) => unknown
  /** Called when a project's `bail` is reached. */
  onBail?: () => void
  /** Called once a file has all its results, before the audience hears of its end. */
  onFileEnd?: (file: File, project: Project) => void
  cancelled?: AbortSignal
  /** Once it aborts, no reporter is waited for. */
  killed?: AbortSignal
}

/** In a file that ran to its end and passed, whatever was skipped was skipped on purpose. */
function acceptSkips(file: File): void {
  for (const task of walkTasks(file)) if (task.unreached === 'stopped') delete task.unreached
}

/**
 * Applies the events of one run to the state, in order, and tells the reporters. It waits only where a reporter asks it
 * to.
 */
export class Dispatcher implements RunSink {
  /** The project that each unhandled error came from. */
  readonly origins = new Map<SerializedError, Project>()
  /** The files of this run, and how far each has come. */
  readonly #files = new Map<File, 'queued' | 'collected' | 'finished'>()
  readonly #state: TaskStore
  readonly #progress: Progress
  #queue: Steps[] = []
  #isDraining = false
  #packs = new Map<string, TaskResultPack>()
  #steps: TaskEventPack[] = []

  constructor(private readonly options: DispatcherOptions) {
    this.#state = options.state
    this.#progress = new Progress(this.#tell, task =>
      this.#notePack(task, task.type === 'test' ? 'test-finished' : 'suite-finished'),
    )
  }

  get files(): File[] {
    return [...this.#files.keys()]
  }

  emit(project: Project, events: readonly RunEvent[]): void {
    for (const event of events) this.#queue.push(this.#handle(project, event))
    this.#enqueue(this.#flushPacks())
  }

  recordArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    return new Promise((resolve, reject) =>
      this.#enqueue(this.#wait(() => this.#storeArtifact(testId, artifact).then(resolve, reject))),
    )
  }

  showArtifact(testId: string, artifact: TestArtifact): void {
    this.#enqueue(this.#wait(() => this.#addArtifact(testId, artifact)))
  }

  async countFailedTests(): Promise<number> {
    await this.drained()
    return this.#progress.failedTests
  }

  drained(): Promise<void> {
    return new Promise(resolve => this.#enqueue(this.#wait(() => void resolve())))
  }

  /** Ends the files that their executor left open. */
  async finish(): Promise<void> {
    await this.drained()
    for (const file of this.#files.keys()) this.#enqueue(this.#finishFile(file, 'abandoned'))
    await this.drained()
  }

  readonly #tell: Tell = what => {
    if (this.options.method === 'collect') return undefined
    return what(this.options.audience)?.catch(error => this.#state.catchError(error, 'Unhandled Reporter Error'))
  }

  #enqueue(steps: Steps): void {
    this.#queue.push(steps)
    if (!this.#isDraining) queueMicrotask(() => void this.#drain())
    this.#isDraining = true
  }

  async #drain(): Promise<void> {
    const { killed } = this.options
    while (this.#queue.length) {
      const batch = this.#queue
      this.#queue = []
      for (const steps of batch) {
        try {
          for (const waiting of steps) if (waiting) await (killed ? untilAborted(waiting, killed) : waiting)
        } catch (error) {
          this.#state.catchError(error, 'Unhandled Error')
        }
      }
    }
    this.#isDraining = false
  }

  *#wait(work: () => Waiting): Steps {
    yield work()
  }

  *#handle(project: Project, event: RunEvent): Steps {
    switch (event.type) {
      case 'task':
        return yield* this.#updateTask(project, event)
      case 'queued':
        return yield this.#queueFile(project, event.file)
      case 'collected':
        return yield* this.#collectFile(project, event.file)
      case 'log':
        return yield this.#log(event.log)
      case 'inspector':
        return yield this.#tell(audience =>
          audience.inspectorOpened(this.#state.idMap.get(event.fileId) as File, event.url),
        )
      case 'snapshots':
        return this.options.snapshot.add(event.result)
      case 'coverage':
        return yield Promise.resolve(this.options.onCoverage?.(event.meta))
      case 'leaks':
        return event.leaks.forEach(leak => this.#state.leakSet.add(leak))
      case 'lost':
        return this.#loseFile(project, event)
      case 'unhandled-error':
        addFrames(event.error, project.config)
        this.origins.set(event.error, project)
        return this.#state.addError(event.error, event.kind)
      case 'finished': {
        const file = this.#state.idMap.get(event.fileId) as File | undefined
        if (file) yield* this.#finishFile(Object.assign(file, event.measurements), 'finished')
      }
    }
  }

  #queueFile(project: Project, file: File): Waiting {
    // A file that starts over in another worker replaces its first attempt.
    const earlier = this.#state.idMap.get(file.id) as File
    const isRestart = earlier?.filepath === file.filepath && earlier.result?.state !== 'fail'
    if (isRestart && this.#files.get(earlier) !== 'finished') this.#files.delete(earlier)
    this.#state.collectFiles(project, [file])
    this.#files.set(file, 'queued')
    return this.#tell(audience => audience.queued(file))
  }

  *#collectFile(project: Project, collected: File): Steps {
    let file = this.#state.idMap.get(collected.id) as File
    if (this.#files.get(file) !== 'queued') yield this.#queueFile(project, (file = collected))
    // The queued file takes the content, so that reporters see one module from start to end.
    Object.assign(file, collected, { pool: collected.pool ?? file.pool })
    this.#state.collectFiles(project, [file])
    for (const task of walkTasks(file)) task.result?.errors?.forEach(error => addFrames(error, project.config))
    yield* this.#announce(file)
  }

  *#announce(file: File): Steps {
    this.#files.set(file, 'collected')
    yield this.#tell(audience => audience.collected(file))
  }

  *#updateTask(project: Project, { id, step, result, meta }: EventOf<'task'>): Steps {
    const task = this.#state.idMap.get(id)
    if (!task) return
    this.#state.updateTasks([[id, result, meta]])
    for (const { errors } of result ? [result, ...(result.attempts ?? [])] : [])
      errors?.forEach(error => addFrames(error, project.config))
    this.#notePack(task, step)
    if (this.options.method === 'collect') return
    switch (step) {
      case 'suite-prepare':
      case 'test-prepare':
        return yield* this.#progress.begin(task)
      case 'before-hook-start':
        return yield* this.#progress.beginHooks(task, 'before')
      case 'after-hook-start':
        return yield* this.#progress.beginHooks(task, 'after')
      case 'before-hook-end':
      case 'after-hook-end':
        return yield this.#progress.endHooks(task)
      case 'suite-finished':
      case 'test-finished':
        yield* this.#progress.end(task)
        return this.#checkBail(project)
      default:
    }
  }

  #checkBail({ config: { bail } }: Project): void {
    if (bail && this.#progress.failedTests >= bail) this.options.onBail?.()
  }

  #log(log: UserConsoleLog): Waiting {
    this.#state.updateUserLog(log)
    return this.#tell(audience => audience.logged(log))
  }

  #loseFile(project: Project, { fileId, taskId, error }: EventOf<'lost'>): void {
    addFrames(error, project.config)
    const task = [taskId, fileId]
      .map(id => this.#state.idMap.get(id ?? ''))
      .find(one => one && !this.#progress.hasEnded(one))
    if (!task) return this.#state.addError(error, 'Unhandled Error')
    const { startTime, errors = [] } = task.result ?? {}
    task.result = {
      ...task.result,
      state: 'fail',
      errors: [...errors, error],
      duration: startTime && Date.now() - startTime,
    }
    this.#notePack(task, task.type === 'test' ? 'test-finished' : 'suite-finished')
  }

  *#finishFile(file: File, how: 'finished' | 'abandoned'): Steps {
    const stage = this.#files.get(file)
    if (stage === 'finished') return
    if (stage !== 'collected') yield* this.#announce(file)
    this.#files.set(file, 'finished')
    if (this.options.method === 'collect') return
    const isCutShort = how === 'abandoned' || !hasOutcome(file) || this.options.cancelled?.aborted
    yield* this.#progress.end(file)
    if (how === 'abandoned') file.unreached = 'stopped'
    if (!isCutShort && file.result?.state !== 'fail') acceptSkips(file)
    const project = this.#state.projectOf(file)!
    this.options.onFileEnd?.(file, project)
    yield* this.#flushPacks()
    yield this.#progress.endModule(file)
    this.#checkBail(project)
  }

  async #storeArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    const { config } = this.#state.projectOf(this.#state.idMap.get(testId)!)!
    await (await import('./attachments.js')).storeAttachments(artifact, testId, config)
    await this.#addArtifact(testId, artifact)
    return artifact
  }

  #addArtifact(testId: string, artifact: TestArtifact): Waiting {
    const test = this.#state.idMap.get(testId) as Test
    if (artifact.type === 'internal:annotation') (test.annotations ??= []).push(artifact.annotation)
    else if (artifact.type === 'internal:benchmark') (test.benchmarks ??= []).push(artifact.benchmark)
    else (test.artifacts ??= []).push(artifact)
    return this.#tell(audience => audience.recorded(test, artifact))
  }

  #notePack({ id, result, meta }: Task, step: TaskUpdateEvent): void {
    if (!this.options.audience.wantsUpdates) return
    this.#packs.set(id, [id, result, meta])
    this.#steps.push([id, step, undefined])
  }

  *#flushPacks(): Steps {
    if (this.#packs.size === 0) return
    const packs = [...this.#packs.values()]
    this.#packs = new Map()
    const steps = this.#steps.splice(0)
    yield this.#tell(audience => audience.updated(packs, steps))
  }
}
