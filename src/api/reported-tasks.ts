import type { TestBenchmark } from '../model/benchmark.js'
import type { DevEnvironment } from 'vite'
import type { TestHistory } from '../engine/test-history.js'
import type { TestAnnotation, TestArtifact } from '../model/artifact.js'
import type { SerializedError } from '../model/error.js'
import type { UserConsoleLog } from '../model/events.js'
import { filtersForParsed, parsedFiles } from '../model/parsed-file.js'
import { isFile, isFlaky, walkTasks } from '../model/task-tree.js'
import type { File, Suite, Task, TaskMeta, Test } from '../model/task.js'
import type {
  ModuleDiagnostic,
  SuiteDiagnostic,
  TaskOptions,
  TestAttempt,
  TestDiagnostic,
  TestModuleState,
  TestResult,
  TestState,
  TestSuiteState,
} from './reported-types.js'
import type { TestProject } from './test-project.js'
import type { TestSpecification } from './test-specification.js'

export type * from './reported-types.js'

const views = new WeakMap<Task, TestCase | TestSuite | TestModule>()

/** The one reported task that shows a raw task. It is made when first asked for. */
export function viewOf(task: File, project: TestProject): TestModule
export function viewOf(task: Task, project: TestProject): TestCase | TestSuite | TestModule
export function viewOf(task: Task, project: TestProject): TestCase | TestSuite | TestModule {
  let view = views.get(task)
  if (!view) {
    view =
      task.type === 'test'
        ? new TestCase(task, project)
        : isFile(task)
          ? new TestModule(task, project)
          : new TestSuite(task, project)
    views.set(task, view)
  }
  return view
}

function optionsOf(task: Test | Suite): TaskOptions {
  const { each, concurrent, shuffle, retry, repeats, tags, mode, fails, timeout } = task as Test
  return {
    each,
    fails: task.type === 'suite' ? false : fails,
    concurrent,
    shuffle,
    retry,
    repeats,
    tags,
    timeout,
    mode,
  } as TaskOptions
}

function stateOf({ mode, result }: Task): TestSuiteState {
  if (result?.state === 'fail') return 'failed'
  if (result?.state === 'pass') return 'passed'
  return [mode, result?.state].some(one => one === 'skip' || one === 'todo') ? 'skipped' : 'pending'
}

/** Whether it has not failed, but a cancellation or a crash kept some of its tests from running. */
function isCutShort(suite: Suite): boolean {
  return suite.result?.state === 'pass' && walkTasks(suite).some(task => task.unreached === 'stopped')
}

function fullNameOf({ parent, name }: TestCase | TestSuite): string {
  return parent.type === 'module' ? name : `${parent.fullName} > ${name}`
}

/** What tests, suites and modules have in common. Each is a read-only view of the run's state. */
abstract class ReportedTask<Raw extends Task> {
  /** The raw task behind this view. Its shape may change in any release. */
  readonly task: Raw
  /** The project that it belongs to. */
  readonly project: TestProject
  /** An id that stays the same from run to run while the file's order of tests does. */
  readonly id: string
  /** Where it was declared, with `includeTaskLocation`. */
  readonly location: { line: number; column: number } | undefined

  constructor(task: Raw, project: TestProject) {
    this.task = task
    this.project = project
    this.id = task.id
    this.location = task.location
  }

  /** Whether it has not failed. One that is skipped or still running is ok. */
  ok(): boolean {
    return this.task.result?.state !== 'fail'
  }

  /** What was written to `task.meta`, so far. */
  meta(): TaskMeta {
    return this.task.meta
  }

  /** What it has written to the console so far, without what its children wrote. */
  logs(): UserConsoleLog[] {
    return [...(this.task.logs ?? [])]
  }
}

/** A single test. */
export class TestCase extends ReportedTask<Test> {
  /** Tells reported tasks apart. */
  readonly type = 'test'
  /** The name given to `test`. */
  readonly name: string = this.task.name
  /** The module that declares it. */
  readonly module: TestModule = viewOf(this.task.file, this.project)
  /** The enclosing suite, or else the module. */
  readonly parent = viewOf(this.task.suite ?? this.task.file, this.project) as TestSuite | TestModule
  /** How it was declared. */
  readonly options: TaskOptions = optionsOf(this.task)
  /** Its own tags and those that it inherits. */
  readonly tags: string[] = this.task.tags ?? []

  /** The names of its suites and its own, joined by ` > `. */
  get fullName(): string {
    return fullNameOf(this)
  }

  /** Its result so far. */
  result(): TestResult {
    const { result } = this.task
    const state = stateOf(this.task)
    switch (state) {
      case 'failed':
        return { state, errors: result?.errors ?? [] }
      case 'passed':
        return { state, errors: result?.errors }
      case 'skipped':
        return { state, errors: undefined, note: result?.note }
      case 'pending':
        return { state, errors: undefined }
    }
  }

  /** Each retry and repeat that has ended, in order. */
  attempts(): TestAttempt[] {
    const states = { pass: 'passed', fail: 'failed', skip: 'skipped' } as const
    return (this.task.result?.attempts ?? []).map(one => ({ ...one, state: states[one.state], errors: one.errors }))
  }

  /** How it did in its last 20 runs on this machine. A run counts from `onTestRunEnd` on. */
  history(): TestHistory {
    return this.project.vitest.lifecycle.session.histories.of(this.task, this.project)
  }

  /** The notes that it left with `annotate`. */
  annotations(): ReadonlyArray<TestAnnotation> {
    return [...(this.task.annotations ?? [])]
  }

  /** The artifacts that it recorded. */
  artifacts(): ReadonlyArray<TestArtifact> {
    return [...(this.task.artifacts ?? [])]
  }

  /** What it measured with the context's `bench`. */
  benchmarks(): ReadonlyArray<TestBenchmark> {
    return [...(this.task.benchmarks ?? [])]
  }

  /** Its measurements, or `undefined` if it has not started. */
  diagnostic(): TestDiagnostic | undefined {
    if (!this.task.result?.startTime) return undefined
    const { heap, startTime, duration = 0, retryCount = 0, repeatCount = 0 } = this.task.result
    const slow = duration > this.project.config.slowTestThreshold
    return { slow, heap, duration, startTime, retryCount, repeatCount, flaky: isFlaky(this.task) }
  }

  /** A specification that runs just this test. */
  toTestSpecification(): TestSpecification {
    return this.module.toTestSpecification([this])
  }
}

/** The suites and tests directly inside a suite or module. */
export class TestCollection {
  readonly #task: Suite
  readonly #project: TestProject

  constructor(task: Suite | File, project: TestProject) {
    this.#task = task
    this.#project = project
  }

  /** How many direct children there are. */
  get size(): number {
    return this.#task.tasks.length
  }

  /** The child at an index. A negative one counts from the end. */
  at(index: number): TestCase | TestSuite | undefined {
    const task = this.#task.tasks.at(index)
    return task && (viewOf(task, this.#project) as TestCase | TestSuite)
  }

  /** The direct children as an array. */
  array(): (TestCase | TestSuite)[] {
    return [...this]
  }

  /** The tests among the direct children, optionally in one state. */
  *tests(state?: TestState): Generator<TestCase, undefined, void> {
    for (const child of this) if (child.type === 'test' && (!state || stateOf(child.task) === state)) yield child
  }

  /** The tests at any depth, optionally in one state. */
  *allTests(state?: TestState): Generator<TestCase, undefined, void> {
    for (const child of this) {
      if (child.type === 'suite') yield* child.children.allTests(state)
      else if (!state || stateOf(child.task) === state) yield child
    }
  }

  /** The suites among the direct children. */
  *suites(): Generator<TestSuite, undefined, void> {
    for (const child of this) if (child.type === 'suite') yield child
  }

  /** The suites at any depth, each before those inside it. */
  *allSuites(): Generator<TestSuite, undefined, void> {
    for (const suite of this.suites()) {
      yield suite
      yield* suite.children.allSuites()
    }
  }

  /** The direct children, in the order of their declaration. */
  *[Symbol.iterator](): Generator<TestSuite | TestCase, undefined, void> {
    for (const task of this.#task.tasks) yield viewOf(task, this.#project) as TestCase | TestSuite
  }
}

/** What suites and modules have in common. */
abstract class ReportedGroup<Raw extends Suite> extends ReportedTask<Raw> {
  /** The suites and tests directly inside it. */
  readonly children: TestCollection = new TestCollection(this.task, this.project)

  /** Whether it has neither failed nor been cut short. One that is skipped or still running is ok. */
  override ok(): boolean {
    return super.ok() && !isCutShort(this.task)
  }

  /** Its own errors, from collection or from its hooks. Those of its tests are not among them. */
  errors(): SerializedError[] {
    return this.task.result?.errors ?? []
  }
}

/** A `describe` block. */
export class TestSuite extends ReportedGroup<Suite> {
  /** Tells reported tasks apart. */
  readonly type = 'suite'
  /** The name given to `describe`. */
  readonly name: string = this.task.name
  /** The module that declares it. */
  readonly module: TestModule = viewOf(this.task.file, this.project)
  /** The enclosing suite, or else the module. */
  readonly parent = viewOf(this.task.suite ?? this.task.file, this.project) as TestSuite | TestModule
  /** How it was declared. */
  readonly options: TaskOptions = optionsOf(this.task)

  /** The names of its enclosing suites and its own, joined by ` > `. */
  get fullName(): string {
    return fullNameOf(this)
  }

  /** Where it stands. One that was cut short is `skipped`, even if some of its tests passed. */
  state(): TestSuiteState {
    return isCutShort(this.task) ? 'skipped' : stateOf(this.task)
  }

  /** Its measurements, or `undefined` if it has not started. They are complete in `onTestSuiteResult`. */
  diagnostic(): SuiteDiagnostic | undefined {
    const { startTime, duration = 0, hooksDuration = 0, heap } = this.task.result ?? {}
    return startTime === undefined ? undefined : { startTime, duration, hooksDuration, heap }
  }

  /** A specification that runs just the tests in this suite. */
  toTestSpecification(): TestSpecification {
    return this.module.toTestSpecification([...this.children.allTests()])
  }
}

/** A test file in one project. */
export class TestModule extends ReportedGroup<File> {
  /** Tells reported tasks apart. */
  readonly type = 'module'
  /** A module has no position. */
  declare readonly location: undefined
  /** The file's absolute path. */
  readonly moduleId: string = this.task.filepath
  /** The file's path from the project's root. */
  readonly relativeModuleId: string = this.task.name

  /** The Vite environment that transformed it, once that is known. */
  get viteEnvironment(): DevEnvironment | undefined {
    const name = this.task.viteEnvironment
    return name === undefined ? undefined : this.project.vite.environments[name]
  }

  /** Where it stands. One that was cut short is `skipped`, even if some of its tests passed. */
  state(): TestModuleState {
    const { mode, result } = this.task
    if (isCutShort(this.task)) return 'skipped'
    return (result?.state ?? mode) === 'queued' ? 'queued' : stateOf(this.task)
  }

  /** Its measurements. They are complete in `onTestModuleEnd`. */
  diagnostic(): ModuleDiagnostic {
    const {
      environmentLoad = 0,
      prepareDuration = 0,
      collectDuration = 0,
      setupDuration = 0,
      importDurations = {},
      worker,
      incremental,
      result,
    } = this.task
    const duration = result?.duration ?? 0
    return {
      environmentSetupDuration: environmentLoad,
      prepareDuration,
      collectDuration,
      setupDuration,
      duration,
      hooksDuration: result?.hooksDuration ?? 0,
      heap: result?.heap,
      workerId: this.task.workerId ?? 0,
      concurrencyId: worker?.slot ?? 0,
      importDurations,
      worker,
      ...(incremental && { incremental }),
    }
  }

  /** A specification that runs this module, or just some of its tests. */
  toTestSpecification(testCases?: TestCase[]): TestSpecification {
    const pool = this.task.pool === 'typescript' ? this.task.pool : undefined
    const isOutline = testCases && !pool && parsedFiles.has(this.task)
    const filters = isOutline
      ? filtersForParsed(testCases.map(test => test.task))
      : { testIds: testCases?.map(test => test.id) }
    return this.project.createSpecification(this.moduleId, filters, pool)
  }
}

/** The raw task behind a reported one. Its shape may change in any release. */
export function experimental_getRunnerTask<Entity extends TestCase | TestSuite | TestModule>(
  entity: Entity,
): Entity['task'] {
  return entity.task
}
