import { resolve } from 'pathe'
import type { ResolvedConfig as ViteConfig, ViteDevServer } from 'vite'
import type { ConfigRequest } from '../config/loader.js'
import type { InstanceVCSProvider, VCSProvider } from '../config/option-types.js'
import { matchesProjectFilter } from '../config/project-filter.js'
import type { VitestRunMode } from '../config/types.js'
import { toPattern } from '../config/values.js'
import type { VitestCache } from '../engine/results-cache.js'
import type { SnapshotTally } from '../engine/snapshot-summary.js'
import type { DoctorReport } from '../model/advice.js'
import type { Awaitable } from '../model/basic-types.js'
import type { ProvidedContext } from '../model/context.js'
import { plainError } from '../model/error.js'
import type { CancelReason } from '../model/events.js'
import type { DiagnosisOptions, ExplainResult } from '../model/explanation.js'
import type { SourceModuleDiagnostic } from '../model/module-diagnostic.js'
import type { FailureKind } from '../model/outcome.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { Test } from '../model/task.js'
import { version } from '../model/version.js'
import { distDir } from '../system/package-paths.js'
import { VitestWatcher } from '../watch/watcher.js'
import { VitestCompatibility } from './compat/instance.js'
import type { CoverageProvider } from './extensions/coverage-provider.js'
import type { BuiltInReporters } from './extensions/load-reporters.js'
import type { VitestEvent } from './extensions/reporter.js'
import { RandomSequencer } from './extensions/sequencers.js'
import { tagsAsJson } from './list-tags.js'
import type { OnServerRestartHandler, OnTestsRerunHandler } from './listeners.js'
import type { ConfigReload } from './lifecycle.js'
import { Logger } from './logger.js'
import type { ResolvedConfig } from './options.js'
import { VitestPackageInstaller } from './package-installer.js'
import { createReport, type Report } from './report-folder.js'
import type { TestCase, TestModule, TestSuite } from './reported-tasks.js'
import { runOptionsOf } from './run-commands.js'
import type { RunState } from './run-state.js'
import type {
  AgentOptions,
  CollectOptions,
  PlannedFile,
  ParseOptions,
  RerunOptions,
  RunOptions,
  RunOutcome,
  RunRequest,
  TestRunResult,
  Verdict,
} from './run-types.js'
import type { Session } from './session.js'
import { Surroundings } from './surroundings.js'
import type { TestProject } from './test-project.js'
import type { TestSpecification } from './test-specification.js'
import { outputStreams, type VitestOptions } from './vitest-options.js'
import { WatchActions } from './watch-actions.js'

/** A loaded config with its projects and warm workers. `createVitest` makes one, and `close` frees it. */
export class Vitest extends VitestCompatibility {
  /** The package's version, which follows the level of Vitest's API. */
  static readonly version: string = version
  /** The folder of the package's built files. */
  readonly distPath: string = distDir
  /** Whether it leaves the exit code, environment, listeners and output of this process alone. */
  readonly embedded: boolean
  /** Prints to its output streams. */
  readonly logger: Logger
  /** Looks for optional packages. */
  readonly packageInstaller: VitestPackageInstaller
  /** Turns changes of files into reruns. */
  readonly watcher: VitestWatcher = new VitestWatcher(new WatchActions(this))

  /** @internal */
  constructor(request: ConfigRequest, options: VitestOptions, builtIns: BuiltInReporters) {
    const surroundings = new Surroundings(options)
    super({ ...request, cwd: surroundings.cwd }, builtIns, surroundings)
    this.embedded = request.options.embedded === true
    this.packageInstaller = options.packageInstaller ?? new VitestPackageInstaller()
    this.logger = new Logger(...outputStreams(options, this.embedded)).setVitest(this)
  }

  get #session(): Session {
    return this.lifecycle.session
  }

  /** The version of Vitest that it behaves as. */
  get version(): string {
    return this.config.dialect.version
  }
  /** Whether it runs tests or the top-level `bench`. In dialect 5, it is always `test`. */
  get mode(): VitestRunMode {
    try {
      return this.config.mode
    } catch {
      // A plugin is asking while the config, and so the dialect, is still unknown.
      return this.lifecycle.request.mode
    }
  }
  /** The test options of the root config. */
  get config(): ResolvedConfig {
    return this.getRootProject().config
  }
  /** The Vite server of the root config. */
  get vite(): ViteDevServer {
    return this.getRootProject().vite
  }
  /** The config of that server. */
  get viteConfig(): ViteConfig {
    return this.vite.config
  }
  /** The projects that run. There is always at least one. */
  get projects(): TestProject[] {
    return this.#session.workspace.projects
  }
  set projects(projects: TestProject[]) {
    this.#session.workspace.projects = projects
  }
  /** The latest results of every file. */
  get state(): RunState {
    return this.#session.state
  }
  /** What happened to snapshots in the latest run. */
  get snapshot(): SnapshotTally {
    return this.#session.snapshot
  }
  /** What earlier runs learned about each file. */
  get cache(): VitestCache {
    return this.#session.cache
  }
  /** What `changed` asks for the changed files. */
  get vcs(): InstanceVCSProvider {
    return this.#session.vcs
  }
  set vcs(provider: VCSProvider) {
    this.#session.vcs = provider
  }

  /** The options of the root and of each project, as plain data. */
  get serializedRootConfig(): SerializedConfig & { projects: SerializedConfig[] } {
    return {
      ...this.getRootProject().serializedConfig,
      projects: this.projects.map(project => project.serializedConfig),
    }
  }

  /** The project of the root config. With a list of projects, it runs no tests unless the list names it. */
  getRootProject(): TestProject {
    return this.#session.workspace.root
  }

  /** The project with this name, or else the root project. */
  getProjectByName(name: string): TestProject {
    return this.projects.find(project => project.name === name) ?? this.getRootProject()
  }

  /** Whether the `project` option lets a project with this name run. */
  matchesProjectFilter(name: string): boolean {
    return matchesProjectFilter(this.config.project, name)
  }

  /** Gives the tests of every project a value for `inject`. */
  provide = <T extends keyof ProvidedContext & string>(key: T, value: ProvidedContext[T]): void =>
    this.getRootProject().provide(key, value)

  /** The values that were provided to every project. */
  getProvidedContext(): ProvidedContext {
    return this.getRootProject().getProvidedContext()
  }

  /** Imports a module in this process, through Vite. A relative path starts from the root. */
  async import<T>(moduleId: string): Promise<T> {
    this.#session.assertOpen()
    return this.getRootProject().import(moduleId)
  }

  /** The seed that repeats a shuffled order, or `null` if nothing is shuffled. */
  getSeed(): number | null {
    const isShuffled =
      this.config.sequence.sequencer === RandomSequencer || this.projects.some(({ config }) => config.sequence.shuffle)
    return isShuffled ? this.config.sequence.seed : null
  }

  /** Finds the test files of every project. A filter is a piece of a path, or a whole path with `:line`. */
  async globTestSpecifications(filters: string[] = []): Promise<TestSpecification[]> {
    this.#session.assertOpen()
    return (await this.#session.specifications.glob(filters)) as TestSpecification[]
  }

  /** Like `globTestSpecifications`, less the files that `related` or `changed` leave out. */
  async getRelevantTestSpecifications(filters: string[] = []): Promise<TestSpecification[]> {
    this.#session.assertOpen()
    return (await this.#session.specifications.relevant(filters, this.config)) as TestSpecification[]
  }

  /**
   * The specifications of a file: the latest that were found or run, or new ones. There are none if it is no test file.
   */
  getModuleSpecifications(moduleId: string): TestSpecification[] {
    return this.#session.specifications.ofModule(resolve(this.config.root, moduleId)) as TestSpecification[]
  }

  /** Forgets the remembered specifications of one file, or of all. */
  clearSpecificationsCache(moduleId?: string): void {
    this.#session.specifications.forget(moduleId && resolve(this.config.root, moduleId))
  }

  /**
   * Runs files, after any run that was asked for earlier, and tells how that went. It resolves whatever the tests, the
   * global setup and the reporters do, and rejects only if the request itself is wrong.
   */
  run(request: RunRequest = {}): Promise<RunOutcome> {
    return this.commands.run(request)
  }

  /** The outcome of the latest run. Reporters can read it from `onCoverage` and `onTestRunEnd` on. */
  outcome(): RunOutcome | undefined {
    return this.lifecycle.judgement.latest
  }

  /**
   * The verdict over the latest result of every test, also after `close`. A failure stays until what caused it runs
   * again or is deleted.
   */
  verdict(): Verdict {
    return this.lifecycle.judgement.verdict
  }

  /**
   * Experiments with the failures of the last run, which may be that of another process, until it can name the cause of
   * each. It takes a turn among the runs, tells no reporter, changes no verdict and writes no snapshot.
   */
  async explain(options: DiagnosisOptions = {}): Promise<ExplainResult> {
    return (await import('./diagnoses.js')).explain(this.lifecycle, options)
  }

  /**
   * Runs the suite several times to tell where its time goes, and what each remedy would save. Like `explain`, it takes
   * a turn among the runs and leaves no trace.
   */
  async doctor(options: DiagnosisOptions = {}): Promise<DoctorReport> {
    return (await import('./diagnoses.js')).doctor(this.lifecycle, options)
  }

  /** The part of `doctor`'s report that follows from the latest run of each file. It runs nothing. */
  async estimateSavings(): Promise<DoctorReport> {
    return (await import('./diagnoses.js')).estimate(this.lifecycle)
  }

  /** The test, suite or module that has this id in the latest run of its file, such as the `taskId` of a log. */
  getEntityById(id: string): TestCase | TestSuite | TestModule | undefined {
    return this.state.getReportedEntityById(id)
  }

  /** The modules behind `verdict`. A test that the latest run of its file did not reach has its earlier result here. */
  getStandingModules(): TestModule[] {
    return this.lifecycle.judgement.modules
  }

  /** Which files an incremental run would replay, and why it would run the others. Only global setup runs for this. */
  async planIncrementalRun(filters: string[] = []): Promise<PlannedFile[]> {
    const specifications = await this.getRelevantTestSpecifications(filters)
    const uses = await this.#session.records.plan(specifications)
    return specifications.map((specification, index) => ({ specification, ...uses[index] }))
  }

  /**
   * With `coverage.perTest`, the tests that ran a line in the latest run of their file. Code that runs on import, in a
   * suite's hook or in concurrent tests belongs to all that may have run it. A relative path starts from the root.
   */
  async getTestsCovering(file: string, line: number): Promise<TestCase[]> {
    return [...(this.getTestsByLine(file).get(line) ?? [])]
  }

  /** The same for every line of a file that a test ran. Lines with the same tests share one list. */
  getTestsByLine(file: string): Map<number, readonly TestCase[]> {
    const found = this.#session.coverage.testsByLine(resolve(this.config.root, file), this.state)
    const views = (tests: Test[]): TestCase[] => tests.map(test => this.state.getReportedEntity(test) as TestCase)
    const lists = new Map([...new Set(found.values())].map(tests => [tests, views(tests)]))
    return new Map([...found].map(([line, tests]) => [line, lists.get(tests)!]))
  }

  /** Initializes the reporters and runs the files that match. It rejects with `TestsNotFoundError` if none does. */
  start(filters: string[] = []): Promise<TestRunResult> {
    return this.commands.start(filters)
  }

  /** Initializes the reporters and runs nothing. In watch mode, an edit starts a run. */
  standalone(): Promise<void> {
    return this.commands.standalone()
  }

  /** Runs specifications, after any run that was asked for earlier. `allTestsRun` lets coverage add untested files. */
  async runTestSpecifications(
    specifications: TestSpecification[],
    allTestsRun = false,
    options?: RunOptions,
  ): Promise<TestRunResult> {
    const order = { ...runOptionsOf(options), files: specifications, allTestsRun }
    return (await this.commands.runs.order(order)).asResult()
  }

  /** Like `runTestSpecifications`, between the hooks that surround a rerun in watch mode. */
  rerunTestSpecifications(
    specifications: TestSpecification[],
    allTestsRun = false,
    options?: RerunOptions,
  ): Promise<TestRunResult> {
    return this.commands.rerun(specifications, allTestsRun, options)
  }

  /** Runs the test files that match the filters. */
  async runTestFiles(filepaths: string[], allTestsRun = false): Promise<TestRunResult> {
    const specifications = await this.getRelevantTestSpecifications(filepaths)
    return specifications.length > 0
      ? this.runTestSpecifications(specifications, allTestsRun)
      : this.commands.runs.nothing(this.config.passWithNoTests)
  }

  /** Lists the tests of the files that match, without running a test or calling a reporter. */
  collect(filters: string[] = [], options: CollectOptions = {}): Promise<TestRunResult> {
    return this.commands.collect(filters, options)
  }

  /** Evaluates files to list their tests, without running a test or calling a reporter. */
  async collectTests(specifications: TestSpecification[]): Promise<TestRunResult> {
    return (await this.commands.runs.order({ files: specifications, method: 'collect' })).asResult()
  }

  /** Lists the tests of files from their text alone. The results of earlier runs stay as they are. */
  async parseSpecifications(specifications: TestSpecification[], options?: ParseOptions): Promise<TestModule[]> {
    return (await this.commands.runs.parse(specifications, options)).testModules
  }

  /** Lists the tests of one file from its text alone. */
  async experimental_parseSpecification(specification: TestSpecification): Promise<TestModule> {
    return (await this.commands.runs.parse([specification])).testModules[0]
  }

  /** What each import of a source cost, in one test module or in all that have run. */
  async experimental_getSourceModuleDiagnostic(
    moduleId: string,
    testModule?: TestModule,
  ): Promise<SourceModuleDiagnostic> {
    const { diagnoseImports } = await import('../discovery/import-diagnostic.js')
    return diagnoseImports(moduleId, testModule ? [testModule] : this.state.getTestModules())
  }

  /** Shows the blob reports in a folder to the reporters, as one run. */
  mergeReports(directory?: string): Promise<TestRunResult> {
    return this.commands.mergeReports(directory ?? this.config.mergeReports ?? this.config.dialect.blobFolder)
  }

  /** Gives a reporter the folder `.vitest/<scope>` in the root. */
  createReport(scope: string): Report {
    return createReport(this.config, scope)
  }

  /**
   * Makes it an agent, which runs the files of the runs on its `queue` until it closes. Runs of its own wait meanwhile.
   */
  async serveQueue({ signal, once = false }: AgentOptions = {}): Promise<void> {
    this.lifecycle.assertOpen()
    await this.lifecycle.runs.add(control => this.#session.serveQueue(once, control.cancelled), signal)
  }

  /** Lets running tests stop and starts no others. If it is called again, they are killed after `teardownTimeout`. */
  cancelCurrentRun(reason: CancelReason): Promise<void> {
    return this.lifecycle.cancel(reason)
  }

  /** Resolves when the runs that were asked for so far have ended. */
  async waitForTestRunEnd(): Promise<void> {
    await this.lifecycle.runs.ended
  }

  /** Every reporter hook from now on, as a value. Events wait for their reader, and end when the instance closes. */
  events(): AsyncIterableIterator<VitestEvent> {
    this.#session.assertOpen()
    return this.lifecycle.hub.events()
  }

  /** Rewrites the snapshots of some files, by default of those that failed or have obsolete ones. */
  updateSnapshot(files?: string[]): Promise<TestRunResult> {
    return this.commands.updateSnapshot(files)
  }

  /** Makes later runs rewrite the snapshots that differ. */
  enableSnapshotUpdate(): void {
    this.configOverride.snapshotOptions = { updateSnapshot: 'all' }
    this.snapshot.options.updateSnapshot = 'all'
  }

  /** Undoes `enableSnapshotUpdate`. */
  resetSnapshotUpdate(): void {
    delete this.configOverride.snapshotOptions
    this.snapshot.options.updateSnapshot = this.config.snapshotOptions.updateSnapshot
  }

  /** Makes later runs skip the tests whose full name does not match. */
  setGlobalTestNamePattern(pattern: string | RegExp): void {
    this.configOverride.testNamePattern = toPattern(pattern, 'testNamePattern')
  }

  /** The pattern that later runs select tests by. */
  getGlobalTestNamePattern(): RegExp | undefined {
    return ('testNamePattern' in this.configOverride ? this.configOverride : this.config).testNamePattern
  }

  /** Makes later runs skip no test by its name. */
  resetGlobalTestNamePattern(): void {
    this.configOverride.testNamePattern = undefined
  }

  /** Collects coverage in later runs. */
  async enableCoverage(): Promise<void> {
    this.config.coverage.enabled = true
    await (await this.createCoverageProvider())?.onEnabled?.()
  }

  /** Collects no coverage in later runs. */
  disableCoverage(): void {
    this.config.coverage.enabled = false
  }

  /** The coverage provider, loaded if need be, or `null` while coverage is off. */
  async createCoverageProvider(): Promise<CoverageProvider | null> {
    return this.config.coverage.enabled ? this.#session.coverage.load() : null
  }

  /** Makes the next run read a file again. Call it after an edit, unless the instance watches. */
  invalidateFile(filepath: string): void {
    const file = resolve(this.config.root, filepath)
    this.watcher.invalidates.add(file)
    for (const project of this.#session.workspace.all) project.modules.invalidate(file)
  }

  /** Deletes what was kept on disk between runs. */
  clearCache(): Promise<void> {
    return this.#session.clearCache()
  }

  /** Prints the tags that the projects declare. */
  async listTags(): Promise<void> {
    const json = tagsAsJson(this.getRootProject(), this.projects)
    if (!json) this.fail('not-run', plainError('No test tags found in any project.'))
    if (json && this.config.listTags === 'json') this.logger.log(json)
    else this.logger.printTags()
  }

  /**
   * Loads the config again, after cancelling any run. Projects and specifications are replaced. If the new config is
   * broken, the old one stays in use, and the error is in the result and in the verdict.
   */
  reloadConfig(): Promise<ConfigReload> {
    return this.lifecycle.reload()
  }

  /** Whether it stays open after a run, as it does in watch mode. */
  shouldKeepServer(): boolean {
    return this.config.watch
  }

  /** Adds a handler that is awaited before a changed config is loaded. */
  onServerRestart(handler: OnServerRestartHandler): void {
    this.lifecycle.listeners.restart.add(handler)
  }

  /** Adds a handler that is awaited before each rerun. */
  onTestsRerun(handler: OnTestsRerunHandler): void {
    this.lifecycle.listeners.rerun.add(handler)
  }

  /** Adds a filter for the files that an edit would rerun. */
  onFilterWatchedSpecification(filter: (specification: TestSpecification) => boolean): void {
    this.lifecycle.listeners.watchFilters.add(filter)
  }

  /** Adds a handler that `close` awaits. */
  onClose(handler: () => Awaitable<unknown>): void {
    this.lifecycle.listeners.close.add(handler)
  }

  /** Adds a handler for a cancelled run, and gives the function that removes it. */
  onCancel(handler: (reason: CancelReason) => Awaitable<unknown>): () => void {
    this.lifecycle.listeners.cancel.add(handler)
    return () => void this.lifecycle.listeners.cancel.delete(handler)
  }

  /** Adds a handler for each time that `verdict` may have changed, and gives the function that removes it. */
  onVerdict(handler: (verdict: Verdict) => void): () => void {
    return this.lifecycle.judgement.subscribe(handler, error => this.logger.printError(error))
  }

  /** Cancels its runs, kills what is left of them after `teardownTimeout`, and frees everything. */
  close(): Promise<void> {
    return this.lifecycle.close()
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  /**
   * Closes it and ends the process: at once with `force`, otherwise after `teardownTimeout` at the latest. An embedded
   * one only closes.
   */
  exit(force = false): Promise<void> {
    return this.lifecycle.exit(force)
  }

  /** @internal */
  get givenOptions(): object {
    return this.lifecycle.request.options
  }

  /**
   * Opens a page for each browser project that has none.
   * @internal
   */
  async openBrowsers(): Promise<void> {
    const { openBrowsers } = await import('../executors/browser/project-browser.js')
    await openBrowsers(this.#session.workspace, this.#session.onBrowserOpen)
  }

  /**
   * Counts a failure that has been shown already.
   * @internal
   */
  fail(kind: FailureKind, error: unknown): void {
    this.lifecycle.judgement.fail(kind, error)
  }

  /**
   * Counts and shows an error that no caller is left to catch.
   * @internal
   */
  printFailure(error: unknown): void {
    this.lifecycle.printFailure(error)
  }
}
