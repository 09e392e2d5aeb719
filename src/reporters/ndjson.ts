import { appendFileSync } from 'node:fs'
import { resolve } from 'pathe'
import type { Reporter } from '../api/extensions/reporter.js'
import type { TestCase, TestModule, TestSuite } from '../api/reported-tasks.js'
import type { RunFailure } from '../api/run-types.js'
import type { Vitest } from '../api/vitest.js'
import { isFlaky, walkTests } from '../model/task-tree.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import type { Reservation } from '../system/reserved-stdout.js'
import { describeAttempts } from './attempts.js'
import { END_OF_NO_RUN, failureLine, messageOf, type NdjsonEnd, type NdjsonFailure, placeOf } from './ndjson-lines.js'
import { configuredOutputFile } from './output-file.js'
import { hiddenErrors } from './run-failures.js'
import { tally } from './terminal/totals.js'

/** Options of the ndjson reporter. */
export interface NdjsonOptions {
  /** Where the lines go, in place of the `outputFile` option. Each run starts the file anew. */
  outputFile?: string
}

/** Prints a line of JSON for each failure as it happens, and one at the end of the run. Nothing else reaches its stream. */
export class NdjsonReporter implements Reporter {
  #vitest!: Vitest
  #path: string | undefined
  #output: Reservation | undefined
  #start = 0
  /** The errors that have had their line, or need none. */
  #known = new Set<unknown>()
  #unsubscribe: (() => void) | undefined

  constructor(private readonly options: NdjsonOptions = {}) {}

  /** Takes the output stream for itself, unless it has a file. */
  onInit(vitest: Vitest): void {
    const file = this.options.outputFile ?? configuredOutputFile(vitest, 'ndjson')
    this.#vitest = vitest
    this.#path = file && resolve(vitest.config.root, file)
    if (file || this.#output) return
    this.#output = vitest.logger.reserveOutput()
    this.#followVerdict(END_OF_NO_RUN)
    // The command's process may print until it exits.
    if (vitest.embedded) vitest.onClose(() => this.#leave())
  }

  /** Starts the clock. */
  onTestRunStart(): void {
    this.#unsubscribe?.()
    this.#start = performance.now()
    this.#known = new Set()
    if (this.#path) writeFileAtomically(this.#path, '')
  }

  /** Prints the test if it has failed. */
  onTestCaseResult(testCase: TestCase): void {
    this.#printOwnErrors(testCase)
  }

  /** Prints the suite if one of its hooks has failed. */
  onTestSuiteResult(testSuite: TestSuite): void {
    this.#printOwnErrors(testSuite)
  }

  /** Prints the module if it could not be collected, or one of its hooks has failed. */
  onTestModuleEnd(testModule: TestModule): void {
    this.#printOwnErrors(testModule)
  }

  /** Prints the other failures and the end. A later failure, such as that of a teardown, is followed by another end. */
  onTestRunEnd(testModules: ReadonlyArray<TestModule>): void {
    const vitest = this.#vitest
    const { ok, reason, failures, warnings = [] } = vitest.outcome()!
    const worthTelling = new Set(hiddenErrors(vitest).map(({ message }) => message))
    this.#printNew(failures.filter(({ kind, error }) => kind !== 'not-run' || worthTelling.has(error.message)))
    const tests = testModules.flatMap(({ task }) => walkTests(task))
    const { passed, expectedToFail, failed, total } = tally(tests)
    const end: NdjsonEnd = {
      type: 'end',
      ok,
      reason,
      files: testModules.length,
      passed: passed + expectedToFail,
      failed,
      skipped: total - passed - expectedToFail - failed,
      flaky: tests
        .filter(isFlaky)
        .map(test => ({ ...placeOf(test, vitest), attempts: describeAttempts(test, messageOf) })),
      warnings,
      duration: Math.round(performance.now() - this.#start),
    }
    this.#print(end)
    this.#followVerdict(end)
  }

  /** Leaves the stream to the reporter of the next config. */
  onServerRestart(): void {
    this.#leave()
  }

  /** Outside runs, failures reach only the verdict. */
  #followVerdict(end: NdjsonEnd): void {
    for (const { error } of this.#vitest.verdict().failures) this.#known.add(error)
    this.#unsubscribe = this.#vitest.onVerdict(({ failures }) => {
      const late = failures.filter(({ entity, specification }) => !entity && !specification)
      if (this.#printNew(late)) this.#print({ ...end, ok: false, reason: end.ok ? 'failed' : end.reason })
    })
  }

  #leave(): void {
    this.#unsubscribe?.()
    this.#output?.release()
    this.#output = undefined
  }

  #printOwnErrors({ type, task }: TestCase | TestSuite | TestModule): void {
    const { state, errors = [] } = task.result ?? {}
    if (state !== 'fail' || errors.length === 0) return
    this.#known.add(errors[0])
    this.#print(failureLine(this.#vitest, task.meta.typecheck ? 'type' : type, errors, task))
  }

  /** It tells whether there were any. */
  #printNew(failures: RunFailure[]): boolean {
    const unknown = failures.filter(({ error }) => !this.#known.has(error))
    for (const { kind, error, entity } of unknown) {
      this.#known.add(error)
      this.#print(failureLine(this.#vitest, kind, [error], entity?.task))
    }
    return unknown.length > 0
  }

  #print(line: NdjsonFailure | NdjsonEnd): void {
    const text = `${JSON.stringify(line)}\n`
    if (this.#path) appendFileSync(this.#path, text)
    else (this.#output ??= this.#vitest.logger.reserveOutput()).write(text)
  }
}
