import type { TestAnnotation, TestArtifact } from './artifact.js'
import type { BenchmarkResult } from './benchmark.js'
import type { TestContext } from './context.js'
import type { TestError } from './error.js'
import type { ImportDuration, UserConsoleLog, WorkerUse } from './events.js'

/** Whether a task is meant to run. */
export type RunMode = 'run' | 'skip' | 'only' | 'todo' | 'queued'

/** Where a task stands. */
export type TaskState = RunMode | 'pass' | 'fail'

/** The kinds of hook that a suite holds. */
export type HookName = 'beforeAll' | 'afterAll' | 'aroundAll' | 'beforeEach' | 'afterEach' | 'aroundEach'

/** Augment this interface to type what tests write to `task.meta`. */
export interface TaskMeta {
  /** Set on tasks that `bench` declared. */
  benchmark?: boolean
  /** Set on tasks that the type checker reported. */
  typecheck?: boolean
}

/** How often a failed test runs again, in a form that can cross a process. */
export type SerializableRetry = number | { count?: number, delay?: number, condition?: RegExp }

/** How often a failed test runs again, after which delay, and for which errors. */
export type Retry = number | { count?: number, delay?: number, condition?: RegExp | ((error: TestError) => boolean) }

/** The outcome of a task so far. */
export interface TaskResult {
  state: TaskState
  errors?: TestError[]
  /** In milliseconds. */
  duration?: number
  /** In milliseconds since the epoch. */
  startTime?: number
  /** Bytes of heap in use afterwards, with `logHeapUsage`. */
  heap?: number
  hooks?: Partial<Record<HookName, TaskState>>
  retryCount?: number
  repeatCount?: number
  /** The reason given to `skip`. */
  note?: string
  /** The statistics, if the task is a benchmark. */
  benchmark?: BenchmarkResult
}

/** What tests, suites and files have in common. */
export interface TaskBase {
  /** The file's hash, then the task's position at each level: `hash_0_2`. */
  id: string
  name: string
  /** The names from the file down, joined by ` > `. */
  fullName: string
  /** The same without the file. */
  fullTestName?: string
  mode: RunMode
  meta: TaskMeta
  each?: boolean
  concurrent?: boolean
  shuffle?: boolean
  /** The enclosing suite. A task at the top of its file has none. */
  suite?: Suite
  result?: TaskResult
  retry?: Retry
  repeats?: number
  location?: { line: number, column: number }
  /** Set by static parsing when only a run can tell the name. */
  dynamic?: boolean
  tags?: string[]
  /** Console output. Only the host fills it. */
  logs?: UserConsoleLog[]
}

/** A `describe` block. */
export interface Suite extends TaskBase {
  type: 'suite'
  file: File
  tasks: Task[]
}

/** A test file, as the outermost suite. */
export interface File extends Suite {
  filepath: string
  projectName: string | undefined
  pool?: string
  viteEnvironment?: string
  collectDuration?: number
  setupDuration?: number
  prepareDuration?: number
  environmentLoad?: number
  importDurations?: Record<string, ImportDuration>
  worker?: WorkerUse
}

/** A single test. */
export interface Test<ExtraContext = object> extends TaskBase {
  type: 'test'
  file: File
  fullTestName: string
  /** Exists only where the test runs. */
  context: TestContext & ExtraContext
  timeout: number
  fails?: boolean
  annotations: TestAnnotation[]
  artifacts: TestArtifact[]
  /** Assertions that the runner awaits before the test ends. */
  promises?: Promise<unknown>[]
}

/** Any node of a file's tree. */
export type Task = Test | Suite | File
