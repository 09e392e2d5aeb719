import type { TestCase, TestModule } from '../api/reported-tasks.js'
import type { TaskEventPack, TaskResultPack } from '../api/reporter.js'
import type { TestProject } from '../api/test-project.js'
import type { TestArtifact } from '../model/artifact.js'
import type {
  AfterSuiteRunMeta,
  RunEvent,
  TaskUpdateEvent,
  TestExecutionMethod,
  UserConsoleLog,
} from '../model/events.js'
import { walkTasks } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import { addFrames } from './error-frames.js'
import type { RunSink } from './executor.js'
import { Progress, type Report, type Steps } from './progress.js'
import type { ReporterHub } from './reporter-hub.js'
import { untilAborted } from './run-queue.js'
import type { SnapshotTally } from './snapshot-summary.js'
import type { RunState } from './state.js'

type EventOf<Type> = Extract<RunEvent, { type: Type }>

export interface DispatcherOptions {
  method: TestExecutionMethod
  state: RunState
  hub: ReporterHub
  snapshot: SnapshotTally
  onCoverage?: (meta: AfterSuiteRunMeta) => unknown
  /** Called when a project's `bail` is reached. */
  onBail?: () => void
  /** Once it aborts, no reporter is waited for. */
  killed?: AbortSignal
  /** Set for a replay, whose attachments were stored when the tests ran. */
  keepsAttachments?: boolean
}

/**
 * Applies the events of one run to the state, in order, and tells the reporters. It waits only where a reporter asks it
 * to.
 */
export class Dispatcher implements RunSink {
  /** The files of this run, and how far each has come. */
  readonly #files = new Map<File, 'queued' | 'collected' | 'finished'>()
  readonly #state: RunState
  readonly #progress: Progress
  #queue: Steps[] = []
  #isDraining = false
  #packs = new Map<string, TaskResultPack>()
  #steps: TaskEventPack[] = []

  constructor(private readonly options: DispatcherOptions) {
    this.#state = options.state
    this.#progress = new Progress(options.state, this.#report, task =>
      this.#notePack(task, task.type === 'test' ? 'test-finished' : 'suite-finished'),
    )
  }

  get modules(): TestModule[] {
    return [...this.#files.keys()].map(file => this.#moduleOf(file))
  }

  emit(project: TestProject, events: readonly RunEvent[]): void {
    for (const event of events) this.#queue.push(this.#handle(project, event))
    this.#enqueue(this.#flushPacks())
  }

  recordArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    return new Promise((resolve, reject) =>
      this.#enqueue(this.#wait(() => this.#storeArtifact(testId, artifact).then(resolve, reject))),
    )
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
    for (const file of this.#files.keys()) this.#enqueue(this.#finishFile(file))
    await this.drained()
  }

  readonly #report: Report = (hook, ...args) => {
    if (this.options.method === 'collect') return undefined
    return this.options.hub
      .report(hook, ...args)
      ?.catch(error => this.#state.catchError(error, 'Unhandled Reporter Error'))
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

  *#wait(work: () => Promise<unknown> | undefined): Steps {
    yield work()
  }

  *#handle(project: TestProject, event: RunEvent): Steps {
    switch (event.type) {
      case 'task':
        return yield* this.#updateTask(project, event)
      case 'queued':
        return yield this.#queueFile(project, event.file)
      case 'collected':
        return yield* this.#collectFile(project, event.file)
      case 'log':
        return yield this.#log(event.log)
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
        return this.#state.addError(event.error, event.kind)
      case 'finished': {
        const file = this.#state.idMap.get(event.fileId) as File | undefined
        if (file) yield* this.#finishFile(Object.assign(file, event.measurements))
      }
    }
  }

  #queueFile(project: TestProject, file: File): Promise<unknown> | undefined {
    // A file that starts over in another worker replaces its first attempt.
    this.#files.delete(this.#state.idMap.get(file.id) as File)
    this.#state.collectFiles(project, [file])
    this.#files.set(file, 'queued')
    return this.#report('onTestModuleQueued', this.#moduleOf(file))
  }

  *#collectFile(project: TestProject, collected: File): Steps {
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
    yield this.#report('onTestModuleCollected', this.#moduleOf(file))
    yield this.#report('onCollected', [file])
  }

  *#updateTask(project: TestProject, { id, step, result, meta }: EventOf<'task'>): Steps {
    const task = this.#state.idMap.get(id)
    if (!task) return
    this.#state.updateTasks([[id, result, meta]])
    result?.errors?.forEach(error => addFrames(error, project.config))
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

  #checkBail({ config: { bail } }: TestProject): void {
    if (bail && this.#progress.failedTests >= bail) this.options.onBail?.()
  }

  #log(log: UserConsoleLog): Promise<unknown> | undefined {
    this.#state.updateUserLog(log)
    return this.#report('onUserConsoleLog', log)
  }

  #loseFile(project: TestProject, { fileId, taskId, error }: EventOf<'lost'>): void {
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

  *#finishFile(file: File): Steps {
    const stage = this.#files.get(file)
    if (stage === 'finished') return
    if (stage !== 'collected') yield* this.#announce(file)
    this.#files.set(file, 'finished')
    if (this.options.method === 'collect') return
    yield* this.#progress.end(file)
    yield* this.#flushPacks()
    yield this.#progress.endModule(file)
    this.#checkBail(this.#moduleOf(file).project)
  }

  async #storeArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    const test = this.#state.getReportedEntityById(testId) as TestCase
    if (!this.options.keepsAttachments)
      await (await import('./attachments.js')).storeAttachments(artifact, testId, test.project.config)
    if (artifact.type === 'internal:annotation') {
      ;(test.task.annotations ??= []).push(artifact.annotation)
      await this.#report('onTestCaseAnnotate', test, artifact.annotation)
    } else {
      ;(test.task.artifacts ??= []).push(artifact)
      await this.#report('onTestCaseArtifactRecord', test, artifact)
    }
    return artifact
  }

  #notePack({ id, result, meta }: Task, step: TaskUpdateEvent): void {
    if (!this.options.hub.has('onTaskUpdate')) return
    this.#packs.set(id, [id, result, meta])
    this.#steps.push([id, step, undefined])
  }

  *#flushPacks(): Steps {
    if (this.#packs.size === 0) return
    const packs = [...this.#packs.values()]
    this.#packs = new Map()
    yield this.#report('onTaskUpdate', packs, this.#steps.splice(0))
  }

  #moduleOf(file: File): TestModule {
    return this.#state.getReportedEntity(file) as TestModule
  }
}
