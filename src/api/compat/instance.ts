import type { ViteDevServer } from 'vite'
import type { ConfigRequest } from '../../config/loader.js'
import type { ConfigOverride } from '../../config/serialize.js'
import type { CoverageProvider } from '../extensions/coverage-provider.js'
import type { BuiltInReporters } from '../extensions/load-reporters.js'
import type { HookArguments } from '../extensions/reporter-hub.js'
import type { Reporter } from '../extensions/reporter.js'
import { Lifecycle } from '../lifecycle.js'
import type { TestModule } from '../reported-tasks.js'
import { RunCommands } from '../run-commands.js'
import type { Surroundings } from '../surroundings.js'
import type { TestProject } from '../test-project.js'
import type { TestSpecification } from '../test-specification.js'
import type { Vitest } from '../vitest.js'

/**
 * The members of an instance that are not part of the stable API: earlier names, and what published tools reach for.
 */
export abstract class VitestCompatibility {
  /** What `setGlobalTestNamePattern` and `enableSnapshotUpdate` have changed. Editors read it. */
  readonly configOverride: ConfigOverride = {}
  /** The file filters that the watcher keeps to. */
  filenamePattern: string[] | undefined
  /** @internal */
  readonly lifecycle: Lifecycle
  /** @internal */
  readonly commands: RunCommands
  readonly #vitest = this as unknown as Vitest

  /** @internal */
  constructor(request: ConfigRequest, builtIns: BuiltInReporters, surroundings: Surroundings) {
    this.lifecycle = new Lifecycle(this.#vitest, request, builtIns, surroundings)
    this.commands = new RunCommands(this.#vitest, this.lifecycle)
  }

  /** The loaded reporters. Editors change them in place. */
  get reporters(): Reporter[] {
    return this.lifecycle.hub.reporters
  }

  set reporters(reporters: Reporter[]) {
    this.lifecycle.hub.reporters = reporters
  }

  /** Calls a hook on every reporter. Editors call `onInit` themselves. */
  async report<Hook extends keyof Reporter>(hook: Hook, ...args: HookArguments<Hook>): Promise<void> {
    await this.lifecycle.hub.report(hook, ...args)
  }

  /** The coverage provider, once coverage has started. */
  get coverageProvider(): CoverageProvider | undefined {
    return this.#vitest.config.coverage.enabled ? this.lifecycle.session.coverage.provider : undefined
  }

  /** Resolves when the runs so far have ended. It is `undefined` between runs. */
  get runningPromise(): Promise<void> | undefined {
    return this.lifecycle.runs.ended
  }

  /** Whether the current run has been cancelled. */
  get isCancelling(): boolean {
    return this.lifecycle.runs.current?.cancelled.aborted ?? false
  }

  /** Reruns test files, by default all that have run, and tells reporters the reason. */
  async rerunFiles(
    files: string[] = this.#vitest.state.getFilepaths(),
    trigger?: string,
    allTestsRun = true,
  ): Promise<void> {
    const specifications = files.flatMap(file => this.commands.freshSpecifications(file))
    await this.commands.rerun(specifications, allTestsRun, { trigger })
  }

  /** Loads the config again with another `project` filter. An empty one selects every project. */
  async changeProjectName(pattern: string): Promise<void> {
    const { options } = this.lifecycle.request
    const previous = options.project
    options.project = pattern || []
    try {
      await this.lifecycle.restart('project filter')
    } catch (error) {
      if (this.lifecycle.isStale) options.project = previous
      throw error
    }
  }

  /**
   * The Vite server of the root config.
   * @deprecated Use `vite`.
   */
  get server(): ViteDevServer {
    return this.#vitest.vite
  }

  /**
   * The files that the next run reads again.
   * @deprecated Use `watcher.invalidates`.
   */
  get invalidates(): Set<string> {
    return this.#vitest.watcher.invalidates
  }

  /**
   * The test files that wait for a rerun.
   * @deprecated Use `onFilterWatchedSpecification`.
   */
  get changedTests(): Set<string> {
    return this.#vitest.watcher.changedTests
  }

  /**
   * Initializes the reporters and runs nothing.
   * @deprecated Use `standalone`.
   */
  init(): Promise<void> {
    return this.#vitest.standalone()
  }

  /**
   * The project of the root config.
   * @deprecated Use `getRootProject`.
   */
  getCoreWorkspaceProject(): TestProject {
    return this.#vitest.getRootProject()
  }

  /**
   * The specifications of a file.
   * @deprecated Use `getModuleSpecifications`.
   */
  getProjectsByTestFile(moduleId: string): TestSpecification[] {
    return this.#vitest.getModuleSpecifications(moduleId)
  }

  /**
   * The specifications of a file.
   * @deprecated Use `getModuleSpecifications`.
   */
  getFileWorkspaceSpecs(moduleId: string): TestSpecification[] {
    return this.#vitest.getModuleSpecifications(moduleId)
  }

  /**
   * The projects that have loaded a file.
   * @deprecated Filter `projects` instead.
   */
  getModuleProjects(path: string): TestProject[] {
    return this.#vitest.projects.filter(project => project.modules.has(path))
  }

  /**
   * Makes the next run read a file again.
   * @deprecated Use `invalidateFile`.
   */
  updateLastChanged(path: string): void {
    this.#vitest.invalidateFile(path)
  }

  /**
   * Finds the test files of every project.
   * @deprecated Use `globTestSpecifications`.
   */
  globTestSpecs(filters?: string[]): Promise<TestSpecification[]> {
    return this.#vitest.globTestSpecifications(filters)
  }

  /**
   * Finds the test files of every project.
   * @deprecated Use `globTestSpecifications`.
   */
  globTestFiles(filters?: string[]): Promise<TestSpecification[]> {
    return this.#vitest.globTestSpecifications(filters)
  }

  /**
   * Finds the test files that a run would take.
   * @deprecated Use `getRelevantTestSpecifications`.
   */
  listFiles(filters?: string[]): Promise<TestSpecification[]> {
    return this.#vitest.getRelevantTestSpecifications(filters)
  }

  /**
   * Lists the tests of files from their text alone.
   * @deprecated Use `parseSpecifications`.
   */
  experimental_parseSpecifications(
    specifications: TestSpecification[],
    options?: { concurrency?: number },
  ): Promise<TestModule[]> {
    return this.#vitest.parseSpecifications(specifications, options)
  }

  /**
   * Deletes what was kept on disk between runs.
   * @deprecated Use `clearCache`.
   */
  experimental_clearCache(): Promise<void> {
    return this.#vitest.clearCache()
  }
}
