import { statSync } from 'node:fs'
import { relative, resolve } from 'pathe'
import type { ResolvedConfig as ViteConfig, UserConfig as ViteUserConfig, ViteDevServer } from 'vite'
import { checkOptions } from './check.js'
import { ConfigFiles, findRootConfig } from './config-file.js'
import { projectOverrides } from './inheritance.js'
import { locateModules } from './locate-modules.js'
import type { ProjectEntry } from './project-entries.js'
import { matchesProjectFilter } from './project-filter.js'
import { expandShorthands, resolveOptions, type Unresolved } from './resolve.js'
import type { Settings } from './resolved-types.js'
import { type ServerPlan, startServer, viteConfigOf } from './server.js'
import type { ConfigTools } from './tools.js'
import type { GivenOptions, VitestRunMode } from './types.js'
import { invalidOption, overlay } from './values.js'
import { createViteLogger } from './vite-logger.js'
import { loadVite } from './vite.js'

/** What the creator of an instance asked for. */
export interface ConfigRequest {
  mode: VitestRunMode
  options: GivenOptions
  viteOverrides: ViteUserConfig
}

/** A project's running server and its options. */
export interface LoadedProject {
  vite: ViteDevServer
  config: Settings
  /** The options before resolving, which other projects inherit from. */
  test: GivenOptions
}

type Output = Parameters<typeof createViteLogger>[0]

function existingRoot(root: string): string {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw invalidOption(`The option "root" names ${root}, which is not a folder.`)
  return root
}

/** Turns config files and flags into servers and resolved options. Each load of the config has one. */
export class ConfigLoader {
  readonly files: ConfigFiles
  readonly #flags: GivenOptions
  readonly #warned = new Set<string>()

  constructor(
    private readonly request: ConfigRequest,
    private readonly output: Output,
    private readonly tools: ConfigTools,
  ) {
    const { mode, options, viteOverrides } = request
    this.#check(options, '')
    this.#flags = expandShorthands(options)
    this.files = new ConfigFiles(
      { command: 'serve', mode: options.mode ?? viteOverrides.mode ?? mode, isSsrBuild: false, isPreview: false },
      options.configLoader,
      tools.loadModule,
    )
  }

  async loadRoot(): Promise<LoadedProject> {
    return this.#start(await this.#planRoot())
  }

  /** The root's configs, without a server. */
  async resolveRoot(): Promise<{ vitestConfig: Settings; viteConfig: ViteConfig }> {
    const plan = await this.#planRoot()
    const viteConfig = await (await loadVite(plan.root)).resolveConfig(viteConfigOf(plan), 'serve')
    const vitestConfig = resolveOptions(this.#unresolved(plan, viteConfig))
    await locateModules(vitestConfig, async () => undefined)
    return { vitestConfig, viteConfig }
  }

  /** Gives `undefined` for a project whose name the `project` filter is sure to leave out. */
  async loadProject(
    { file, inline = {}, folder, fallbackName }: ProjectEntry,
    parent: LoadedProject,
  ): Promise<LoadedProject | undefined> {
    const { mergeConfig } = await loadVite(parent.config.root)
    const config: ViteUserConfig = mergeConfig(await this.files.config(file), inline)
    const test: GivenOptions = { ...config.test, projects: undefined, workspace: undefined }
    const name = typeof test.name === 'object' ? test.name.label : test.name
    if (name && !test.browser && !matchesProjectFilter(parent.config.project, name)) return undefined
    const root = existingRoot(resolve(folder, inline.test?.root ?? inline.root ?? test.root ?? config.root ?? '.'))
    const mode = this.#flags.mode ?? test.mode ?? config.mode ?? this.files.env.mode
    // A flag for the browser must not move a project into it.
    const overrides = { ...projectOverrides(this.#flags), browser: test.browser && this.#flags.browser }
    const plan = this.#plan({
      config: { ...config, test } as ViteUserConfig,
      file,
      root,
      mode,
      overrides,
      isRoot: false,
    })
    const project = await this.#start(plan, parent)
    project.config.name ||= fallbackName
    return project
  }

  /** Resolves other options for the server of a project. */
  async resolveVariant({ vite }: LoadedProject, test: GivenOptions, parent: LoadedProject): Promise<Settings> {
    this.#check({ ...test, projects: undefined }, 'in "browser.instances"')
    const config = resolveOptions({
      test,
      mode: this.request.mode,
      vite: vite.config,
      parent,
      sequencers: this.tools.sequencers,
    })
    await locateModules(
      config,
      async (id, importer) => (await vite.environments.client.pluginContainer.resolveId(id, importer))?.id,
    )
    return config
  }

  async #planRoot(): Promise<ServerPlan> {
    const { options, viteOverrides } = this.request
    const searched = existingRoot(resolve(options.root ?? viteOverrides.root ?? '.'))
    const file = findRootConfig(searched, options.config)
    const [own, { mergeConfig }] = await Promise.all([this.files.config(file), loadVite(searched)])
    const config: ViteUserConfig = mergeConfig(own, viteOverrides)
    const root = existingRoot(resolve(options.root ?? config.test?.root ?? config.root ?? '.'))
    const overrides = { ...this.#flags, embedded: options.embedded ?? false }
    const mode = options.mode ?? (config.test as GivenOptions | undefined)?.mode ?? this.files.env.mode
    return this.#plan({ config, file, root, mode, overrides, isRoot: true })
  }

  #plan(plan: Omit<ServerPlan, 'logger' | 'plugins'>): ServerPlan {
    // Checked before any plugin can trip over a wrong value.
    this.#check(plan.config.test ?? {}, plan.file ? `in ${relative(process.cwd(), plan.file)}` : '')
    return { ...plan, plugins: this.tools.plugins, logger: level => createViteLogger(this.output, level) }
  }

  #unresolved(plan: ServerPlan, vite: ViteConfig, parent?: LoadedProject): Unresolved {
    const test = overlay<GivenOptions>(vite.test ?? {}, plan.overrides)
    this.#check(test, 'from a plugin')
    return { test, mode: this.request.mode, vite, parent, sequencers: this.tools.sequencers }
  }

  async #start(plan: ServerPlan, parent?: LoadedProject): Promise<LoadedProject> {
    const vite = await startServer(plan)
    try {
      const unresolved = this.#unresolved(plan, vite.config, parent)
      const config = resolveOptions(unresolved)
      await locateModules(
        config,
        async (id, importer) => (await vite.environments.ssr.pluginContainer.resolveId(id, importer))?.id,
      )
      return { vite, config, test: unresolved.test }
    } catch (error) {
      await vite.close()
      throw error
    }
  }

  #check(options: object, origin: string): void {
    checkOptions(options, { origin, warn: message => this.#warn(message) })
  }

  /** An option is checked at each stage and in each project that inherits it, but mentioned once. */
  #warn(message: string): void {
    const option = /"[^"]*"/.exec(message)![0]
    if (!this.#warned.has(option)) this.output.warn(message)
    this.#warned.add(option)
  }
}
