import { resolve } from 'pathe'
import { TestsNotFoundError } from '../discovery/errors.js'
import type { Relevance } from '../discovery/specifications.js'
import type { Specification } from '../engine/project.js'
import type { Lifecycle } from './lifecycle.js'
import { checkRequest } from './run-arguments.js'
import type { CollectOptions, RerunOptions, RunOptions, RunOutcome, RunRequest, TestRunResult } from './run-types.js'
import { Runs } from './runs.js'
import type { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'

/** The commands that are made of several steps: find, announce, run, and wait for changes. */
export class RunCommands {
  readonly runs: Runs

  constructor(
    private readonly vitest: Vitest,
    private readonly lifecycle: Lifecycle,
  ) {
    this.runs = new Runs(lifecycle)
  }

  async run(request: RunRequest): Promise<RunOutcome> {
    checkRequest(request)
    const { specifications, filters = [], related, ...options } = request
    const { config } = this.vitest
    const relevance = related ? { related: related.map(path => resolve(config.root, path)) } : this.#relevance()
    const texts = [...filters]
    const isNarrowed = Boolean(
      config.lastFailed || specifications || related || texts.length > 0 || options.testNamePattern,
    )
    const files = specifications ?? (() => this.lifecycle.session.specifications.relevant(texts, relevance))
    const { outcome } = await this.runs.order({
      ...options,
      files,
      allTestsRun: !isNarrowed,
      mayBeEmpty: Boolean(related),
    })
    this.#watchLoadedFiles()
    return outcome
  }

  async start(filters: string[]): Promise<TestRunResult> {
    const { vitest, lifecycle } = this
    const { config } = vitest
    config.filters = filters
    vitest.filenamePattern = filters.length > 0 ? filters : undefined
    await this.#initialize(() => this.start(vitest.filenamePattern ?? []).catch(ignoreNoTests))
    const relevance = this.#relevance()
    let isEmpty = false
    const files = async (): Promise<Specification[]> => {
      const found = await lifecycle.session.specifications.relevant(filters, relevance)
      isEmpty = found.length === 0
      return config.experimental.preParse ? preParse(found) : found
    }
    const result = (await this.runs.order({ files, allTestsRun: !config.lastFailed })).asResult()
    if (config.watch) await this.#awaitChanges()
    const waitsForChanges = config.watch && (config.changed || config.related || config.sinceLastRun)
    if (isEmpty && !waitsForChanges) throw new TestsNotFoundError(vitest.mode)
    return result
  }

  async standalone(): Promise<void> {
    await this.#initialize(() => this.standalone())
    await this.vitest.globTestSpecifications()
    if (this.vitest.config.watch) await this.#awaitChanges()
  }

  async mergeReports(directory: string): Promise<TestRunResult> {
    await this.#initialize(undefined)
    return (await this.runs.mergeReports(directory)).asResult()
  }

  async collect(filters: string[], { staticParse, staticParseConcurrency }: CollectOptions): Promise<TestRunResult> {
    const { vitest } = this
    const specifications = await vitest.getRelevantTestSpecifications(filters)
    this.runs.warn()
    if (specifications.length === 0) return this.runs.nothing(vitest.config.passWithNoTests)
    const isStatic = staticParse ?? vitest.config.dialect.listsStatically
    return isStatic
      ? this.runs.parse(specifications, { concurrency: staticParseConcurrency })
      : vitest.collectTests(specifications)
  }

  async rerun(files: TestSpecification[], allTestsRun: boolean, options: RerunOptions = {}): Promise<TestRunResult> {
    const { lifecycle } = this
    const { hub, listeners } = lifecycle
    const announce = async (): Promise<unknown> => {
      const paths = [...new Set(files.map(({ moduleId }) => moduleId))]
      if (!hub.isInitialized) await hub.report('onInit', this.vitest)
      const reported = hub.report('onWatcherRerun', paths, options.trigger)
      return Promise.all([reported, lifecycle.callHandlers('onTestsRerun', listeners.rerun, files)])
    }
    const result = (await this.runs.order({ ...runOptionsOf(options), files, allTestsRun, announce })).asResult()
    await this.#awaitChanges()
    return result
  }

  /** With nothing to update, nothing runs. */
  async updateSnapshot(files: string[] | undefined): Promise<TestRunResult> {
    const obsolete = this.vitest.snapshot.summary.uncheckedKeysByFile.map(({ filePath }) => filePath)
    const chosen = new Set(files ?? [...this.failedFiles(), ...obsolete])
    const specifications = [...chosen].flatMap(file => this.freshSpecifications(file))
    if (chosen.size === 0) return this.runs.nothing(true)
    return this.rerun(specifications, false, { trigger: 'update snapshot', update: true })
  }

  /** The paths of the files that have a part in the standing verdict's failures. */
  failedFiles(): string[] {
    const failed = this.lifecycle.judgement.standing.files.filter(({ failures }) => failures.length > 0)
    return [...new Set(failed.map(({ specification }) => specification.moduleId))]
  }

  /** The specifications of a file, without the filters of an earlier run. */
  freshSpecifications(file: string): TestSpecification[] {
    return this.vitest
      .getModuleSpecifications(file)
      .map(({ project, moduleId, pool }) => project.createSpecification(moduleId, undefined, pool))
  }

  #relevance(): Relevance {
    const { related, changed } = this.vitest.config
    return { related: related?.slice(), changed }
  }

  async #initialize(resume: Lifecycle['resume']): Promise<void> {
    const { lifecycle, vitest } = this
    lifecycle.assertOpen()
    lifecycle.resume = resume
    if (vitest.config.coverage.enabled) await lifecycle.session.coverage.load()
    await lifecycle.hub.report('onInit', vitest)
  }

  #watchLoadedFiles(): void {
    const { fileEvents, workspace } = this.lifecycle.session
    if (!this.vitest.config.watch) return
    // This also brings the index up to date, so that an edit need not wait for that, whoever watches.
    const paths = workspace.projects.flatMap(project => [...project.modules.inputs.paths()])
    fileEvents?.include(paths)
  }

  async #awaitChanges(): Promise<void> {
    const { session, hub } = this.lifecycle
    if (this.lifecycle.closing) return
    this.#watchLoadedFiles()
    await session.fileEvents?.ready
    await hub.report('onWatcherStart', session.state.getFiles(), session.state.getUnhandledErrors())
  }
}

/** Leaves out whatever else the object holds. */
export function runOptionsOf(options: RunOptions = {}): RunOptions {
  const { signal, testNamePattern, update, coverage, incremental, unsaved, inspect } = options
  return { signal, testNamePattern, update, coverage, incremental, unsaved, inspect }
}

/** If nothing is selected, the files run after all, so that their tests are reported as skipped. */
async function preParse(specifications: Specification[]): Promise<Specification[]> {
  const selected = await (await import('../discovery/static-parse.js')).preParse(specifications)
  return selected.length > 0 ? selected : specifications
}

/** The reporters have said so already. */
export function ignoreNoTests(error: unknown): void {
  if (!(error instanceof TestsNotFoundError)) throw error
}
