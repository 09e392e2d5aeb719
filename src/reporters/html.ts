import { resolve } from 'pathe'
import type { Reporter } from '../api/extensions/reporter.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { TestRunEndReason } from '../model/outcome.js'
import { configuredOutputFile } from './output-file.js'

/** Options of the html reporter. */
export interface HTMLOptions {
  /** Where the page goes. The default is `html/index.html`. */
  outputFile?: string
}

/** Writes the results page as a file that opens without a server. */
export class HtmlReporter implements Reporter {
  /** The instance. */
  ctx!: Vitest
  #startTime = 0
  #coverage: unknown
  #unsubscribe: (() => void) | undefined

  constructor(
    /** The reporter's options. */
    public options: HTMLOptions = {},
  ) {}

  /** Keeps the instance. */
  onInit(ctx: Vitest): void {
    this.ctx = ctx
  }

  /** Starts the clock. */
  onTestRunStart(): void {
    this.#startTime = Date.now()
    this.#coverage = undefined
    this.#unsubscribe?.()
  }

  /** Keeps the coverage for the page. */
  onCoverage(coverage: unknown): void {
    this.#coverage = coverage
  }

  /** Writes the page, and again if a later failure, such as that of a teardown, changes the verdict. */
  async onTestRunEnd(modules: ReadonlyArray<TestModule>, _errors: unknown, reason: TestRunEndReason): Promise<void> {
    const { ctx } = this
    const { describeEndedRun } = await import('./ui/describe-run.js')
    const { writeStaticReport } = await import('./ui/static-report.js')
    const ended = { modules, run: describeEndedRun(ctx, modules, reason, this.#startTime), coverage: this.#coverage }
    const write = (): void => writeStaticReport(ctx, this.#path, ended)
    write()
    this.#unsubscribe = ctx.onVerdict(write)
  }

  /** Copies the provider's report beside the page. */
  async onFinishedReportCoverage(): Promise<void> {
    const { providerReportOf } = await import('./ui/describe-coverage.js')
    const { copyCoverageReport } = await import('./ui/static-report.js')
    const htmlDir = providerReportOf(this.ctx, this.ctx.outcome()?.testModules ?? [])
    if (htmlDir) copyCoverageReport(this.#path, htmlDir)
  }

  /** Leaves the page to the reporter of the next config. */
  onServerRestart(): void {
    this.#unsubscribe?.()
  }

  get #path(): string {
    const file = this.options.outputFile ?? configuredOutputFile(this.ctx, 'html') ?? 'html/index.html'
    return resolve(this.ctx.config.root, file)
  }
}
