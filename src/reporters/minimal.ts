import type { TestCase, TestModule, TestModuleState } from '../api/reported-tasks.js'
import type { TestSpecification } from '../api/test-specification.js'
import type { Vitest } from '../api/vitest.js'
import { DefaultReporter, type DefaultReporterOptions } from './default.js'

/** Prints only what failed, with its console output, and the totals. */
export class MinimalReporter extends DefaultReporter {
  readonly #silent: DefaultReporterOptions['silent']

  constructor(options: DefaultReporterOptions = {}) {
    super({ ...options, summary: false })
    this.#silent = options.silent
  }

  /** Hides the output of the tests that pass, or with the option `silent` of all. */
  override onInit(ctx: Vitest): void {
    super.onInit(ctx)
    this.silent = this.#silent ?? (ctx.config.silent || 'passed-only')
  }

  /** Starts the clock. */
  override onTestRunStart(specifications: ReadonlyArray<TestSpecification>): void {
    super.onTestRunStart(specifications)
    this.renderSucceed = false
  }

  /** Prints a module only if it failed. */
  protected override printTestModule(testModule: TestModule): void {
    const hasBenchmarks = [...testModule.children.allTests()].some(test => test.benchmarks().length > 0)
    if (testModule.state() === 'failed' || hasBenchmarks) super.printTestModule(testModule)
  }

  /** Prints a test only if it failed. */
  protected override printTestCase(moduleState: TestModuleState, test: TestCase): void {
    if (test.result().state === 'failed' || test.benchmarks().length > 0) super.printTestCase(moduleState, test)
  }
}
