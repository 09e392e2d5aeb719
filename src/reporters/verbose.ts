import type { TestCase, TestModule } from '../api/reported-tasks.js'
import { colors } from '../text/colors.js'
import { DefaultReporter } from './default.js'

/** Prints a line for each test as soon as it ends. */
export class VerboseReporter extends DefaultReporter {
  /** It lists every test, however many files run. */
  protected override verbose = true
  /** It lists the tests that passed too. */
  override renderSucceed = true

  /** Prints nothing, since the module's tests are already listed. */
  override printTestModule(_module: TestModule): void {}

  /** Prints the test's line, its errors' messages and its annotations. */
  override onTestCaseResult(test: TestCase): void {
    super.onTestCaseResult(test)
    const { dim, red } = colors()
    const result = test.result()
    if (result.state === 'skipped' && this.ctx.config.hideSkippedTests) return
    const { line, column } = test.location ?? {}
    const place = this.ctx.config.dialect.printsTestColumns ? `:${line}:${column}` : `:${line}`
    const file = test.module.task.name + (test.location ? dim(place) : '')
    this.log(
      ` ${this.getEntityPrefix(test)}${file}${dim(' > ')}` +
        `${this.getTestName(test.task, dim(' > '))}${this.getTestCaseSuffix(test)}`,
    )
    if (result.state === 'failed') for (const { message } of result.errors) this.log(red(`   → ${message}`))
    this.printBenchmarkTable(test.benchmarks(), ' ')
    if (test.annotations().length === 0) return
    this.log()
    this.printAnnotations(test, 'log', 3)
    this.log()
  }
}
