import type { Reporter } from '../api/extensions/reporter.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import { type SerializedError, TuttiError } from '../model/error.js'
import { NO_FILES_CODE } from '../model/outcome.js'
import { recordingOf } from '../model/recording.js'
import { configuredOutputFile, deliverReport } from './output-file.js'
import { failuresOfRun } from './run-failures.js'

/** Options of the blob reporter. */
export interface BlobOptions {
  /** Where the blob goes. The default is `blob-<label>-<index>-<count>.json` in the folder that `--merge-reports` reads. */
  outputFile?: string
  /** Keeps this run apart from others of the same files when they are merged. The default is `VITEST_BLOB_LABEL`. */
  label?: string
}

/** Stores the run, so that `--merge-reports` can replay it with others. */
export class BlobReporter implements Reporter {
  /** When the run began, on the clock of `performance.now()`. */
  start = 0
  /** The instance. */
  ctx!: Vitest
  /** The run's coverage, if it was collected. */
  coverage: unknown

  constructor(
    /** The reporter's options. */
    public options: BlobOptions = {},
  ) {}

  /** Keeps the instance. */
  onInit(ctx: Vitest): void {
    if (ctx.config.watch)
      throw new TuttiError('INVALID_OPTION', 'The blob reporter cannot be used in watch mode. Add --run.')
    this.ctx = ctx
    this.start = performance.now()
    this.coverage = undefined
  }

  /** Keeps the coverage for the blob. */
  onCoverage(coverage: unknown): void {
    this.coverage = coverage
  }

  /** Writes the blob. */
  async onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError>,
  ): Promise<void> {
    const { config, state, snapshot } = this.ctx
    const { shard, dialect } = config
    const label = this.options.label || config.mergeReportsLabel
    if (label) for (const { task } of testModules) task.meta.__vitest_label__ = label
    // A shard may be empty, as long as another is not.
    const notRun = failuresOfRun(this.ctx, 'not-run').filter(({ error }) => error.code !== NO_FILES_CODE)
    const { printBlob } = await import('../api/blob-format.js')
    const blob = {
      recordings: testModules.map(module => recordingOf(module.task)),
      notRun: notRun.map(({ error }) => error),
      errors: [...unhandledErrors],
      leaks: [...state.leakSet],
      coverage: this.coverage,
      snapshots: snapshot.summary,
      executionTime: performance.now() - this.start,
    }
    const name = ['blob', label?.replace(/[^\p{L}\p{N}_.-]+/gu, '-'), shard && `${shard.index}-${shard.count}`].filter(
      Boolean,
    )
    const file =
      this.options.outputFile ??
      configuredOutputFile(this.ctx, 'blob') ??
      `${dialect.blobFolder}/${name.join('-')}.json`
    deliverReport(this.ctx, 'blob', file, printBlob(blob, shard, label))
  }
}
