import { existsSync } from 'node:fs'
import { basename, dirname } from 'pathe'
import { CONFIG_NAMES, WORKSPACE_NAMES } from '../config/config-file.js'
import type { ConfigLoader, LoadedProject } from '../config/loader.js'
import { expandProjectList, findProjectList, type ProjectList } from '../config/project-entries.js'
import { matchesProjectFilter } from '../config/project-filter.js'
import { toArray } from '../config/values.js'
import { TuttiError } from '../model/error.js'
import { UnknownProjectError } from './errors.js'
import type { VitestPluginContext } from './extensions/vite-augmentation.js'
import type { ResolvedConfig } from './options.js'
import { TestProject } from './test-project.js'
import type { Vitest } from './vitest.js'

/** The projects that one load of the config gives. */
export class Workspace {
  readonly root: TestProject
  /** The projects that run. The root is among them only if there is no list of projects, or the list names it. */
  projects: TestProject[] = []
  readonly #opened: { close: () => Promise<void> }[] = []

  private constructor(
    private readonly vitest: Vitest,
    private readonly loader: ConfigLoader,
    private readonly loadedRoot: LoadedProject,
  ) {
    this.root = new TestProject(vitest, loadedRoot.vite, loadedRoot.config as ResolvedConfig)
    this.#opened.push(this.root)
  }

  static async open(vitest: Vitest, loader: ConfigLoader): Promise<Workspace> {
    const loaded = await loader.loadRoot()
    let workspace: Workspace | undefined
    try {
      workspace = new Workspace(vitest, loader, loaded)
      const list = await findProjectList(loaded.config, loader.files)
      if (list) await workspace.#addList(list)
      else workspace.#admit(await workspace.#selected(workspace.root, loaded))
      return workspace
    } catch (error) {
      await (workspace ?? loaded.vite).close()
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
    for (const project of this.all) {
      const context: VitestPluginContext = {
        project,
        vitest: this.vitest,
        injectTestProjects: entries => this.#addList({ entries: toArray(entries), folder: this.root.config.root }),
        experimental_defineCacheKeyGenerator() {},
      }
      for (const { configureVitest: hook } of project.vite.config.plugins)
        await (typeof hook === 'object' ? hook.handler : hook)?.(context)
    }
    if (this.projects.length > 0) return
    if (this.root.config.project.length > 0) throw new UnknownProjectError(this.root.config.project)
    throw new TuttiError('TUTTI_INVALID_PROJECTS', 'The list of projects gives no project. Check its paths and globs.')
  }

  async close(): Promise<void> {
    await Promise.all(this.#opened.map(opened => opened.close()))
  }

  async #addList(list: ProjectList): Promise<TestProject[]> {
    const rootFile = this.root.config.config
    const entries = await expandProjectList(list, rootFile, this.loader.files)
    const outcomes = await Promise.allSettled(
      entries.map(async entry => {
        if (!entry.inline && entry.file && entry.file === rootFile) return this.#selected(this.root, this.loadedRoot)
        const loaded = await this.loader.loadProject(entry, this.loadedRoot)
        return loaded && this.#selected(this.#adopt(loaded), loaded)
      }),
    )
    // Every server that started is known by now, so a failure leaves none open.
    return this.#admit(
      outcomes.flatMap(outcome => {
        if (outcome.status === 'rejected') throw outcome.reason
        return outcome.value ?? []
      }),
    )
  }

  #adopt({ vite, config }: LoadedProject): TestProject {
    // The server must be closed even if making its project throws.
    const index = this.#opened.push(vite) - 1
    const project = new TestProject(this.vitest, vite, config as ResolvedConfig, this.root)
    this.#opened[index] = project
    return project
  }

  /**
   * What runs of a project under the `project` filter. One in a browser stands for its instances, which share its
   * server.
   */
  async #selected(project: TestProject, loaded: LoadedProject): Promise<TestProject[]> {
    if (!project.isBrowserEnabled())
      return matchesProjectFilter(this.root.config.project, project.name) ? [project] : []
    const { instanceOptions } = await import('../executors/browser/instances.js')
    const variants = instanceOptions(loaded.test, project.config, project === this.root)
    const configs = await Promise.all(variants.map(test => this.loader.resolveVariant(loaded, test, this.loadedRoot)))
    const instances = configs.map(
      config => new TestProject(this.vitest, project.vite, config as ResolvedConfig, this.root, project.modules),
    )
    this.#opened.push(...instances)
    return instances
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
    return admitted
  }
}
