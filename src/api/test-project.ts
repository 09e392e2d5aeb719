import { createHash } from 'node:crypto'
import { tmpdir } from 'node:os'
import { join, resolve } from 'pathe'
import type { ResolvedConfig as ViteConfig, ViteDevServer } from 'vite'
import { serializeConfig } from '../config/serialize.js'
import type { Output } from '../engine/project.js'
import type { Terms } from '../engine/terms.js'
import { globTestFiles, matchesTestGlob, poolOf, type ProjectFiles } from '../engine/test-files.js'
import type { ProvidedContext } from '../model/context.js'
import { TuttiError } from '../model/error.js'
import type { LabelColor, SerializedConfig } from '../model/serialized-config.js'
import type { TestSpecificationOptions } from '../model/specification.js'
import { ProjectModules } from '../modules/project-modules.js'
import { BenchmarkResults } from './benchmark-results.js'
import type { Env } from '../system/variables.js'
import type { ProjectBrowser } from './extensions/browser-types.js'
import type { OnTestsRerunHandler } from './listeners.js'
import type { ResolvedConfig } from './options.js'
import { TestSpecification } from './test-specification.js'
import type { Vitest } from './vitest.js'

/** A project as plain data. */
export interface SerializedTestProject {
  /** Its name. */
  name: string
  /** The config that its workers get. */
  serializedConfig: SerializedConfig
  /** The values of `inject`. */
  context: ProvidedContext
}

/** Test files that share a config and a Vite server. */
export class TestProject {
  /** Its browser side, once that has started. */
  browser: ProjectBrowser | undefined
  /** The results that its benchmarks store. */
  readonly benchmark: BenchmarkResults
  /** @internal */
  readonly modules: ProjectModules
  /** @internal */
  readonly rootProject: TestProject
  /**
   * The terms of the run that a `ProcessPool` is working on, which it can only ask the project for.
   * @internal
   */
  poolTerms: Terms | undefined
  readonly #provided: Record<string, unknown> = {}
  #closing: Promise<void> | undefined

  /** @internal */
  constructor(
    /** The instance that it belongs to. */
    readonly vitest: Vitest,
    /** Its Vite server. */
    readonly vite: ViteDevServer,
    /** Its options. A change takes effect in the next run. */
    readonly config: ResolvedConfig,
    root?: TestProject,
    modules?: ProjectModules,
  ) {
    this.rootProject = root ?? this
    this.benchmark = new BenchmarkResults(config)
    for (const [key, value] of Object.entries(config.provide)) this.provide(key as never, value as never)
    this.modules = modules ?? new ProjectModules(vite, config)
  }

  /** Its name. That of a lone root project is usually empty. */
  get name(): string {
    return this.config.name
  }

  /** The background of its label in the terminal. */
  get color(): LabelColor | undefined {
    return this.config.color
  }

  /** An id made from its root and name, which stays the same from run to run. */
  get hash(): string {
    return createHash('sha1').update(`${this.config.root}\0${this.name}`).digest('hex').slice(0, 16)
  }

  /** A path for temporary files that no other project has. Whoever creates the folder removes it. */
  get tmpDir(): string {
    return join(tmpdir(), `tutti-${process.pid}-${this.hash}`)
  }

  /** The config of its Vite server. */
  get viteConfig(): ViteConfig {
    return this.vite.config
  }

  /** Whether it uses the Vite server of the config that declares it. */
  get sharedViteServer(): boolean {
    return this.modules.isShared
  }

  /** The options of the root project. */
  get globalConfig(): ResolvedConfig {
    return this.rootProject.config
  }

  /** A new copy of the options that its workers get. */
  get serializedConfig(): SerializedConfig {
    return this.poolTerms ? structuredClone(this.poolTerms.config) : this.serialize()
  }

  /** @internal */
  get output(): Output {
    return this.vitest.logger
  }

  /** @internal */
  get variables(): Env {
    return this.vitest.lifecycle.surroundings.env
  }

  /** @internal */
  serialize(): SerializedConfig {
    const env = { ...this.rootProject.vite.config.env, ...this.vite.config.env }
    return serializeConfig(this.config, this.vitest.configOverride, { env, defines: this.modules.defines })
  }

  /** Gives tests a value for `inject`. It must survive a structured clone. */
  provide = <T extends keyof ProvidedContext & string>(key: T, value: ProvidedContext[T]): void => {
    try {
      structuredClone(value)
    } catch (cause) {
      throw new TuttiError('TUTTI_NOT_SERIALIZABLE', `Cannot provide "${key}" because it's not serializable.`, {
        cause,
      })
    }
    this.#provided[key] = value
  }

  /** The root project's provided values, and its own over them. */
  getProvidedContext(): ProvidedContext {
    return { ...this.rootProject.#provided, ...this.#provided }
  }

  /** Whether it is the project of the root config. */
  isRootProject(): boolean {
    return this.rootProject === this
  }

  /** Whether its tests run in a browser. */
  isBrowserEnabled(): boolean {
    return this.config.browser.enabled
  }

  /** Makes a specification for any file, with optional lines or other filters. The last argument is for a module that has its id already, as one from a blob report has. */
  createSpecification(
    moduleId: string,
    filters?: number[] | TestSpecificationOptions,
    pool?: string,
    taskIdOverride?: string,
  ): TestSpecification {
    const file = resolve(this.config.root, moduleId)
    return new TestSpecification(
      this,
      file,
      pool ?? poolOf(this.config, file),
      Array.isArray(filters) ? { testLines: filters } : filters,
      taskIdOverride,
    )
  }

  /** Finds its test files. A file passes if its path holds any of the filters. */
  globTestFiles(filters: string[] = []): Promise<ProjectFiles> {
    return globTestFiles(this.config, filters)
  }

  /** Whether a file is one of its tests. `source` gives the text of one that is not saved. */
  matchesTestGlob(moduleId: string, source?: () => string): boolean {
    return matchesTestGlob(this.config, resolve(this.config.root, moduleId), source)
  }

  /** Imports a module in this process, through its Vite server. A relative path starts from its root. */
  import<T>(moduleId: string): Promise<T> {
    return this.vitest.lifecycle.surroundings.within(() => this.modules.import(moduleId))
  }

  /** Adds a handler that is awaited before each rerun. */
  onTestsRerun(handler: OnTestsRerunHandler): void {
    this.vitest.onTestsRerun(handler)
  }

  /** The project as plain data. */
  toJSON(): SerializedTestProject {
    return { name: this.name, serializedConfig: this.serializedConfig, context: this.getProvidedContext() }
  }

  /** Closes its servers and forgets its provided values. */
  close(): Promise<void> {
    return (this.#closing ??= Promise.all([this.browser?.close(), this.modules.close(), this.vite.close()]).then(() => {
      for (const key of Object.keys(this.#provided)) delete this.#provided[key]
    }))
  }
}
