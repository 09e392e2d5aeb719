import { existsSync } from 'node:fs'
import { resolve } from 'pathe'
import { badge, formatTime, projectLabel } from '../../api/printing/layout.js'
import type { TestModule, TestSuite } from '../../api/reported-tasks.js'
import type { Vitest } from '../../api/vitest.js'
import type { File, Suite } from '../../model/task.js'
import { colors } from '../../text/colors.js'
import { DefaultReporter } from '../default.js'
import { type BenchmarkResults, findBaseline, measuredGroups, readResults } from './results-file.js'
import { tableLines } from './table.js'

/** Prints a table for each suite of benchmarks, and at the end which of each was fastest. */
export class BenchmarkReporter extends DefaultReporter {
  #baseline: BenchmarkResults | undefined

  /** Reads the file of `compare`, before `outputJson` can replace it. */
  override onInit(ctx: Vitest): void {
    super.onInit(ctx)
    const { root } = ctx.config
    const { compare } = ctx.config.benchmark
    const path = compare && resolve(root, compare)
    if (path && existsSync(path)) this.#baseline = readResults(path)
    else if (path) ctx.logger.warn(`There is nothing to compare with: ${path} does not exist.`)
  }

  /** Prints the suite's table. */
  override onTestSuiteResult(testSuite: TestSuite): void {
    super.onTestSuiteResult(testSuite)
    this.#printTable(testSuite)
  }

  /** Prints the fastest benchmark of each suite, and its lead over the others. */
  override reportTestSummary(files: File[]): void {
    const groups = files.flatMap(measuredGroups)
    if (groups.length > 0) this.log(`\n${colors().bold(badge('BENCH', 'cyan'))} ${colors().cyan('Summary')}\n`)
    for (const group of groups) this.log(`${this.#rankingLines(group).join('\n')}\n`)
  }

  /** Prints the table of the benchmarks outside any suite, and those of the tests that use their context's `bench`. */
  protected override printTestModule(module: TestModule): void {
    if (module.errors().length > 0) return super.printTestModule(module)
    this.#printTable(module)
    for (const test of module.children.allTests()) {
      if (test.benchmarks().length === 0) continue
      this.log(`\n ${this.getEntityPrefix(test)}${this.getFullName(test.task, colors().dim(' > '))}`)
      this.printBenchmarkTable(test.benchmarks(), ' ')
    }
  }

  #printTable(group: TestModule | TestSuite): void {
    const { task } = group
    if (group.state() === 'skipped' && !this.verbose) return
    const lines = tableLines(task, benchmark => this.#baseline && findBaseline(this.#baseline, benchmark))
    if (lines.length === 0) return
    const duration = task.result?.duration ? colors().dim(` ${formatTime(task.result.duration)}`) : ''
    this.log(
      ['', ` ${this.getEntityPrefix(group)}${this.getFullName(task, colors().dim(' > '))}${duration}`, ...lines].join(
        '\n',
      ),
    )
  }

  #rankingLines(group: Suite): string[] {
    const { dim, green, gray } = colors()
    const [fastest, ...others] = group.tasks
      .flatMap(task => task.result?.benchmark ?? [])
      .sort((a, b) => a.rank - b.rank)
    return [
      `  ${projectLabel(this.ctx.state.getReportedEntity(group)?.project)}` +
        `${fastest.name}${dim(` - ${this.getFullName(group)}`)}`,
      ...others.map(
        ({ name, mean }) => `    ${green(`${(mean / fastest.mean).toFixed(2)}x`)} ${gray('faster than')} ${name}`,
      ),
    ]
  }
}

/** Also lists the suites in which every benchmark was skipped. */
export class VerboseBenchmarkReporter extends BenchmarkReporter {
  /** It lists every benchmark. */
  protected override verbose = true
}

/** The reporters of benchmarks that come with Tutti, by name. */
export const BenchmarkReportsMap = {
  default: BenchmarkReporter,
  verbose: VerboseBenchmarkReporter,
}
