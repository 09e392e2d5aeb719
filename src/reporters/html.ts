import { basename, dirname, extname, join, resolve } from 'pathe'
import type { Reporter } from '../api/extensions/reporter.js'
import { ARTIFACT_FOLDER } from '../api/report-folder.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { TestRunEndReason } from '../model/outcome.js'
import { configuredOutputFile } from './output-file.js'
import type { ReportPlace } from './ui/static-report.js'

/** Options of the html reporter. */
export interface HTMLOptions {
  /** The folder of the page, `index.html`. What it links to goes to `ui` in there. In dialect 5 the default is `.vitest`. */
  outputDir?: string
  /** In dialect 4, where the page goes without `outputDir`. The default is `html/index.html`. */
  outputFile?: string
  /** Puts the attachments in the page itself, and leaves out the coverage provider's own report. */
  singleFile?: boolean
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
    const run = describeEndedRun(ctx, modules, reason, this.#startTime)
    const ended = { modules, run, coverage: this.#coverage, doctor: await ctx.estimateSavings() }
    const write = (): void => writeStaticReport(ctx, this.#place, ended)
    write()
    this.#unsubscribe = ctx.onVerdict(write)
  }

  /** Copies the provider's report beside the page. */
  async onFinishedReportCoverage(): Promise<void> {
    const { providerReportOf } = await import('./ui/describe-coverage.js')
    const { copyCoverageReport } = await import('./ui/static-report.js')
    const htmlDir = providerReportOf(this.ctx, this.ctx.outcome()?.testModules ?? [])
    if (htmlDir) copyCoverageReport(this.#place, htmlDir)
  }

  /** Leaves the page to the reporter of the next config. */
  onServerRestart(): void {
    this.#unsubscribe?.()
  }

  get #place(): ReportPlace {
    const { root, dialect } = this.ctx.config
    const { outputDir, outputFile = configuredOutputFile(this.ctx, 'html'), singleFile } = this.options
    const isByFile = dialect.placesHtmlByOutputFile && outputDir === undefined
    const page = resolve(
      root,
      isByFile ? (outputFile ?? 'html/index.html') : join(outputDir ?? ARTIFACT_FOLDER, 'index.html'),
    )
    const folder = join(dirname(page), isByFile ? `${basename(page, extname(page))}-files` : 'ui')
    return { page, folder: singleFile ? undefined : folder, alwaysHasFolder: !isByFile }
  }
}
