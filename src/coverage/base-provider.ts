import { createRequire } from 'node:module'
import type { CoverageMap, CoverageMapData } from 'istanbul-lib-coverage'
import type { ResolvedCoverageOptions } from '../config/coverage-types.js'
import type { InstanceVCSProvider } from '../config/option-types.js'
import type { Settings } from '../config/resolved-types.js'
import type { Output, Project } from '../engine/project.js'
import { coverageFilesDirectoryOf } from '../model/coverage.js'
import { plainError } from '../model/error.js'
import { version } from '../model/version.js'
import { CoveredFiles } from './covered-files.js'
import type { ReportContext } from './provider.js'
import { cleanReportFolder } from './report-folder.js'

/** What a provider uses of the instance. */
export interface CoverageHost {
  /** The options of the root config. */
  readonly config: Settings
  /** Where it prints. */
  readonly logger: Output
  /** The projects that run. */
  readonly projects: Project[]
  /** What `changed` asks for the changed files. */
  readonly vcs: InstanceVCSProvider
  /** The project of the root config. */
  getRootProject(): this['projects'][number]
  /** The project with this name. */
  getProjectByName(name: string): Project
  /** @internal */
  fail(kind: 'threshold', error: unknown): void
}

/** What providers of Istanbul's `CoverageMap` share: choosing files, writing reports, thresholds and merging. */
export class BaseCoverageProvider<Host extends CoverageHost = CoverageHost> {
  /** The name that the report's heading shows. */
  readonly name: string = 'custom'
  /** The package's version. */
  version: string = version
  /** The instance. */
  ctx!: Host
  /** The coverage options. */
  options!: ResolvedCoverageOptions
  /** Where workers may leave files for the provider. It is removed at the end of each run. */
  coverageFilesDirectory!: string
  #files!: CoveredFiles

  /** Keeps the instance and its options. */
  initialize(ctx: Host): void | Promise<void> {
    this._initialize(ctx)
  }

  /** The same, for a subclass that has its own `initialize`. */
  _initialize(ctx: Host): void {
    this.ctx = ctx
    this.options = ctx.config.coverage
    this.#files = new CoveredFiles(this.options, () => this.projects, ctx.config.dialect.anchorsCoverageGlobs)
    this.coverageFilesDirectory = coverageFilesDirectoryOf(this.options.reportsDirectory, ctx.config.shard)
  }

  /** The root project and those that run. Under a `project` filter, the root counts only if it runs. */
  protected get projects(): Host['projects'] {
    return [
      ...new Set([...(this.ctx.config.project.length > 0 ? [] : [this.ctx.getRootProject()]), ...this.ctx.projects]),
    ]
  }

  /** Gives the options. */
  resolveOptions(): ResolvedCoverageOptions {
    return this.options
  }

  /** Whether a file belongs in the report. */
  isIncluded(file: string): boolean {
    return this.#files.has(file)
  }

  /** The files that `include` asks for, less those that tests loaded. */
  async getUntestedFiles(testedFiles: string[]): Promise<string[]> {
    const tested = new Set(testedFiles)
    return (await this.#files.list()).filter(file => !tested.has(file))
  }

  /** Makes an empty map. */
  createCoverageMap(): CoverageMap {
    return (
      createRequire(import.meta.url)('istanbul-lib-coverage') as typeof import('istanbul-lib-coverage')
    ).createCoverageMap({})
  }

  /** With `true`, empties the report folder. */
  async clean(clean = true): Promise<void> {
    if (clean)
      cleanReportFolder(this.options.reportsDirectory, [
        this.ctx.config.root,
        ...this.projects.map(({ config }) => config.root),
      ])
  }

  /** Finds the changed files, if only those are reported. */
  async onTestRunStart(_specifications?: readonly unknown[]): Promise<void> {
    const { changed } = this.options
    this.#files.changed = changed
      ? new Set(await this.ctx.vcs.findChangedFiles({ root: this.ctx.config.root, changedSince: changed }))
      : undefined
  }

  /** Writes the reports, then judges the thresholds. */
  async reportCoverage(coverage: unknown, { allTestsRun }: ReportContext): Promise<void> {
    await this.generateReports(coverage as CoverageMap, allTestsRun)
  }

  /** The same, with the arguments that subclasses override. */
  async generateReports(coverageMap: CoverageMap, allTestsRun: boolean | undefined): Promise<void> {
    const { writeReports } = await import('./reports.js')
    writeReports(this.ctx.config.root, this.ctx.logger, coverageMap, this.options, this.name)
    await this.reportThresholds(coverageMap, allTestsRun)
  }

  /** Fails the run for each threshold that it missed, and raises those that a full run passed. */
  async reportThresholds(coverageMap: CoverageMap, allTestsRun: boolean | undefined): Promise<void> {
    const { thresholds } = this.options
    const { config, logger } = this.ctx
    if (!thresholds) return
    const { complaints, measure } = await import('./thresholds.js')
    const measurements = measure(coverageMap, thresholds, config)
    for (const complaint of complaints(measurements)) {
      logger.error(complaint)
      this.ctx.fail('threshold', plainError(complaint))
    }
    const { autoUpdate } = thresholds
    if (!autoUpdate || !allTestsRun) return
    const { updateThresholds } = await import('./update-thresholds.js')
    const round = typeof autoUpdate === 'function' ? autoUpdate : (value: number): number => value
    if (await updateThresholds(config.config, measurements, round)) {
      logger.log('Updating thresholds to configuration file. You may want to push with updated coverage thresholds.')
    }
  }

  /** Adds up the maps of several runs. */
  sum(coverages: unknown[]): CoverageMap {
    const coverageMap = this.createCoverageMap()
    for (const coverage of coverages) coverageMap.merge(coverage as CoverageMapData)
    return coverageMap
  }

  /** Reports the sum of the maps of several runs. */
  async mergeReports(coverages: unknown[]): Promise<void> {
    await this.reportCoverage(this.sum(coverages), { allTestsRun: true })
  }
}
