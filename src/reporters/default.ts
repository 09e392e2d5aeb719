import type { ReportedHookContext } from '../api/extensions/reporter.js'
import type { TestCase, TestModule } from '../api/reported-tasks.js'
import type { TestSpecification } from '../api/test-specification.js'
import type { SerializedError } from '../model/error.js'
import type { TestRunEndReason } from '../model/outcome.js'
import { type BaseOptions, BaseReporter } from './base.js'
import { LiveWindow } from './terminal/live-window.js'
import { Progress } from './terminal/progress.js'

/** Options of the default reporter. */
export interface DefaultReporterOptions extends BaseOptions {
  /** Whether a terminal shows the running files and a progress bar. It does by default. */
  summary?: boolean
}

/** Prints a line for each file, and in a terminal a live summary. */
export class DefaultReporter extends BaseReporter {
  /** Whether every test is listed, however many files run. */
  protected verbose = false
  readonly #hasSummary: boolean
  #live: { progress: Progress; window: LiveWindow } | undefined

  constructor(options: DefaultReporterOptions = {}) {
    super(options)
    this.#hasSummary = options.summary ?? true
  }

  /** Opens the live summary. */
  override onTestRunStart(specifications: ReadonlyArray<TestSpecification>): void {
    super.onTestRunStart(specifications)
    if (!this.isTTY) return
    this.renderSucceed = this.verbose || specifications.length <= 1
    this.#live?.window.close()
    if (!this.#hasSummary) return
    const progress = new Progress(this.ctx, specifications)
    this.#live = { progress, window: new LiveWindow(this.ctx.logger, () => progress.lines()) }
  }

  /** Adds the module to the live summary. */
  onTestModuleQueued(testModule: TestModule): void {
    this.#live?.progress.moduleQueued(testModule)
  }

  /** Adds the module's tests to the live summary. */
  onTestModuleCollected(testModule: TestModule): void {
    this.#live?.progress.moduleCollected(testModule)
  }

  /** Starts to time the test, which is named if it turns out slow. */
  onTestCaseReady(testCase: TestCase): void {
    this.#live?.progress.stepStarted(testCase, testCase.fullName)
  }

  /** Starts to time the hooks of a suite. */
  onHookStart({ name, entity }: ReportedHookContext): void {
    if (entity.type !== 'test') this.#live?.progress.stepStarted(entity, name)
  }

  /** Stops timing them. */
  onHookEnd({ entity }: ReportedHookContext): void {
    if (entity.type !== 'test') this.#live?.progress.stepEnded(entity)
  }

  /** Counts the test. */
  override onTestCaseResult(testCase: TestCase): void {
    super.onTestCaseResult(testCase)
    this.#live?.progress.testEnded(testCase)
  }

  /** Prints the module's lines, and takes it out of the live summary. */
  override onTestModuleEnd(testModule: TestModule): void {
    super.onTestModuleEnd(testModule)
    this.#live?.progress.moduleEnded(testModule)
  }

  /** Closes the live summary, and prints the failures and the totals. */
  override onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError>,
    reason: TestRunEndReason,
  ): void {
    this.#live?.window.close()
    this.#live = undefined
    super.onTestRunEnd(testModules, unhandledErrors, reason)
  }
}
