import { dirname, resolve } from 'pathe'
import type { ViteDevServer } from 'vite'
import { moduleCacheDir } from '../config/resolve-caches.js'
import type { Settings } from '../config/resolved-types.js'
import { unloadable } from '../evaluator/definition.js'
import { TuttiError } from '../model/error.js'
import type { Input } from '../model/inputs.js'
import type { MockTarget } from '../model/module-loader.js'
import { remember } from '../model/remember.js'
import type { Unsaved } from '../model/unsaved.js'
import { createDebug } from '../system/debug.js'
import { type Defines, sortDefines } from './defines.js'
import { Externals } from './externals.js'
import { HostEvaluator } from './host-evaluator.js'
import { ProjectInputs } from './inputs/project-inputs.js'
import { inputsOfResolution, inputsOfTarget } from './inputs/targets.js'
import type { KeyGenerator, UncachedPlugin } from './plugin-cache/plugin-trust.js'
import { transformStateOf } from './plugins.js'
import { SourceGraph } from './source-graph.js'
import { forgetTsconfigs } from './vite-internals/vite-caches.js'

const debug = createDebug('tutti:cache')

/** A module after Vite's plugins, still an ES module. */
export interface TransformResult {
  code: string
  map: { version: 3; sources: string[]; names: string[]; mappings: string } | null
}

/** A test file that is running, in the Vite environment that it asks in. */
export interface Asker {
  environment: string
  testFile: string
}

/** Projects on one server transform each module once. */
export interface SharedServer {
  owner: ProjectModules
  /** Values that only this project defines. */
  define: Record<string, unknown> | undefined
}

/** The modules of one project: transformed for its workers, evaluated for the host, and known by their inputs. */
export class ProjectModules {
  /** Where this project's caches live, unless they are off. */
  readonly cacheDir: string | undefined
  readonly allDefines: Defines
  readonly isShared: boolean
  readonly inputs: ProjectInputs
  readonly #graphs: Map<string, SourceGraph>
  readonly #externals: Externals
  #host: HostEvaluator | undefined

  constructor(
    private readonly vite: ViteDevServer,
    private readonly config: Settings,
    sharing?: SharedServer,
  ) {
    const { defines } = transformStateOf(vite)
    this.cacheDir = config.fsModuleCache ? moduleCacheDir(config, vite.config) : undefined
    this.allDefines = sharing?.define ? sortDefines({ ...defines.given, ...sharing.define }) : defines
    this.isShared = Boolean(sharing)
    this.#graphs = sharing ? sharing.owner.#graphs : new Map()
    this.inputs = sharing?.owner.inputs ?? new ProjectInputs(this.#graphs)
    this.#externals = sharing ? sharing.owner.#externals : new Externals(config, vite.config)
  }

  /** The `define` entries that become globals. */
  get defines(): Record<string, unknown> {
    return this.allDefines.values
  }

  get transformTime(): number {
    return [...this.#graphs.values()].reduce((sum, graph) => sum + graph.transformTime, 0)
  }

  graph(environment: string): SourceGraph {
    return remember(this.#graphs, environment, () => this.#createGraph(environment))
  }

  addKeyGenerator(generator: KeyGenerator): void {
    transformStateOf(this.vite).keyGenerators.push(generator)
  }

  /** The plugins that keep the modules which they may see out of the cache, each with the reason. */
  uncachedPlugins(environment: string): UncachedPlugin[] {
    return this.graph(environment).uncachedPlugins
  }

  startRun(): void {
    this.lookAgain()
    for (const graph of this.#graphs.values()) graph.transformTime = 0
  }

  /** From now on, each source is compared with the disk again before it is used. */
  lookAgain(): void {
    const state = transformStateOf(this.vite)
    const changed = state.tsconfigs.forgetIfChanged()
    if (changed) debug?.(`forgetting every tsconfig, because of ${changed}`)
    if (changed && !forgetTsconfigs(this.vite)) state.hasOldTsconfigs = true
    for (const graph of this.#graphs.values()) graph.forget()
  }

  get unsaved(): Unsaved | undefined {
    return transformStateOf(this.vite).unsaved
  }

  useUnsaved(unsaved: Unsaved | undefined): void {
    if (unsaved === this.unsaved) return
    transformStateOf(this.vite).unsaved = unsaved
    this.lookAgain()
  }

  /** Evaluates a module in the host, once. A relative path starts at the project's root. */
  async import<T>(specifier: string): Promise<T> {
    const request = specifier.startsWith('.') ? resolve(this.config.root, specifier) : specifier
    const { id } = await this.graph('ssr').resolver.resolveNow(request, undefined)
    return (await this.#hostEvaluator().import(id)) as T
  }

  /** Maps the stack of an error that code from `import` threw. */
  withOriginalPositions<T>(error: T): T {
    return this.#host ? this.#host.withOriginalPositions(error) : error
  }

  /** Has the modules that a file went into transformed again. */
  invalidate(file: string): void {
    for (const { scope, id } of this.inputs.index.readersOf(file)) this.#graphs.get(scope)?.invalidate(id, file)
    this.#host?.forget(file)
  }

  /** A source as the disk has it now. */
  async transform(file: string, environment = 'ssr'): Promise<TransformResult> {
    const { tsconfigs } = transformStateOf(this.vite)
    if (!tsconfigs.isCurrent(tsconfigs.of(dirname(file)))) this.lookAgain()
    const { module, made } = await this.graph(environment).loadAgain(file)
    if ('error' in module) throw unloadable(module.error).unloadable
    const { code, map } = made!.transformed
    return { code, map: map ? JSON.parse(map) : null }
  }

  /** What a source would become with this text. Nothing of it is kept. */
  async transformText(file: string, text: string): Promise<TransformResult> {
    const { code, map } = await this.graph('ssr').transformAside(file, text)
    return { code, map: map ? JSON.parse(map) : null }
  }

  /** Answers an `import()`, and records it. */
  async resolve({ environment, testFile }: Asker, specifier: string, importer: string | undefined): Promise<string> {
    const resolution = await this.graph(environment).resolver.resolveNow(specifier, importer)
    this.inputs.noteRequest(importer ?? testFile, `${environment} import ${specifier}`, inputsOfResolution(resolution))
    return resolution.id
  }

  /** Answers a call of `vi` that names a module, and records it. */
  async locateMock({ environment, testFile }: Asker, specifier: string, importer: string): Promise<MockTarget> {
    const graph = this.graph(environment)
    const found = await graph.resolver.locateMock(specifier, importer)
    const { id, manualMock } = found
    const inputs: Input[] = [...inputsOfResolution(found), ...(manualMock ? inputsOfTarget(manualMock) : [])]
    // The importer is read from a stack, so it may be a file that no module is named after.
    const asker = graph.entries.has(importer) ? importer : testFile
    this.inputs.noteRequest(asker, `${environment} mock ${importer} ${specifier}`, inputs)
    return { id, manualMock }
  }

  /** Whether any run has used the file. */
  has(file: string): boolean {
    return [...this.#graphs.values()].some(graph => graph.entries.has(file)) || this.inputs.isUsed(file)
  }

  close(): void {
    this.#graphs.clear()
    this.#host = undefined
  }

  #createGraph(name: string): SourceGraph {
    const environment = this.vite.environments[name]
    if (!environment) {
      const message = `The test environment asks for the Vite environment "${name}", which the config does not define.`
      throw new TuttiError('TUTTI_UNKNOWN_VITE_ENVIRONMENT', message)
    }
    // A browser gets every module from Vite, and every style sheet.
    const inBrowser = name === 'client' && this.config.browser.enabled
    return new SourceGraph(environment, {
      config: inBrowser ? ({ ...this.config, css: true } as Settings) : this.config,
      state: transformStateOf(this.vite),
      index: this.inputs.index,
      externals: inBrowser ? undefined : this.#externals,
      cacheDir: this.cacheDir,
    })
  }

  #hostEvaluator(): HostEvaluator {
    const graph = this.graph('ssr')
    return (this.#host ??= new HostEvaluator({
      resolve: async (specifier, importer) => (await graph.resolver.resolveNow(specifier, importer)).id,
      fetch: async id => (await graph.loadNow(id)).module,
      env: () => ({ ...process.env, ...this.vite.config.env, ...this.config.env, SSR: true }),
      interopDefault: this.config.deps.interopDefault !== false,
    }))
  }
}
