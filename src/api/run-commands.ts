import { TestsNotFoundError } from '../discovery/errors.js'
import { filterFiles, parseFilter } from '../engine/filters.js'
import type { WatcherActions } from '../watch/watcher.js'
import type { Lifecycle } from './lifecycle.js'
import { callAll } from './listeners.js'
import type { TestRunResult } from './reporter.js'
import type { RunOptions } from './session.js'
import type { TestProject } from './test-project.js'
import type { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'

/** How `collect` finds tests. */
export interface CollectOptions {
  /** Reads the files instead of evaluating them. */
  staticParse?: boolean
  /** How many files are read at once. */
  staticParseConcurrency?: number
}

/** The commands that are made of several steps: find, announce, run, and wait for changes. */
export class RunCommands implements WatcherActions {
  constructor(
    private readonly vitest: Vitest,
    private readonly lifecycle: Lifecycle,
  ) {}

  async start(filters: string[]): Promise<TestRunResult> {
    const { vitest, lifecycle } = this
    const { config } = vitest
    config.filters = filters
    vitest.filenamePattern = filters.length > 0 ? filters : undefined
    await this.#initialize(() => this.start(vitest.filenamePattern ?? []).catch(ignoreNoTests))
    const found = await vitest.getRelevantTestSpecifications(filters)
    const specifications = config.experimental.preParse ? await this.#preParse(found) : found
    const result = await lifecycle.session.run(specifications, true)
    if (config.watch) await this.#awaitChanges()
    const waitsForChanges = config.watch && (config.changed || config.related)
    if (found.length === 0 && !waitsForChanges) throw new TestsNotFoundError(vitest.mode)
    return result
  }

  async standalone(): Promise<void> {
    await this.#initialize(() => this.standalone())
    await this.vitest.globTestSpecifications()
    if (this.vitest.config.watch) await this.#awaitChanges()
  }

  async mergeReports(directory: string): Promise<TestRunResult> {
    await this.#initialize(undefined)
    return this.lifecycle.session.mergeReports(directory)
  }

  async collect(filters: string[], { staticParse, staticParseConcurrency }: CollectOptions): Promise<TestRunResult> {
    const { session } = this.lifecycle
    const specifications = await this.vitest.getRelevantTestSpecifications(filters)
    if (specifications.length === 0) return { testModules: [], unhandledErrors: [] }
    if (!staticParse) return session.collect(specifications)
    return { testModules: await session.parse(specifications, staticParseConcurrency), unhandledErrors: [] }
  }

  async rerunSpecifications(
    specifications: TestSpecification[],
    allTestsRun: boolean,
    options: RunOptions & { trigger?: string } = {},
  ): Promise<TestRunResult> {
    const { hub, listeners, session } = this.lifecycle
    session.assertOwn(specifications)
    const files = [...new Set(specifications.map(({ moduleId }) => moduleId))]
    if (!hub.isInitialized) await hub.report('onInit', this.vitest)
    await Promise.all([hub.report('onWatcherRerun', files, options.trigger), callAll(listeners.rerun, specifications)])
    const result = await session.run(specifications, allTestsRun, options)
    await this.#awaitChanges()
    return result
  }

  async updateSnapshot(files: string[] | undefined): Promise<TestRunResult> {
    const { vitest } = this
    const obsolete = vitest.snapshot.summary.uncheckedKeysByFile.map(({ filePath }) => filePath)
    const chosen = new Set(files ?? [...vitest.state.getFailedFilepaths(), ...obsolete])
    return this.updateSnapshotsOf([...chosen].flatMap(file => this.freshSpecifications(file)))
  }

  async updateSnapshotsOf(specifications: TestSpecification[]): Promise<TestRunResult> {
    const { vitest } = this
    const wasUpdating = vitest.configOverride.snapshotOptions !== undefined
    await vitest.waitForTestRunEnd()
    vitest.enableSnapshotUpdate()
    try {
      return await this.rerunSpecifications(specifications, false, { trigger: 'update snapshot' })
    } finally {
      if (!wasUpdating) vitest.resetSnapshotUpdate()
    }
  }

  /** The specifications of a file, without the filters of an earlier run. */
  freshSpecifications(file: string): TestSpecification[] {
    return this.vitest
      .getModuleSpecifications(file)
      .map(({ project, moduleId, pool }) => project.createSpecification(moduleId, undefined, pool))
  }

  async rerun(testFiles: string[], trigger: string, retyped: TestProject[]): Promise<void> {
    const { filenamePattern = [], config } = this.vitest
    const typeTests = (await Promise.all(retyped.map(project => project.globTestFiles()))).flatMap(
      found => found.typecheckTestFiles,
    )
    const changed = new Set(testFiles)
    const filters = filenamePattern.map(filter => parseFilter(filter).path)
    const specifications = filterFiles([...new Set([...testFiles, ...typeTests])], filters, config.dir || config.root)
      .flatMap(file => this.freshSpecifications(file))
      .filter(
        ({ moduleId, pool, project }) => changed.has(moduleId) || (pool === 'typescript' && retyped.includes(project)),
      )
      .filter(specification => [...this.lifecycle.listeners.watchFilters].every(keeps => keeps(specification)))
    if (specifications.length > 0) await this.rerunSpecifications(specifications, false, { trigger })
  }

  async forget(testFile: string): Promise<void> {
    await this.vitest.waitForTestRunEnd()
    this.vitest.state.removeFile(testFile)
    this.vitest.clearSpecificationsCache(testFile)
    await this.lifecycle.hub.report('onTestRemoved', testFile)
  }

  isConfigFile(file: string): boolean {
    const {
      session: { workspace },
      isStale,
    } = this.lifecycle
    // What a broken config imports is unknown, so any script that no test uses may be its cure.
    const mayMend = (): boolean =>
      /\.(?:[cm]?[jt]s|json)$/.test(file) &&
      !workspace.projects.some(project => project.modules.has(file) || project.matchesTestGlob(file))
    return workspace.isConfigFile(file) || (isStale && mayMend())
  }

  restart(): Promise<void> {
    return this.lifecycle.restart('config')
  }

  async #initialize(resume: Lifecycle['resume']): Promise<void> {
    const { lifecycle } = this
    lifecycle.session.assertOpen()
    lifecycle.resume = resume
    await lifecycle.session.coverage.load()
    await lifecycle.hub.report('onInit', this.vitest)
  }

  /** If nothing is selected, the files run after all, so that their tests are reported as skipped. */
  async #preParse(specifications: TestSpecification[]): Promise<TestSpecification[]> {
    const selected = await (await import('../discovery/static-parse.js')).preParse(specifications)
    return selected.length > 0 ? selected : specifications
  }

  async #awaitChanges(): Promise<void> {
    const {
      session: { fileEvents, state, workspace },
      hub,
      closing,
    } = this.lifecycle
    if (closing) return
    fileEvents?.include(workspace.projects.flatMap(project => [...project.modules.files()]))
    await fileEvents?.ready
    await hub.report('onWatcherStart', state.getFiles(), state.getUnhandledErrors())
  }
}

/** The reporters have said so already. */
export function ignoreNoTests(error: unknown): void {
  if (!(error instanceof TestsNotFoundError)) throw error
}
