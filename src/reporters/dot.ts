import type { TestCase, TestModule, TestState } from '../api/reported-tasks.js'
import type { SerializedError } from '../model/error.js'
import type { UserConsoleLog } from '../model/events.js'
import type { TestRunEndReason } from '../model/outcome.js'
import { colors } from '../text/colors.js'
import { BaseReporter } from './base.js'

/** Prints one character for each test. */
export class DotReporter extends BaseReporter {
  #isMidLine = false
  #unwritten = ''

  /** Prints nothing, since the module's tests have their dots. */
  override printTestModule(_module?: TestModule): void {}

  /** Prints the test's dot. */
  override onTestCaseResult(test: TestCase): void {
    super.onTestCaseResult(test)
    const { green, red, gray, yellow } = colors()
    // Results arrive in batches, and one write for each batch is enough.
    if (!this.#unwritten) queueMicrotask(() => this.#writeDots())
    this.#unwritten += { passed: green('·'), failed: red('x'), skipped: gray('-'), pending: yellow('*') }[
      test.result().state
    ]
    this.#isMidLine = true
  }

  /** Ends the row of dots before console output that is printed. */
  override shouldLog(log: UserConsoleLog, taskState?: TestState): boolean {
    const isPrinted = super.shouldLog(log, taskState)
    if (isPrinted) this.#endLine()
    return isPrinted
  }

  /** Ends the row of dots, and prints the failures and the totals. */
  override onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError>,
    reason: TestRunEndReason,
  ): void {
    this.#endLine()
    super.onTestRunEnd(testModules, unhandledErrors, reason)
  }

  #writeDots(): void {
    if (this.#unwritten) this.ctx.logger.outputStream.write(this.#unwritten)
    this.#unwritten = ''
  }

  #endLine(): void {
    this.#writeDots()
    if (this.#isMidLine) this.log()
    this.#isMidLine = false
  }
}
