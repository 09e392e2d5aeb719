import { storeAttachments } from '../../engine/attachments.js'
import type { RunSink } from '../../engine/executor.js'
import type { Project, Specification } from '../../engine/project.js'
import type { TestArtifact } from '../../model/artifact.js'
import type { RunEvent } from '../../model/events.js'
import type { Recording } from '../../model/recording.js'
import type { TaskResult } from '../../model/task.js'

type TaskEvent = Extract<RunEvent, { type: 'task' }>

/** A test that is to run again by itself, in a new worker. */
export interface FreshRetry {
  testId: string
  retriesUsed: number
  delay: number
}

const isEnd = (event: Recording[number]): event is TaskEvent =>
  event.type === 'task' && (event.step === 'test-finished' || event.step === 'suite-finished')

const awaitsRetry = (event: Recording[number]): event is TaskEvent =>
  isEnd(event) && event.result?.state === 'fail' && event.result.freshRetryDelay !== undefined

/**
 * Stands between a file's workers and its run. From the first test that needs a new worker for its retry, it holds the
 * events back, so that reporters hear of each test's end once.
 */
export class FreshRetries implements RunSink {
  #held: Recording | undefined
  /** The events of the retry that is under way, and the end of its test among the held ones. */
  #retry: { events: Recording; end: TaskEvent } | undefined
  readonly #failed = new Set<string>()

  constructor(
    private readonly specification: Specification,
    private readonly sink: RunSink,
    private readonly storesAttachments: boolean,
  ) {}

  emit(project: Project, events: readonly RunEvent[]): void {
    if (events.some(awaitsRetry)) this.#held ??= []
    if (this.#held) for (const event of events) this.#keep(event)
    else this.#pass(project, events)
  }

  async recordArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    if (!this.#held || !this.storesAttachments) return this.sink.recordArtifact(testId, artifact)
    await storeAttachments(artifact, testId, this.specification.project.config)
    this.showArtifact(testId, structuredClone(artifact))
    return artifact
  }

  showArtifact(testId: string, artifact: TestArtifact): void {
    if (this.#held) this.#keep({ type: 'artifact', testId, artifact })
    else this.sink.showArtifact(testId, artifact)
  }

  countFailedTests(): Promise<number> {
    return this.sink.countFailedTests()
  }

  drained(): Promise<void> {
    return this.sink.drained()
  }

  /** Call it when a worker is done with the file. If nothing is left to retry, the run gets all that was held. */
  next(isCancelled: boolean): FreshRetry | undefined {
    if (!this.#held) return undefined
    if (this.#retry) this.#merge(this.#retry.events, this.#retry.end)
    const end = isCancelled ? undefined : this.#held.find(awaitsRetry)
    this.#retry = end && { events: [], end }
    if (!end) return void this.#release()
    const { freshRetryDelay, ...result } = end.result!
    end.result = result
    return { testId: end.id, retriesUsed: (result.retryCount ?? 0) + 1, delay: freshRetryDelay! }
  }

  #keep(event: Recording[number]): void {
    ;(this.#retry?.events ?? this.#held!).push(event)
  }

  #pass(project: Project, events: readonly RunEvent[]): void {
    for (const event of events) if (isEnd(event) && event.result?.state === 'fail') this.#failed.add(event.id)
    this.sink.emit(project, events)
  }

  /** The retry passes only if its test does, and nothing else in its file fails. */
  #merge(events: Recording, end: TaskEvent): void {
    const { id, result: before } = end as TaskEvent & { result: TaskResult }
    const own = events.filter(isEnd).find(event => event.id === id)
    const around = events.flatMap(event => {
      if (event.type === 'lost') return [event.error]
      if (event.type === 'collected') return event.file.result?.errors ?? []
      return isEnd(event) && event.id !== id ? (event.result?.errors ?? []) : []
    })
    const hasRun = own?.result?.state === 'pass' || own?.result?.state === 'fail'
    const now: TaskResult = hasRun ? own.result! : { state: 'fail' }
    const isOfTest = (event: Recording[number]): boolean =>
      event.type === 'unhandled-error' ||
      event.type === 'snapshot-file' ||
      (event.type === 'artifact' && event.testId === id) ||
      (event.type === 'log' && event.log.taskId === id)
    const retried: TaskEvent = { ...end, step: 'test-retried', result: { ...before, state: 'run' } }
    this.#held!.splice(this.#held!.indexOf(end), 0, retried, ...events.filter(isOfTest))
    end.meta = own?.meta ?? end.meta
    end.result = {
      ...before,
      ...now,
      state: around.length > 0 ? 'fail' : now.state,
      startTime: before.startTime,
      duration: (before.duration ?? 0) + (now.duration ?? 0),
      errors: [...(before.errors ?? []), ...(now.errors ?? []), ...new Set(around)],
      attempts: [...(before.attempts ?? []), ...(now.attempts ?? [])],
    }
  }

  #release(): void {
    const { project, taskId } = this.specification
    for (const event of this.#held!) {
      if (event.type === 'artifact') this.sink.showArtifact(event.testId, event.artifact)
      else this.#pass(project, [this.#settled(event, taskId)])
    }
    this.#held = undefined
  }

  /** A suite may have failed only through tests that have passed since, and so may snapshots. */
  #settled(event: RunEvent, fileId: string): RunEvent {
    const hasFailedChild = (id: string): boolean => [...this.#failed].some(other => other.startsWith(`${id}_`))
    if (event.type === 'snapshots' && !hasFailedChild(fileId))
      return { ...event, result: { ...event.result, unmatched: 0 } }
    if (!isEnd(event) || event.step !== 'suite-finished' || event.result?.state !== 'fail') return event
    const hasFailed = event.result.errors?.length || hasFailedChild(event.id)
    return hasFailed ? event : { ...event, result: { ...event.result, state: 'pass' } }
  }
}
