import type { Reporter } from '../api/extensions/reporter.js'
import { printFrame } from '../api/printing/error.js'
import { formatTime, heading, plural, summaryRow } from '../api/printing/layout.js'
import type { TestCase, TestModule, TestState, TestSuite } from '../api/reported-tasks.js'
import type { TestSpecification } from '../api/test-specification.js'
import type { Vitest } from '../api/vitest.js'
import type { SerializedError } from '../model/error.js'
import type { UserConsoleLog } from '../model/events.js'
import type { TestRunEndReason } from '../model/outcome.js'
import { walkTests } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import { colors } from '../text/colors.js'
import { userFrames } from '../text/stack.js'
import { ListingReporter } from './listing.js'
import { writeUnlessBehind } from './slow-reader.js'
import { printFailures } from './terminal/failures.js'
import { flakyRows } from './terminal/flaky.js'
import { importDurationLines } from './terminal/import-durations.js'
import { leakBlocks } from './terminal/leaks.js'
import { notRunMessages, printNotRun } from './terminal/not-run.js'
import { retirementLine } from './terminal/retirements.js'
import { speedHintRows } from './terminal/speed-hints.js'
import { printPhases, printTally, snapshotRows, tally, typeErrorsRow } from './terminal/totals.js'
import { rerunBanner, waitingLines } from './terminal/watch-banner.js'

/** Options of every terminal reporter. */
export interface BaseOptions {
  /** Whether to draw in place. By default that depends on the output stream. */
  isTTY?: boolean
  /** Hides console output, in place of the `silent` option. */
  silent?: boolean | 'passed-only'
}

/** What terminal reporters share: console output, failures, the summary and the banners of watch mode. */
export abstract class BaseReporter extends ListingReporter implements Reporter {
  /** When the run began, on the clock of `performance.now()`. */
  start = 0
  /** When it ended. */
  end = 0
  /** Whether it may draw in place. */
  isTTY = false
  /** Which console output is hidden. */
  protected silent: boolean | 'passed-only' | undefined
  #startDate = new Date()
  readonly #options: BaseOptions

  constructor(options: BaseOptions = {}) {
    super()
    this.#options = options
  }

  /** Prints the banner. */
  onInit(ctx: Vitest): void {
    this.ctx = ctx
    this.isTTY = this.#options.isTTY ?? ctx.logger.isTTY
    this.silent = this.#options.silent ?? ctx.config.silent
    ctx.logger.printBanner()
  }

  /** Starts the clock. */
  onTestRunStart(_specifications: ReadonlyArray<TestSpecification>): void {
    this.start = performance.now()
    this.#startDate = new Date()
  }

  /** Prints the output that a failed test held back. */
  onTestCaseResult(testCase: TestCase): void {
    this.logFailedTask(testCase.task)
  }

  /** Prints the output that a failed suite held back. */
  onTestSuiteResult(testSuite: TestSuite): void {
    this.logFailedTask(testSuite.task)
  }

  /** Prints the module's lines. */
  onTestModuleEnd(testModule: TestModule): void {
    this.logFailedTask(testModule.task)
    this.printTestModule(testModule)
  }

  /** Prints the failures and the summary. */
  onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError>,
    _reason: TestRunEndReason,
  ): void {
    this.end = performance.now()
    const files = testModules.map(module => module.task)
    const isEmpty = files.length + unhandledErrors.length + notRunMessages(this.ctx).length === 0
    if (isEmpty) this.ctx.logger.printNoTestFound(this.ctx.filenamePattern)
    else this.reportSummary(files, [...unhandledErrors])
  }

  /** Prints console output under the name of the test that wrote it. */
  onUserConsoleLog(log: UserConsoleLog, taskState?: TestState): void {
    if (!this.shouldLog(log, taskState)) return
    const { gray, dim } = colors()
    const { logger, state, config } = this.ctx
    const task = log.taskId === undefined ? undefined : state.idMap.get(log.taskId)
    const header = gray(`${log.type}${dim(` | ${task ? this.getFullName(task, ' > ') : 'unknown test'}`)}`)
    const trace = log.origin
      ? userFrames({ stack: log.origin })
          .map(frame => `${gray(printFrame(frame, config.root))}\n`)
          .join('')
      : ''
    const gap = trace && !log.content.endsWith('\n') ? '\n' : ''
    writeUnlessBehind(
      logger[log.type === 'stdout' ? 'outputStream' : 'errorStream'],
      `${header}\n${log.content}${gap}${trace}\n`,
    )
  }

  /** Whether a piece of console output is printed. `taskState` is given once the test has ended. */
  shouldLog(log: UserConsoleLog, taskState?: TestState): boolean {
    if (this.silent === true || (this.silent === 'passed-only' && taskState !== 'failed')) return false
    const { state, config } = this.ctx
    const task = log.taskId === undefined ? undefined : state.idMap.get(log.taskId)
    return config.onConsoleLog?.(log.content, log.type, task && state.getReportedEntity(task)) !== false
  }

  /** Says that the instance waits for changes. */
  onWatcherStart(_files?: File[], _errors?: unknown[]): void {
    this.log(waitingLines(this.ctx, !this.ctx.verdict().ok).join('\n'))
  }

  /** Clears the screen, and says why tests run again. */
  onWatcherRerun(_files: string[], trigger?: string): void {
    this.ctx.logger.clearFullScreen(rerunBanner(this.ctx, trigger))
  }

  /** Says that a test file is gone. */
  onTestRemoved(trigger?: string): void {
    this.log(colors().yellow('Test removed...') + (trigger ? colors().dim(` [ ${this.relative(trigger)} ]\n`) : ''))
  }

  /** Says that the config is loaded again. */
  onServerRestart(reason?: string): void {
    this.log(
      colors().bold(
        colors().magenta(reason === 'config' ? '\nRestarting due to config changes...' : '\nRestarting...'),
      ),
    )
  }

  /** Prints the failures, the unhandled errors, the leaks and the totals. */
  reportSummary(files: File[], errors: unknown[]): void {
    const { logger, config, state } = this.ctx
    printFailures(this.ctx, files)
    if (errors.length > 0) logger.printUnhandledErrors(errors)
    printNotRun(this.ctx)
    const leaks = leakBlocks(state.leakSet, config.root, logger.getColumns())
    if (leaks.length > 0) this.error([heading(logger.getColumns(), `Async Leaks ${leaks.length}`), ...leaks].join('\n'))
    this.printPerProjectBenchmarks()
    this.reportTestSummary(files, errors, leaks.length)
  }

  /** Prints the totals. */
  reportTestSummary(files: File[], errors: unknown[], leakCount = 0): void {
    const { red, bold, dim, yellow } = colors()
    const { config, state, snapshot, logger } = this.ctx
    const notRun = notRunMessages(this.ctx).length
    const replayed = files.filter(file => file.incremental?.replayed).length
    const tests = files.flatMap(walkTests)
    const retirements = retirementLine(files)
    const phases = config.watch ? '' : printPhases(files, state.transformTime, config.dialect.printsPhaseShares)
    const shards = state.blobs?.executionTimes ?? []
    const duration = shards.length > 0 ? shards.reduce((sum, time) => sum + time) : this.end - this.start
    this.log(
      [
        '',
        ...snapshotRows(snapshot.summary, config.root),
        summaryRow('Test Files', printTally(tally(files)) + (replayed > 0 ? dim(`, ${replayed} replayed`) : '')),
        summaryRow('Tests', printTally(tally(tests))),
        ...(this.ctx.projects.some(project => project.config.typecheck.enabled) ? [typeErrorsRow(files)] : []),
        ...(errors.length > 0 ? [summaryRow('Errors', bold(red(plural(errors.length, 'error'))))] : []),
        ...(notRun > 0 ? [summaryRow('Not run', bold(red(plural(notRun, 'file'))))] : []),
        ...(leakCount > 0 ? [summaryRow('Leaks', bold(red(plural(leakCount, 'leak'))))] : []),
        ...flakyRows(this.ctx, tests),
        summaryRow('Start at', this.#startDate.toTimeString().slice(0, 8)),
        summaryRow('Duration', formatTime(duration) + (phases && dim(` (${phases})`))),
        ...(shards.length > 0 ? [summaryRow('Per blob', shards.map(formatTime).join(' '))] : []),
        ...(retirements ? [summaryRow('Workers', yellow(retirements))] : []),
        ...speedHintRows(this.ctx, files),
        '',
        ...importDurationLines(files, config.experimental.importDurations, config.root, logger.getColumns()),
      ].join('\n'),
    )
  }

  /** With `silent: 'passed-only'`, prints the output of a task that has failed. */
  protected logFailedTask(task: Task): void {
    if (this.silent === 'passed-only' && task.result?.state === 'fail')
      for (const log of task.logs ?? []) this.onUserConsoleLog(log, 'failed')
  }
}
