import type { TestArtifact } from '../model/artifact.js'
import type { SerializedError } from '../model/error.js'
import type { UserConsoleLog } from '../model/events.js'
import type { TestRunEndReason } from '../model/outcome.js'
import type { TaskEventPack, TaskResultPack } from '../model/pool-rpc.js'
import type { File, Task, Test } from '../model/task.js'
import type { Specification } from './project.js'

/** A promise where the run has to wait, and `undefined` where it does not. */
export type Waiting = Promise<unknown> | undefined

/** The hooks of one kind, and the task that they run for. */
export interface HookTurn {
  name: 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach'
  task: Task
}

/** The end of a run, as reporters hear it. */
export interface RunEnd {
  files: File[]
  errors: SerializedError[]
  reason: TestRunEndReason
  coverage: unknown
}

/** Hears what happens in a run, in raw tasks. */
export interface Audience {
  /** Whether anyone listens to `updated`. */
  readonly wantsUpdates: boolean
  runBegan(specifications: readonly Specification[]): Waiting
  queued(file: File): Waiting
  collected(file: File): Waiting
  began(task: Task): Waiting
  hooksBegan(turn: HookTurn): Waiting
  hooksEnded(turn: HookTurn): Waiting
  inspectorOpened(file: File, url: string): Waiting
  logged(log: UserConsoleLog): Waiting
  recorded(test: Test, artifact: TestArtifact): Waiting
  updated(packs: TaskResultPack[], steps: TaskEventPack[]): Waiting
  ended(task: Task): Waiting
  runEnded(end: RunEnd): Waiting
  coverageReported(): Waiting
}
