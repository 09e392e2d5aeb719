import { relative } from 'pathe'
import { badge, fullNameOf, namesOf, plural, projectLabel } from '../api/printing/layout.js'
import type { TestCase, TestModule, TestModuleState, TestSuite } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { TestBenchmark } from '../model/benchmark.js'
import { walkTests } from '../model/task-tree.js'
import type { Task, Test } from '../model/task.js'
import { colors } from '../text/colors.js'
import { benchmarkLines, perProjectBenchmarks } from './benchmark/test-tables.js'
import { annotationLines, blobLabel } from './terminal/failures.js'
import { outcomeOf, tally } from './terminal/totals.js'

/** Anything that gets a line in the list. */
type Entity = TestCase | TestModule | TestSuite

/** Prints modules, suites and tests as lines. Each method is a place where a reporter can change that. */
export abstract class ListingReporter {
  /** The instance. */
  ctx!: Vitest
  /** Whether the tests of a module that passed are listed too. */
  renderSucceed = false
  readonly #measuredPerProject = new Set<Test>()

  /** Notes the results that are to be compared across projects. */
  onTestCaseBenchmark(testCase: TestCase, benchmark: TestBenchmark): void {
    if (benchmark.tasks.some(task => task.perProject)) this.#measuredPerProject.add(testCase.task)
  }

  /** Prints a line to the output stream. */
  log(...messages: unknown[]): void {
    this.ctx.logger.log(...messages)
  }

  /** Prints a line to the error stream. */
  error(...messages: unknown[]): void {
    this.ctx.logger.error(...messages)
  }

  /** A path relative to the root. */
  relative(path: string): string {
    return relative(this.ctx.config.root, path)
  }

  /** Prints the line of a module that has ended, and those of its suites and tests. */
  protected printTestModule(module: TestModule): void {
    const state = module.state()
    if (state === 'queued' || state === 'pending') return
    const { dim, red, yellow, gray } = colors()
    const { total, failed, skipped, todo } = tally(walkTests(module.task))
    const counts = [
      dim(total === 0 ? '0 test' : plural(total, 'test')),
      failed && red(`${failed} failed`),
      skipped && yellow(`${skipped} skipped`),
      todo && gray(`${todo} todo`),
    ]
    this.log(
      ` ${this.getEntityPrefix(module)}${module.task.name} ` +
        `${dim('(')}${counts.filter(Boolean).join(dim(' | '))}${dim(')')}${this.#measures(module)}`,
    )
    this.#printChildren(module, state)
  }

  /** Prints the line of a test, if it deserves one. */
  protected printTestCase(moduleState: TestModuleState, test: TestCase): void {
    const { state } = test.result()
    if (state === 'skipped' && this.ctx.config.hideSkippedTests) return
    const isNotable = moduleState === 'failed' || test.diagnostic()?.slow || test.benchmarks().length > 0
    if (!this.renderSucceed && !isNotable) return
    const name = state === 'failed' ? colors().red(test.name) : test.name
    this.log(
      ` ${this.getTestIndentation(test.task)}${this.getStateSymbol(test)} ${name}${this.getTestCaseSuffix(test)}`,
    )
    this.printBenchmarkTable(test.benchmarks(), ` ${this.getTestIndentation(test.task)}`)
  }

  /** Prints a table for each benchmark, indented further than `basePadding`. `columnName` heads the first column. */
  protected printBenchmarkTable(benchmarks: readonly TestBenchmark[], basePadding: string, columnName = 'name'): void {
    for (const benchmark of benchmarks)
      this.log(
        benchmarkLines(benchmark, columnName)
          .map(line => `${basePadding}  ${line}`)
          .join('\n'),
      )
  }

  /** Prints a table for each registration with `perProject`, whose rows are the projects. */
  protected printPerProjectBenchmarks(): void {
    const benchmarks = perProjectBenchmarks(this.#measuredPerProject)
    this.#measuredPerProject.clear()
    if (benchmarks.length > 0) this.log(`\n${colors().bold(badge('Cross-Project Benchmark Comparison', 'blue'))}`)
    for (const benchmark of benchmarks) {
      this.log(`\n  ${benchmark.name}`)
      this.printBenchmarkTable([benchmark], ' ', 'project')
    }
  }

  /** Prints the line of a suite, if suites get one. */
  protected printTestSuite(suite: TestSuite): void {
    if (!this.renderSucceed || (suite.state() === 'skipped' && this.ctx.config.hideSkippedTests)) return
    const count = colors().dim(`(${[...suite.children.allTests()].length})`)
    this.log(` ${this.getTestIndentation(suite.task)}${this.getStateSymbol(suite)} ${suite.name} ${count}`)
  }

  /** Prints what a test noted with `annotate`. */
  protected printAnnotations(test: TestCase, console: 'log' | 'error', padding = 0): void {
    for (const line of annotationLines(test.annotations(), this.ctx.config.root))
      this[console](' '.repeat(padding) + line)
  }

  /** A task's name after those of its suites. */
  protected getTestName(task: Task, separator = ' > '): string {
    return namesOf(task).join(separator)
  }

  /** A task's name after those of its file and its suites. */
  protected getFullName(task: Task, separator?: string): string {
    return fullNameOf(task, separator)
  }

  /** The spaces before a task's line. */
  protected getTestIndentation(task: Task): string {
    return '  '.repeat(namesOf(task).length)
  }

  /** The state's symbol, the project's label and the mark of a type test. */
  protected getEntityPrefix(entity: Entity): string {
    const types = entity.meta().typecheck ? `${badge('TS', 'blue')} ` : ''
    return `${this.getStateSymbol(entity)} ${projectLabel(entity.project)}${types}${blobLabel(entity.task)}`
  }

  /** The symbol for an entity's state. */
  protected getStateSymbol({ task }: Entity): string {
    const { red, green, gray, dim } = colors()
    switch (outcomeOf(task)) {
      case 'failed':
        return red(task.type === 'test' ? '×' : '❯')
      case 'passed':
      case 'expectedToFail':
        return green('✓')
      case 'skipped':
        return dim(gray('↓'))
      case 'todo':
        return dim(gray('□'))
      case undefined:
        return gray('·')
    }
  }

  /** What follows a test's name: its time, its retries and why it was skipped. */
  protected getTestCaseSuffix(test: TestCase): string {
    const { yellow, dim, gray } = colors()
    const { retryCount, repeatCount, note } = test.task.result ?? {}
    const attempts = [
      retryCount && yellow(` (retry x${retryCount})`),
      repeatCount && yellow(` (repeat x${repeatCount})`),
    ]
    return `${this.#measures(test)}${attempts.filter(Boolean).join('')}${note ? dim(gray(` [${note}]`)) : ''}`
  }

  #measures({ task, project }: Entity): string {
    const { yellow, green, dim, magenta } = colors()
    const { duration, heap } = task.result ?? {}
    const paint = duration && duration > project.config.slowTestThreshold ? yellow : green
    const time = duration ? paint(` ${Math.round(duration)}${dim('ms')}`) : ''
    return time + (heap === undefined ? '' : magenta(` ${Math.floor(heap / 2 ** 20)} MB heap used`))
  }

  #printChildren(parent: TestModule | TestSuite, moduleState: TestModuleState): void {
    for (const child of parent.children) {
      if (child.type === 'test') {
        this.printTestCase(moduleState, child)
        continue
      }
      this.printTestSuite(child)
      this.#printChildren(child, moduleState)
    }
  }
}
