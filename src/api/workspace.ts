import { existsSync } from 'node:fs'
import { basename, dirname } from 'pathe'
import type { Plugin } from 'vite'
import { benchSettings, runBenchmarksLast, runsOnlyBenchProjects } from '../config/bench-project.js'
import { CONFIG_NAMES, WORKSPACE_NAMES } from '../config/config-file.js'
import type { ConfigLoader, LoadedProject } from '../config/loader.js'
import { findProjectList, type ProjectList } from '../config/project-entries.js'
import { selectsProject } from '../config/project-filter.js'
import { loadProjects, shareTags } from '../config/project-tree.js'
import { toArray } from '../config/values.js'
import { TuttiError } from '../model/error.js'
import { remember } from '../model/remember.js'
import { ProjectModules } from '../modules/project-modules.js'
import { addOrigins, projectEntry } from './config-origins.js'
import { UnknownProjectError } from './errors.js'
import type { CacheKeyIdGenerator, VitestPluginContext } from './extensions/vite-augmentation.js'
import type { ResolvedConfig } from './options.js'
import { TestProject } from './test-project.js'
import type { Vitest } from './vitest.js'

/** The projects that one load of the config gives. */
export class Workspace {
  readonly root: TestProject
  /** The projects that run. The root is among them only if there is no list of projects, or the list names it. */
  projects: TestProject[] = []
  /** Every project that was made, also those that only hold others. */
  readonly #made = new Map<LoadedProject['config'], TestProject>()
  readonly #inline = new Set<TestProject>()

  private constructor(
    private readonly vitest: Vitest,
    private readonly loader: ConfigLoader,
    private readonly loadedRoot: LoadedProject,
  ) {
    this.root = new TestProject(vitest, loadedRoot.vite, loadedRoot.config as ResolvedConfig)
    this.#made.set(loadedRoot.config, this.root)
    addOrigins(this.root.config, loader.request, () =>
      this.projects.map(project => projectEntry(project, this.#inline.has(project))),
    )
  }

  static async open(vitest: Vitest, loader: ConfigLoader): Promise<Workspace> {
    let workspace: Workspace | undefined
    try {
      const loaded = await loader.loadRoot()
      workspace = new Workspace(vitest, loader, loaded)
      const list = await findProjectList(loaded.config, loader.files)
      if (list) await workspace.#addList(list)
      else workspace.#admit(await workspace.#selected(loaded))
      return workspace
    } catch (error) {
      await (workspace ?? loader).close()
      throw error
    }
  }

  /** The root and the projects that run. */
  get all(): TestProject[] {
    return [...new Set([this.root, ...this.projects])]
  }

  /** The config files, with what they import. */
  get configFiles(): Set<string> {
    return this.loader.files.read
  }

  /** Whether a change of this file calls for a new load. It may be a file that did not exist at this one. */
  isConfigFile(file: string): boolean {
    const [folder, name] = [dirname(file), basename(file)]
    const isEnvFile = ({ vite }: TestProject): boolean => {
      const { envDir, mode } = vite.config
      return folder === envDir && ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`].includes(name)
    }
    const isNewConfig =
      folder === this.root.config.root && [...CONFIG_NAMES, ...WORKSPACE_NAMES].includes(name) && existsSync(file)
    return this.configFiles.has(file) || isNewConfig || this.all.some(isEnvFile)
  }

  /** Calls the `configureVitest` hooks, which may add projects. There must be one afterwards. */
  async configure(): Promise<void> {
    for (const project of this.root.config.dialect.configuresIdleRoot ? this.all : [...this.projects]) {
      for (const plugin of project.vite.config.plugins) {
        const { configureVitest: hook } = plugin
        await (typeof hook === 'object' ? hook.handler : hook)?.(this.#contextOf(project, plugin))
      }
    }
    if (this.projects.length > 0) return
    if (this.root.config.project.length > 0) throw new UnknownProjectError(this.root.config.project)
    throw new TuttiError('TUTTI_INVALID_PROJECTS', 'The list of projects gives no project. Check its paths and globs.')
  }

  async close(): Promise<void> {
    await Promise.all([...this.#made.values()].map(project => project.close())).finally(() => this.loader.close())
  }

  #contextOf(project: TestProject, plugin: Plugin): VitestPluginContext {
    const defineCacheKeyGenerator = (generate: CacheKeyIdGenerator): void =>
      project.modules.addKeyGenerator({ plugin, generate })
    return {
      project,
      vitest: this.vitest,
      injectTestProjects: entries => this.#addList({ entries: toArray(entries), folder: this.root.config.root }),
      defineCacheKeyGenerator,
      experimental_defineCacheKeyGenerator: defineCacheKeyGenerator,
    }
  }

  async #addList(list: ProjectList): Promise<TestProject[]> {
    const loaded = await loadProjects(this.loader, list, [this.loadedRoot])
    const selected = await Promise.all(loaded.map(one => this.#selected(one)))
    const admitted = this.#admit(selected.flat())
    shareTags(this.projects)
    return admitted
  }

  #projectOf({ vite, config, shares, isInline }: LoadedProject): TestProject {
    return remember(this.#made, config, () => {
      const sharing = shares && { owner: this.#projectOf(shares.owner).modules, define: shares.define }
      const modules = new ProjectModules(vite, config, sharing)
      const project = new TestProject(this.vitest, vite, config as ResolvedConfig, this.root, modules)
      if (isInline) this.#inline.add(project)
      return project
    })
  }

  /** What runs of a project under the `project` filter: its tests, its benchmarks, or both. */
  async #selected(loaded: LoadedProject): Promise<TestProject[]> {
    const { mode, benchmark, project: filter } = loaded.config
    const isOnlyBench = runsOnlyBenchProjects(this.root.config)
    const tests = isOnlyBench ? [] : await this.#variants(loaded, this.root.config.project)
    if (!isOnlyBench && !(mode === 'test' && benchmark.enabled)) return tests
    const benches = (await this.#variants(loaded, [])).flatMap(base => {
      const config = benchSettings(base.config, base === this.root)
      // Where only benchmarks run, the name of the tests' project can mean nothing else.
      const names = [config.name, ...(isOnlyBench ? [base.name, loaded.config.name, ...config.containers] : [])]
      return selectsProject(filter, names) ? this.#variantOf(base, config) : []
    })
    return [...tests, ...benches]
  }

  /** The project if the filter selects it. One in a browser stands for its instances. */
  async #variants(loaded: LoadedProject, filter: string[]): Promise<TestProject[]> {
    const project = this.#projectOf(loaded)
    if (!project.isBrowserEnabled())
      return selectsProject(filter, [project.name, ...project.config.containers]) ? [project] : []
    const { instanceOptions } = await import('../executors/browser/instances.js')
    const variants = instanceOptions(loaded.test, { ...project.config, project: filter }, project === this.root)
    const configs = await Promise.all(variants.map(test => this.loader.resolveVariant(loaded, test, this.loadedRoot)))
    return configs.map(config => this.#variantOf(project, config))
  }

  /** A project with other options on the same server. */
  #variantOf({ vite, modules }: TestProject, config: LoadedProject['config']): TestProject {
    return remember(
      this.#made,
      config,
      () => new TestProject(this.vitest, vite, config as ResolvedConfig, this.root, modules),
    )
  }

  #admit(admitted: TestProject[]): TestProject[] {
    for (const project of admitted) {
      const twin = this.projects.find(({ name }) => name === project.name)
      if (twin) {
        const places = [twin, project].map(({ config }) => config.config ?? config.root).join(' and ')
        throw new TuttiError(
          'TUTTI_INVALID_PROJECTS',
          `The project name "${project.name}" is not unique: ${places} both use it. Give each a "name".`,
        )
      }
      this.projects.push(project)
    }
    runBenchmarksLast(this.projects.map(({ config }) => config))
    return admitted
  }
}
