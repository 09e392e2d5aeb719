import type { TestBenchmark } from '../model/benchmark.js'
import type { Reporter } from '../api/extensions/reporter.js'
import { namesOf } from '../api/printing/layout.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { SerializedError } from '../model/error.js'
import type { FailureKind, TestRunEndReason } from '../model/outcome.js'
import type { SnapshotSummary } from '../model/snapshot.js'
import { isFlaky, walkTasks, walkTests } from '../model/task-tree.js'
import type { File, Task, TaskMeta, Test } from '../model/task.js'
import { describeAttempts, type JsonAttempt } from './attempts.js'
import { chooseOutputFile, deliverReport } from './output-file.js'
import { outcomeOf } from './terminal/totals.js'

/** One test in the JSON report. */
export interface JsonAssertionResult {
  /** The names of its suites, from the outermost. For a type test, the file's name comes first. */
  ancestorTitles: string[]
  /** Those and its own, joined by spaces. */
  fullName: string
  /** Its outcome. */
  status: 'passed' | 'failed' | 'skipped' | 'pending' | 'todo' | 'disabled'
  /** Its own name. */
  title: string
  /** What it wrote to `task.meta`. */
  meta: TaskMeta
  /** The milliseconds that it took. */
  duration?: number | null
  /** The stack trace or message of each error. */
  failureMessages: string[] | null
  /** Where it was declared, with `includeTaskLocation`. */
  location?: { line: number; column: number } | null
  /** Its tags. */
  tags: string[]
  /** Set if it passed only on a retry. */
  flaky?: true | undefined
  /** Each retry and repeat, if it ran more than once. */
  attempts?: JsonAttempt[] | undefined
  /** What it measured with the context's `bench`. In dialect 4, a test that measured nothing lacks it. */
  benchmarks?: TestBenchmark[]
}

/** One file in the JSON report. */
export interface JsonTestResult {
  /** The file's own error, or an empty string. */
  message: string
  /** The file's path. */
  name: string
  /** Whether anything in the file failed. */
  status: 'failed' | 'passed'
  /** When its first test started, in milliseconds since the epoch. */
  startTime: number
  /** When its last test ended. */
  endTime: number
  /** Its tests. */
  assertionResults: JsonAssertionResult[]
}

/** The JSON report, which has the shape of Jest's. */
export interface JsonTestResults {
  /** How many files and suites there are. */
  numTotalTestSuites: number
  /** How many of them passed. */
  numPassedTestSuites: number
  /** How many of them failed. */
  numFailedTestSuites: number
  /** How many of them have no outcome. */
  numPendingTestSuites: number
  /** How many tests there are. */
  numTotalTests: number
  /** How many tests passed. */
  numPassedTests: number
  /** How many tests failed. */
  numFailedTests: number
  /** How many tests were skipped or did not end. */
  numPendingTests: number
  /** How many of those that passed needed a retry. It is left out when none did. */
  numFlakyTests?: number | undefined
  /** How many tests are not written yet. */
  numTodoTests: number
  /** What happened to snapshots. */
  snapshot: SnapshotSummary
  /** When the run started, in milliseconds since the epoch. */
  startTime: number
  /** Whether the run passed. */
  success: boolean
  /** The result of each file. */
  testResults: JsonTestResult[]
  /** The coverage, if it was collected. */
  coverageMap?: unknown
  /** The errors that belong to no test. It is left out when there are none. */
  unhandledErrors?: SerializedError[]
  /** The thresholds that were missed, the files that did not run, and with `failOnFlaky` the flaky tests. */
  otherFailures?: { kind: FailureKind; message: string }[] | undefined
}

/** Options of the json reporter. */
export interface JsonOptions {
  /** Where the report goes, in place of the `outputFile` option. */
  outputFile?: string
  /** Prints the report if it has no `outputFile`. That is the default in dialect 4. */
  stdout?: boolean
  /** Keeps the entries of each test's `meta` for which it gives a truthy result. */
  filterMeta?: (key: string, value: unknown) => unknown
}

function statusOf(task: Task): JsonAssertionResult['status'] {
  const outcome = outcomeOf(task) ?? 'pending'
  return outcome === 'expectedToFail' ? 'passed' : outcome
}

/** A copy that `JSON.stringify` accepts. */
function jsonSafe(value: unknown, ancestors: unknown[] = []): unknown {
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return value
  if (ancestors.includes(value)) return '[Circular]'
  const copy = (item: unknown): unknown => jsonSafe(item, [...ancestors, value])
  return Array.isArray(value)
    ? value.map(copy)
    : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]))
}

/** Writes the run as one JSON document. */
export class JsonReporter implements Reporter {
  /** When the run began, in milliseconds since the epoch. */
  start = 0
  /** The instance. */
  ctx!: Vitest
  /** The run's coverage, if it was collected. */
  coverageMap?: unknown

  constructor(
    /** The reporter's options. */
    public options: JsonOptions = {},
  ) {}

  /** Keeps the instance. */
  onInit(ctx: Vitest): void {
    this.ctx = ctx
    this.start = Date.now()
    this.coverageMap = undefined
  }

  /** Keeps the coverage for the report. */
  onCoverage(coverageMap: unknown): void {
    this.coverageMap = coverageMap
  }

  /** Writes the report. */
  async onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    errors: ReadonlyArray<SerializedError> = [],
    reason?: TestRunEndReason,
  ): Promise<void> {
    const { snapshot } = this.ctx
    const files = testModules.map(module => module.task)
    const tasks = files.flatMap(walkTasks)
    const count = (type: Task['type'], ...statuses: string[]): number =>
      tasks.filter(task => task.type === type && (!statuses[0] || statuses.includes(statusOf(task)))).length
    const { ok = reason === 'passed', failures = [] } = this.ctx.outcome() ?? {}
    const beyondTasks = failures.filter(({ kind }) => kind === 'threshold' || kind === 'flaky' || kind === 'not-run')
    const report: JsonTestResults = {
      numTotalTestSuites: count('suite'),
      numPassedTestSuites: count('suite', 'passed', 'skipped'),
      numFailedTestSuites: count('suite', 'failed'),
      numPendingTestSuites: count('suite', 'pending', 'todo'),
      numTotalTests: count('test'),
      numPassedTests: count('test', 'passed'),
      numFailedTests: count('test', 'failed'),
      numPendingTests: count('test', 'pending', 'skipped'),
      numFlakyTests: tasks.filter(isFlaky).length || undefined,
      numTodoTests: count('test', 'todo'),
      snapshot: snapshot.summary,
      startTime: this.start,
      success: ok,
      testResults: files.map(file => this.#describeFile(file)),
      coverageMap: this.coverageMap,
      otherFailures:
        beyondTasks.length > 0 ? beyondTasks.map(({ kind, error }) => ({ kind, message: error.message })) : undefined,
      unhandledErrors: errors.length > 0 ? (jsonSafe(errors) as SerializedError[]) : undefined,
    }
    await this.writeReport(JSON.stringify(report))
  }

  /** Writes the report's text to its file, or prints it. */
  async writeReport(report: string): Promise<void> {
    deliverReport(this.ctx, 'JSON', chooseOutputFile(this.ctx, 'json', this.options), report)
  }

  #describeFile(file: File): JsonTestResult {
    const tests = walkTests(file)
    const results = tests.flatMap(({ result }) =>
      result?.startTime ? [{ start: result.startTime, end: result.startTime + (result.duration ?? 0) }] : [],
    )
    const startTime = results.reduce(
      (earliest, { start }) => Math.min(earliest, start),
      results[0]?.start ?? this.start,
    )
    return {
      assertionResults: tests.map(test => this.#describeTest(test)),
      startTime,
      endTime: results.reduce((latest, { end }) => Math.max(latest, end), startTime),
      status: [file, ...tests].some(task => statusOf(task) === 'failed') ? 'failed' : 'passed',
      message: file.result?.errors?.[0]?.message ?? '',
      name: file.filepath,
    }
  }

  #describeTest(test: Test): JsonAssertionResult {
    const { filterMeta } = this.options
    const { benchmarks = [] } = test
    // The file's name tells a checked test from the same test when it is run.
    const names = test.file.meta.typecheck ? [test.file.name, ...namesOf(test)] : namesOf(test)
    const meta = filterMeta
      ? Object.fromEntries(Object.entries(test.meta).filter(([key, value]) => filterMeta(key, value)))
      : test.meta
    return {
      ancestorTitles: names.slice(0, -1),
      fullName: (names.at(-1) ? names : names.slice(0, -1)).join(' '),
      status: statusOf(test),
      title: test.name,
      duration: test.result?.duration,
      failureMessages: test.result?.errors?.map(error => error.stack || error.message) ?? [],
      location: test.location,
      meta: jsonSafe(meta) as TaskMeta,
      tags: test.tags ?? [],
      flaky: isFlaky(test) || undefined,
      attempts: describeAttempts(test, error => error.stack || error.message),
      ...((benchmarks.length > 0 || this.ctx.config.dialect.reportsEmptyBenchmarks) && { benchmarks }),
    }
  }
}
