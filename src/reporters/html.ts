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
  }

  /** Keeps the coverage for the page. */
  onCoverage(coverage: unknown): void {
    this.#coverage = coverage
  }

  /** Writes the page. */
  async onTestRunEnd(modules: ReadonlyArray<TestModule>, _errors: unknown, reason: TestRunEndReason): Promise<void> {
    const path = resolve(
      this.ctx.config.root,
      this.options.outputFile ?? configuredOutputFile(this.ctx, 'html') ?? 'html/index.html',
    )
    const { writeStaticReport } = await import('./ui/static-report.js')
    writeStaticReport(this.ctx, path, { modules, reason, startTime: this.#startTime, coverage: this.#coverage })
  }
}
