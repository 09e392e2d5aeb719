import type { TestCase, TestModule, TestModuleState } from '../api/reported-tasks.js'
import type { TestSpecification } from '../api/test-specification.js'
import { DefaultReporter, type DefaultReporterOptions } from './default.js'

/** Prints only what failed, with its console output, and the totals. */
export class MinimalReporter extends DefaultReporter {
  constructor(options: DefaultReporterOptions = {}) {
    super({ silent: 'passed-only', ...options, summary: false })
  }

  /** Starts the clock. */
  override onTestRunStart(specifications: ReadonlyArray<TestSpecification>): void {
    super.onTestRunStart(specifications)
    this.renderSucceed = false
  }

  /** Prints a module only if it failed. */
  protected override printTestModule(testModule: TestModule): void {
    if (testModule.state() === 'failed') super.printTestModule(testModule)
  }

  /** Prints a test only if it failed. */
  protected override printTestCase(moduleState: TestModuleState, test: TestCase): void {
    if (test.result().state === 'failed') super.printTestCase(moduleState, test)
  }
}
