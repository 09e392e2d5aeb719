import type { TestAnnotation, TestArtifact } from './artifact.js'
import type { BenchmarkResult, TestBenchmark } from './benchmark.js'
import type { TestContext } from './context.js'
import type { TestError } from './error.js'
import type { ImportDuration, UserConsoleLog, WorkerUse } from './events.js'
import type { Observation } from './experiment.js'
import type { CoveredLines } from './incremental/covered-lines.js'
import type { IncrementalUse } from './incremental/trace.js'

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
  /** On a file, the label of its run's blob report. */
  __vitest_label__?: string | undefined
}

/** How often a failed test runs again, in a form that can cross a process. */
export type SerializableRetry = number | { count?: number; delay?: number; condition?: RegExp; fresh?: boolean }

/** How often a failed test runs again, after which delay, for which errors, and whether in a new worker. */
export type Retry =
  | number
  | { count?: number; delay?: number; condition?: RegExp | ((error: TestError) => boolean); fresh?: boolean }

/** One run of a test among its retries and repeats. */
export interface TaskResultAttempt {
  /** How it ended, after `test.fails` has had its say. */
  state: 'pass' | 'fail' | 'skip'
  /** What it alone failed with. */
  errors?: TestError[]
  /** In milliseconds. */
  duration: number
  /** In milliseconds since the epoch. */
  startTime: number
  /** Which retry of its repeat it is, from 0. */
  retryIndex: number
  /** Which repeat it belongs to, from 0. */
  repeatIndex: number
}

/** The outcome of a task so far. */
export interface TaskResult {
  /** Where the task stands. */
  state: TaskState
  /** Why it failed, over all its attempts. */
  errors?: TestError[]
  /** In milliseconds. */
  duration?: number
  /** In milliseconds since the epoch. */
  startTime?: number
  /** Bytes of heap in use afterwards, with `logHeapUsage`. */
  heap?: number
  /** The state of each kind of hook that has started. */
  hooks?: Partial<Record<HookName, TaskState>>
  /** Of its `duration`, the milliseconds that went to a suite's own hooks, or to a test's `beforeEach` and `afterEach`. */
  hooksDuration?: number
  /** How often it ran again after a failure. */
  retryCount?: number
  /** @internal Set by a worker that leaves the next retry to a new one: the milliseconds to wait for that. */
  freshRetryDelay?: number
  /** How often it was repeated. */
  repeatCount?: number
  /** Each retry and repeat of a test that has ended. */
  attempts?: TaskResultAttempt[]
  /** The reason given to `skip`. */
  note?: string
  /** The statistics, if the task is a benchmark. */
  benchmark?: BenchmarkResult
}

/** What tests, suites and files have in common. */
export interface TaskBase {
  /** The file's hash, then the task's position at each level: `hash_0_2`. */
  id: string
  /** Its own name. That of a file is its path from the root. */
  name: string
  /** The names from the file down, joined by ` > `. */
  fullName: string
  /** The same without the file. */
  fullTestName?: string
  /** Whether it is meant to run. */
  mode: RunMode
  /** Data that travels from the test to the reporters. */
  meta: TaskMeta
  /** Whether it was declared from a row of a table. */
  each?: boolean
  /** Whether it runs together with its neighbours. */
  concurrent?: boolean
  /** Whether it runs in a random order. */
  shuffle?: boolean
  /** The enclosing suite. A task at the top of its file has none. */
  suite?: Suite
  /** Its outcome so far. */
  result?: TaskResult
  /** How often it runs again after a failure. */
  retry?: Retry
  /** How often it runs again, whatever its outcome. */
  repeats?: number
  /** Where it was declared, with `includeTaskLocation`. */
  location?: { line: number; column: number }
  /** Set by static parsing when only a run can tell the name. */
  dynamic?: boolean
  /** Set on a skipped task that is meant to run: a filter left it out, or the run was stopped short of it. */
  unreached?: 'filtered' | 'stopped'
  /** Its tags, with those that it inherits. */
  tags?: string[]
  /** Console output. Only the host fills it. */
  logs?: UserConsoleLog[]
}

/** A `describe` block. */
export interface Suite extends TaskBase {
  /** Tells it from a test. */
  type: 'suite'
  /** The file that it is in. */
  file: File
  /** Its tests and suites, in the order of their declaration. */
  tasks: Task[]
}

/** A test file, as the outermost suite. */
export interface File extends Suite {
  /** Its absolute path. */
  filepath: string
  /** The name of its project. */
  projectName: string | undefined
  /** The pool that runs it. */
  pool?: string
  /** The Vite environment that transforms its modules. */
  viteEnvironment?: string
  /** Milliseconds spent importing it and running its suites' bodies. */
  collectDuration?: number
  /** The part of `collectDuration` spent in waiting for the host to resolve and transform modules. */
  collectFetchDuration?: number
  /** Milliseconds spent in setup files. */
  setupDuration?: number
  /** The part of `setupDuration` spent in waiting for the host. */
  setupFetchDuration?: number
  /** Milliseconds that its worker took to get ready. */
  prepareDuration?: number
  /** Milliseconds spent setting up its environment. */
  environmentLoad?: number
  /** How long each module took to load, by path. */
  importDurations?: Record<string, ImportDuration>
  /** How it used its worker. */
  worker?: WorkerUse
  /** Counts the files that workers were given, from 1. */
  workerId?: number
  /** How an incremental run treated it. */
  incremental?: IncrementalUse
  /** @internal With `coverage.perTest`. */
  coveredLines?: CoveredLines
  /** @internal In an experiment. */
  observation?: Observation
}

/** A single test. */
export interface Test<ExtraContext = object> extends TaskBase {
  /** Tells it from a suite. */
  type: 'test'
  /** The file that it is in. */
  file: File
  /** The names of its suites and its own, joined by ` > `. */
  fullTestName: string
  /** Exists only where the test runs. */
  context: TestContext & ExtraContext
  /** Milliseconds that it may take. */
  timeout: number
  /** Whether it is expected to fail. */
  fails?: boolean
  /** The notes that it left with `annotate`. */
  annotations: TestAnnotation[]
  /** What it recorded with `recordArtifact`. */
  artifacts: TestArtifact[]
  /** What it measured with the context's `bench`. */
  benchmarks: TestBenchmark[]
  /** Assertions that the runner awaits before the test ends. */
  promises?: Promise<unknown>[]
}

/** Any node of a file's tree. */
export type Task = Test | Suite | File
