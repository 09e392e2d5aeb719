import { statSync } from 'node:fs'
import { relative, resolve } from 'pathe'
import type { ResolvedConfig as ViteConfig, UserConfig as ViteUserConfig, ViteDevServer } from 'vite'
import { createDebug } from '../system/debug.js'
import { benchProjectName, modeIn } from './bench-project.js'
import { checkOptions, checkPlacement } from './check.js'
import { chooseDialect, newerVitestNotice } from './choose-dialect.js'
import { ConfigFiles, findRootConfig } from './config-file.js'
import { projectOverrides } from './inheritance.js'
import { inheritable, inheritableOverrides, needForOwnServer, repeatedPlugins } from './inline-projects.js'
import { locateModules } from './locate-modules.js'
import type { ProjectEntry } from './project-entries.js'
import { selectsProject } from './project-filter.js'
import { expandShorthands, resolveOptions } from './resolve.js'
import type { Settings } from './resolved-types.js'
import type { ServerPlan } from './server.js'
import type { ConfigTools } from './tools.js'
import type { GivenOptions, VitestRunMode } from './types.js'
import { invalidOption, overlay } from './values.js'
import { createViteLogger } from './vite-logger.js'
import { loadVite } from './vite.js'

const debug = createDebug('vitest:projects')

/** What the creator of an instance asked for. */
export interface ConfigRequest {
  mode: VitestRunMode
  options: GivenOptions
  viteOverrides: ViteUserConfig
  /** Takes the place of the working directory. */
  cwd?: string | undefined
}

/** A Vite server, or only its config if nothing is to run. */
export interface ViteSide extends Partial<Pick<ViteDevServer, 'environments' | 'close'>> {
  config: ViteConfig
}

/** A project's server and its options. */
export interface LoadedProject<Vite extends ViteSide = ViteDevServer> {
  vite: Vite
  config: Settings
  /** The options before resolving, which other projects inherit from. */
  test: GivenOptions
  /** Its config before any plugin had a say. */
  written: ViteUserConfig
  isInline?: boolean
  /** Set if the server is that of another config: that one, and what this project adds to its `define`. */
  shares?: { owner: LoadedProject<Vite>; define: ViteUserConfig['define'] }
}

type Output = Parameters<typeof createViteLogger>[0]

/** Where a project stands among the others. */
interface Lineage {
  parent?: Pick<LoadedProject, 'test' | 'config'>
  containers?: string[]
}

function existingRoot(root: string): string {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw invalidOption(`The option "root" names ${root}, which is not a folder.`)
  return root
}

/** A flag such as `--retry.fresh` keeps the config's count. */
function withFlags(test: GivenOptions, flags: GivenOptions): GivenOptions {
  const keepsCount = typeof test.retry === 'number' && typeof flags.retry === 'object'
  return overlay<GivenOptions>(keepsCount ? { ...test, retry: { count: test.retry as number } } : test, flags)
}

function nameWithin(containers: string[], name: string): string {
  return containers.length > 0 ? `${containers.at(-1)} (${name})` : name
}

/** Turns config files and flags into servers and resolved options. Each load of the config has one. */
export class ConfigLoader<Vite extends ViteSide = ViteDevServer> {
  readonly files: ConfigFiles
  readonly #tools: ConfigTools
  readonly #flags: GivenOptions
  readonly #warned = new Set<string>()
  readonly #servers: Vite[] = []

  constructor(
    readonly request: ConfigRequest,
    private readonly output: Output,
    createTools: () => ConfigTools,
    private readonly openVite: (plan: ServerPlan) => Promise<Vite>,
  ) {
    const { options, viteOverrides } = request
    this.#check(options, '')
    const mode = modeIn(chooseDialect(options.compat, resolve(options.root ?? viteOverrides.root ?? '.')), request.mode)
    this.#tools = createTools()
    this.#flags = expandShorthands(options)
    this.files = new ConfigFiles(
      { command: 'serve', mode: options.mode ?? viteOverrides.mode ?? mode, isSsrBuild: false, isPreview: false },
      options.configLoader,
      this.#tools.loadModule,
    )
  }

  async loadRoot(): Promise<LoadedProject<Vite>> {
    const root = await this.#start(await this.#planRoot(), {})
    const notice = newerVitestNotice(root.config.compat, root.config.root)
    if (notice) this.output.warn(notice)
    return root
  }

  /**
   * Gives `undefined` for a project whose name the `project` filter is sure to leave out. `declarers` leads from the
   * root to the config that lists it.
   */
  async loadProject(entry: ProjectEntry, declarers: LoadedProject<Vite>[]): Promise<LoadedProject<Vite> | undefined> {
    const { file, inline, folder, fallbackName } = entry
    const [parent, declarer] = [declarers[0], declarers.at(-1)!]
    const { dialect } = parent.config
    const containers = declarers.slice(1).map(({ config }) => config.name)
    const isShared = this.#canShare(entry, declarer)
    const config = await this.#configOf(entry, declarers, isShared)
    const projects = dialect.nestsProjects && !inline ? config.test?.projects : undefined
    const test: GivenOptions = { ...config.test, projects, workspace: undefined }
    const name = typeof test.name === 'object' ? test.name.label : test.name
    const names = name && !test.browser && !projects ? [nameWithin(containers, name), ...containers] : undefined
    const mayRun = (own: string[]): boolean => selectsProject(parent.config.project, own)
    if (names && !mayRun(names) && !mayRun([benchProjectName(names[0])])) return undefined
    const root = existingRoot(resolve(folder, inline?.test?.root ?? inline?.root ?? test.root ?? config.root ?? '.'))
    const mode = this.#flags.mode ?? test.mode ?? config.mode ?? this.files.env.mode
    // A flag for the browser must not move a project into it.
    const overrides = { ...projectOverrides(this.#flags, dialect), browser: test.browser && this.#flags.browser }
    const written = { ...config, test } as ViteUserConfig
    const plan = this.#plan({ config: written, file, root, mode, overrides, isRoot: false })
    const project = isShared
      ? await this.#share(plan, { parent, containers }, { owner: declarer, define: inline?.define })
      : await this.#start(plan, { parent, containers })
    project.config.name = nameWithin(containers, project.config.name || fallbackName)
    const server = isShared ? 'the server of the config that declares it' : 'a server of its own'
    debug?.(`"${project.config.name}" has the root ${root}, the config ${file ?? '(none)'} and ${server}`)
    return { ...project, isInline: Boolean(inline) }
  }

  /** Resolves other options for the server of a project. */
  resolveVariant(
    { vite, config }: LoadedProject<Vite>,
    test: GivenOptions,
    parent: LoadedProject<Vite>,
  ): Promise<Settings> {
    this.#check({ ...test, projects: undefined }, 'in "browser.instances"')
    return this.#resolve(test, vite, { parent, containers: config.containers }, 'client')
  }

  /** Closes every server that it has started. */
  async close(): Promise<void> {
    await Promise.all(this.#servers.splice(0).map(vite => vite.close?.()))
  }

  async #planRoot(): Promise<ServerPlan> {
    const { options, viteOverrides, cwd = '.' } = this.request
    const searched = existingRoot(resolve(cwd, options.root ?? viteOverrides.root ?? '.'))
    const file = findRootConfig(searched, options.config, {
      cwd,
      looksAbove: chooseDialect(options.compat, searched).findsConfigAbove,
    })
    const [own, { mergeConfig }] = await Promise.all([this.files.config(file), loadVite(searched)])
    const config: ViteUserConfig = mergeConfig(own, viteOverrides)
    const root = existingRoot(resolve(cwd, options.root ?? config.test?.root ?? config.root ?? '.'))
    const overrides = { ...this.#flags, embedded: options.embedded ?? false }
    // The config may choose another dialect than the one that it was evaluated in.
    const dialect = chooseDialect(options.compat ?? config.test?.compat, root)
    this.files.env.mode = options.mode ?? viteOverrides.mode ?? modeIn(dialect, this.request.mode)
    const mode = options.mode ?? config.test?.mode ?? this.files.env.mode
    return this.#plan({ config, file, root, mode, overrides, isRoot: true })
  }

  #canShare({ inline, extendsDeclarer }: ProjectEntry, { config, written }: LoadedProject<Vite>): boolean {
    if (!inline || !extendsDeclarer || !config.sharedViteServer || config.browser.enabled) return false
    const option = needForOwnServer(inline, written)
    if (option) debug?.(`an inline project cannot share a server, because it sets "${option}"`)
    return !option
  }

  /** A project with a server of its own evaluates the file again, since a plugin's instance serves one server. */
  async #configOf(entry: ProjectEntry, declarers: LoadedProject<Vite>[], isShared: boolean): Promise<ViteUserConfig> {
    const { file, inline, extendsDeclarer } = entry
    const { root, dialect } = declarers[0].config
    const { mergeConfig } = await loadVite(root)
    let base = isShared ? declarers.at(-1)!.written : await this.files.config(file)
    if (!inline) return base
    if (!dialect.inlineProjectsExtend && !isShared) return mergeConfig(base, inline)
    const extendsRoot = Boolean(extendsDeclarer) && declarers.length === 1
    if (extendsRoot && !isShared) base = mergeConfig(base, inheritableOverrides(this.request.viteOverrides))
    // The folder that the project starts from is the declaring config's root already.
    if (extendsDeclarer) base = { ...base, root: undefined, test: { ...base.test, root: undefined } }
    if (extendsDeclarer === 'by default') this.#warnOfRepeats(repeatedPlugins(inline, base), entry)
    return mergeConfig(inheritable(base, inline, extendsRoot), inline)
  }

  #warnOfRepeats(plugins: string[], { inline, fallbackName }: ProjectEntry): void {
    if (plugins.length === 0) return
    const given = inline?.test?.name
    const name = (typeof given === 'object' ? given.label : given) ?? fallbackName
    this.output.warn(
      `The "${name}" project applies the same plugin multiple times: "${plugins.join('", "')}". ` +
        'It inherits the plugins of the config that declares it. Remove its own, or set "extends".',
    )
  }

  #plan(plan: Omit<ServerPlan, 'logger' | 'plugins'>): ServerPlan {
    // Checked before any plugin can trip over a wrong value.
    const origin = plan.file ? `in ${relative(this.request.cwd ?? '.', plan.file)}` : ''
    this.#check(plan.config.test ?? {}, origin)
    checkPlacement(plan.config, { origin, warn: message => this.#warn(message) })
    return { ...plan, plugins: this.#tools.plugins, logger: level => createViteLogger(this.output, level) }
  }

  async #start(plan: ServerPlan, lineage: Lineage): Promise<LoadedProject<Vite>> {
    const vite = await this.openVite(plan)
    this.#servers.push(vite)
    const test = withFlags(vite.config.test ?? {}, plan.overrides)
    this.#check(test, 'from a plugin')
    const config = await this.#resolve(test, vite, lineage, 'ssr')
    if (config.dialect.resolvesIntoViteConfig) Object.assign(vite.config, { test: config })
    return { vite, config, test, written: plan.config }
  }

  async #share(
    plan: ServerPlan,
    lineage: Lineage,
    shares: NonNullable<LoadedProject<Vite>['shares']>,
  ): Promise<LoadedProject<Vite>> {
    const { vite } = shares.owner
    const test = withFlags(plan.config.test ?? {}, plan.overrides)
    return { vite, config: await this.#resolve(test, vite, lineage, 'ssr'), test, written: plan.config, shares }
  }

  async #resolve(test: GivenOptions, vite: Vite, lineage: Lineage, environment: 'ssr' | 'client'): Promise<Settings> {
    const { cwd } = this.request
    const mode = modeIn(
      lineage.parent?.config.dialect ?? chooseDialect(test.compat, vite.config.root),
      this.request.mode,
    )
    const config = resolveOptions({
      test,
      mode,
      cwd,
      vite: vite.config,
      ...lineage,
      sequencers: this.#tools.sequencers,
    })
    const container = vite.environments?.[environment].pluginContainer
    await locateModules(config, async (id, importer) => (await container?.resolveId(id, importer))?.id)
    return config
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
