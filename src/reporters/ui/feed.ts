import type { Reporter } from '../../api/extensions/reporter.js'
import type { TestCase, TestModule, TestSuite } from '../../api/reported-tasks.js'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import type { UserConsoleLog } from '../../model/events.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import { PageResults, walkPageTasks } from '../../model/page-results.js'
import type { PageModule, PageTask, PageUpdate } from '../../model/results-page.js'
import { isFile } from '../../model/task-tree.js'
import type { Task } from '../../model/task.js'
import { Attachments } from './attachments.js'
import { describeCoverage, describeEndedRun } from './describe-run.js'
import { TaskDescriber } from './describe-task.js'

const BATCH_MS = 80

/** Turns what a reporter hears into updates for live pages, a batch at a time. */
export class Feed implements Reporter {
  readonly results = new PageResults()
  readonly attachments = new Attachments('files')
  readonly listeners = new Set<(update: PageUpdate) => void>()
  readonly #describer: TaskDescriber
  readonly #changed = new Set<Task>()
  /** The earlier results of the tests that a run of single tests leaves out. */
  readonly #kept = new Map<string, PageTask>()
  #timer: NodeJS.Timeout | undefined
  #coverage: unknown

  constructor(private readonly vitest: Vitest) {
    this.#describer = new TaskDescriber(vitest, this.attachments)
  }

  async onInit(): Promise<void> {
    if (this.vitest.config.standalone)
      this.#publish({ modules: this.#placeholders(await this.vitest.globTestSpecifications()) })
  }

  onTestRunStart(specifications: ReadonlyArray<TestSpecification>): void {
    this.#coverage = undefined
    this.#kept.clear()
    for (const { taskId, testIds } of specifications) if (testIds) this.#keepOthers(taskId, new Set(testIds))
    const run = {
      status: 'running' as const,
      startTime: Date.now(),
      duration: 0,
      errors: [],
      moduleIds: specifications.map(({ taskId }) => taskId),
    }
    this.#publish({ run, modules: this.#placeholders(specifications) })
  }

  /** A module that has run before keeps its tests on the page until they are collected anew. */
  onTestModuleQueued({ id, task }: TestModule): void {
    const known = this.results.modules.get(id)
    if (known?.children.length) this.#publish({ tasks: [{ id, name: known.name, state: 'running' }] })
    else this.#note(task)
  }

  onTestModuleCollected({ task }: TestModule): void {
    this.#note(task)
  }
  onTestSuiteReady({ task }: TestSuite): void {
    this.#note(task)
  }
  onTestCaseReady({ task }: TestCase): void {
    this.#note(task)
  }
  onTestCaseAnnotate({ task }: TestCase): void {
    this.#note(task)
  }
  onTestCaseResult({ task }: TestCase): void {
    this.#note(task)
  }
  onTestSuiteResult({ task }: TestSuite): void {
    this.#note(task)
  }
  onTestModuleEnd({ task }: TestModule): void {
    this.#note(task)
  }
  onCoverage(coverage: unknown): void {
    this.#coverage = coverage
  }

  onUserConsoleLog({ taskId = '' }: UserConsoleLog): void {
    const task = this.vitest.state.idMap.get(taskId)
    if (task && !isFile(task)) this.#note(task)
  }

  onTestRunEnd(modules: ReadonlyArray<TestModule>, _errors: unknown, reason: TestRunEndReason): void {
    const { vitest } = this
    this.#flush()
    this.#publish({
      run: describeEndedRun(vitest, modules, reason, this.results.run.startTime),
      coverage: describeCoverage(vitest, this.#coverage, reason, () => `coverage/${vitest.config.api.token}`),
    })
  }

  onTestRemoved(): void {
    const { state } = this.vitest
    this.#publish({
      removed: [...this.results.modules.values()]
        .filter(({ id, state: shown }) => shown !== 'pending' && !state.idMap.has(id))
        .map(({ id }) => id),
    })
  }

  close(): void {
    clearTimeout(this.#timer)
  }

  #placeholders(specifications: ReadonlyArray<TestSpecification>): PageModule[] {
    return specifications
      .filter(({ taskId }) => !this.results.modules.has(taskId))
      .map(one => this.#describer.placeholder(one))
  }

  #keepOthers(moduleId: string, wanted: Set<string>): void {
    const module = this.results.modules.get(moduleId)
    if (module)
      for (const task of walkPageTasks(module))
        if (!task.children && !wanted.has(task.id)) this.#kept.set(task.id, task)
  }

  /** Puts the kept tests back, and lets them count for the suites around them. */
  #restore<Tree extends PageTask>(task: Tree): Tree {
    const kept = this.#kept.get(task.id)
    if (!task.children) return kept?.name === task.name && task.state === 'skipped' ? (kept as Tree) : task
    const children = task.children.map(child => this.#restore(child))
    const outcome = (['failed', 'passed'] as const).find(
      state => task.state === state || children.some(child => child.state === state),
    )
    return { ...task, children, state: task.state === 'running' ? task.state : (outcome ?? task.state) }
  }

  #note(task: Task): void {
    this.#changed.add(task)
    this.#timer ??= setTimeout(() => this.#flush(), BATCH_MS)
  }

  #flush(): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    const changed = [...this.#changed]
    const modules = changed.filter(isFile).map(file => this.#describer.module(file))
    const isWithheld = (task: Task): boolean =>
      this.#changed.has(task.file) || (this.#kept.size > 0 && task.mode === 'skip')
    const tasks = changed.filter(task => !isWithheld(task)).map(task => this.#describer.task(task))
    this.#changed.clear()
    this.#publish({ modules: this.#kept.size > 0 ? modules.map(module => this.#restore(module)) : modules, tasks })
  }

  #publish(update: PageUpdate): void {
    this.results.apply(update)
    for (const listener of this.listeners) listener(update)
  }
}
