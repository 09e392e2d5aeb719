import { existsSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { resolve } from 'pathe'
import type { Reporter } from '../../api/extensions/reporter.js'
import type { TestCase, TestModule, TestSuite } from '../../api/reported-tasks.js'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import type { UserConsoleLog } from '../../model/events.js'
import type { DiagnosisProgress } from '../../model/explanation.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import { PageResults } from '../../model/page-results.js'
import type { PageDiagnosis, PageModule, PageRun, PageUpdate } from '../../model/results-page.js'
import { isFile, walkTasks, walkTests } from '../../model/task-tree.js'
import type { File, Task } from '../../model/task.js'
import { historyPhrase } from '../terminal/flaky.js'
import { Attachments } from './attachments.js'
import { describeCoverage, providerReportOf } from './describe-coverage.js'
import { describeEndedRun, describeVerdict, failuresBesideTasks } from './describe-run.js'
import { TaskDescriber } from './describe-task.js'
import { RunProgress } from './progress.js'

const BATCH_MS = 80

/**
 * Keeps live pages up to date, a batch at a time. A file is shown as it runs, and at all other times as the standing
 * verdict has it.
 */
export class Feed implements Reporter {
  readonly results = new PageResults()
  readonly attachments = new Attachments('files')
  readonly listeners = new Set<(update: PageUpdate) => void>()
  readonly #describer: TaskDescriber
  readonly #unsubscribe: () => void
  /** The tasks of running files that have news. */
  readonly #changed = new Set<Task>()
  readonly #running = new Set<string>()
  /** By id, the standing tree that pages have, and the errors beside it. */
  readonly #shown = new Map<string, { tree: File; errors: unknown[] }>()
  #progress: RunProgress | undefined
  #timer: NodeJS.Timeout | undefined
  #coverage: unknown

  constructor(private readonly vitest: Vitest) {
    this.#describer = new TaskDescriber(vitest, this.attachments)
    this.#unsubscribe = vitest.onVerdict(() => this.#showVerdict())
    this.#showVerdict()
  }

  async onInit(): Promise<void> {
    if (this.vitest.config.standalone)
      this.#publish({ modules: this.#placeholders(await this.vitest.globTestSpecifications()) })
  }

  onTestRunStart(specifications: ReadonlyArray<TestSpecification>): void {
    this.#coverage = undefined
    this.#progress = new RunProgress(specifications, this.results)
    const moduleIds = specifications.map(({ taskId }) => taskId)
    const run: PageRun = { status: 'running', startTime: Date.now(), duration: 0, errors: [], moduleIds }
    const modules = this.#placeholders(specifications)
    this.#publish({ run, progress: { ...this.#progress.counts }, modules, explained: null, diagnosis: null })
  }

  /** A module that has run before keeps its tests on the page until they are collected anew. */
  onTestModuleQueued({ id, task }: TestModule): void {
    const known = this.results.modules.get(id)
    this.#running.add(id)
    this.#shown.delete(id)
    if (known?.children.length) this.#publish({ tasks: [{ id, name: known.name, state: 'running' }] })
    else this.#note(task)
  }

  /** When only some of its tests run, it keeps them until its end. */
  onTestModuleCollected(module: TestModule): void {
    this.#progress?.collected(module)
    const isPartial = walkTasks(module.task).some(task => task.unreached === 'filtered')
    if (!isPartial || !this.results.modules.get(module.id)?.children.length) this.#note(module.task)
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

  onTestCaseResult(testCase: TestCase): void {
    this.#progress?.ended(testCase)
    this.#note(testCase.task)
  }

  onTestSuiteResult({ task }: TestSuite): void {
    this.#note(task)
  }

  onTestModuleEnd({ id }: TestModule): void {
    this.#running.delete(id)
    this.#shown.delete(id)
    this.#schedule()
  }

  onCoverage(coverage: unknown): void {
    this.#coverage = coverage
  }

  onUserConsoleLog({ taskId = '' }: UserConsoleLog): void {
    const task = this.vitest.state.idMap.get(taskId)
    if (task && !isFile(task)) this.#note(task)
  }

  async onTestRunEnd(modules: ReadonlyArray<TestModule>, _errors: unknown, reason: TestRunEndReason): Promise<void> {
    const { vitest } = this
    const href = providerReportOf(vitest, modules) && `coverage/${vitest.config.api.token}/index.html`
    this.#running.clear()
    // The history of their tests has this run in it only now.
    for (const { id, task } of modules)
      if (walkTests(task).some(test => historyPhrase(vitest, test))) this.#shown.delete(id)
    this.#flush({
      run: describeEndedRun(vitest, modules, reason, this.results.run.startTime),
      coverage: describeCoverage(vitest, this.#coverage, modules, href),
    })
    if (vitest.config.ui) this.#publish({ doctor: await vitest.estimateSavings() })
  }

  /** Shows the progress of a diagnosis, and then what it has found. */
  async diagnose(command: PageDiagnosis['command']): Promise<void> {
    const { vitest } = this
    const onProgress = (progress: DiagnosisProgress): void => this.#publish({ diagnosis: { command, progress } })
    onProgress({ done: 0, total: 0, activity: 'starting' })
    try {
      const found =
        command === 'explain'
          ? { explained: await vitest.explain({ onProgress }) }
          : { doctor: await vitest.doctor({ filters: vitest.filenamePattern, onProgress }) }
      this.#publish({ ...found, diagnosis: null })
    } catch (error) {
      this.#publish({ diagnosis: { command, problem: error instanceof Error ? error.message : String(error) } })
    }
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#unsubscribe()
  }

  #placeholders(specifications: ReadonlyArray<TestSpecification>): PageModule[] {
    return specifications
      .filter(({ taskId }) => !this.results.modules.has(taskId))
      .map(one => this.#describer.placeholder(one))
  }

  #note(task: Task): void {
    this.#changed.add(task)
    this.#schedule()
  }

  #schedule(): void {
    this.#timer ??= setTimeout(() => this.#flush(), BATCH_MS)
  }

  /** Publishes the news of running files, and what has changed in the standing modules. */
  #flush(more?: PageUpdate): void {
    clearTimeout(this.#timer)
    this.#timer = undefined
    const changed = [...this.#changed].filter(task => this.#running.has(task.file.id))
    const files = changed.filter(isFile)
    const tasks = changed.filter(task => !this.#changed.has(task.file) && this.#isNews(task))
    this.#changed.clear()
    this.#publish({
      modules: [...files.map(file => this.#describer.module(file)), ...this.#standingChanges()],
      tasks: tasks.map(task => this.#describer.task(task)),
      progress: this.#progress && { ...this.#progress.counts },
      ...more,
    })
  }

  /** A test that was not reached keeps its result, and an id may still be that of another test on the page. */
  #isNews(task: Task): boolean {
    return !task.unreached && this.results.nodes.get(task.id)?.task.name === task.name
  }

  #standingChanges(): PageModule[] {
    const besideTasks = failuresBesideTasks(this.vitest.verdict())
    return this.vitest.getStandingModules().flatMap(({ id, task: tree }) => {
      const failures = besideTasks.get(id) ?? []
      const errors = failures.map(({ error }) => error)
      const shown = this.#shown.get(id)
      const isShown = shown?.tree === tree && isDeepStrictEqual(shown.errors, errors)
      if (isShown || this.#running.has(id)) return []
      this.#shown.set(id, { tree, errors })
      return this.#describer.module(tree, failures)
    })
  }

  /** Publishes the verdict, without the files that have left it or were deleted before they ran. */
  #showVerdict(): void {
    const { vitest, results } = this
    const standing = new Set(vitest.getStandingModules().map(({ id }) => id))
    const isGone = ({ id, name, state }: PageModule): boolean =>
      !standing.has(id) &&
      !this.#running.has(id) &&
      !(state === 'pending' && existsSync(resolve(vitest.config.root, name)))
    const removed = [...results.modules.values()].filter(isGone).map(({ id }) => id)
    for (const id of removed) this.#shown.delete(id)
    this.#flush({ removed, verdict: describeVerdict(vitest, vitest.verdict()) })
  }

  #publish(update: PageUpdate): void {
    this.results.apply(update)
    for (const listener of this.listeners) listener(update)
  }
}
