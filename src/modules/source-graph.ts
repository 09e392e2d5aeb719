import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import type { Settings } from '../config/resolved-types.js'
import { unloadable } from '../evaluator/definition.js'
import { isSourceId, UNRESOLVED, withoutQuery } from '../model/module-code.js'
import { remember } from '../model/remember.js'
import { createDebug } from '../system/debug.js'
import type { Externals } from './externals.js'
import { isCurrent, mergeInputs } from './inputs/disk-inputs.js'
import type { InputIndex } from './inputs/input-index.js'
import { recordSource } from './inputs/record-source.js'
import type { UncachedPlugin } from './plugin-cache/plugin-trust.js'
import { PluginWatch, StalledPluginError } from './plugin-watch.js'
import type { TransformState } from './plugins.js'
import { Resolver } from './resolver.js'
import { describeFailure } from './run-plugins.js'
import { isSameModule, type SourceEntry } from './source-entry.js'
import type { Transformed } from './transform-cache.js'
import { type Transformation, Transformer, whatChanged } from './transformer.js'
import { type Globbers, globbersIn } from './vite-internals/globs.js'
import { ViteGraph } from './vite-internals/vite-graph.js'

const debug = createDebug('tutti:cache')

/** What the graphs of a project have in common. */
export interface GraphSurroundings {
  config: Settings
  state: TransformState
  index: InputIndex
  /** There are none in a browser. */
  externals: Externals | undefined
  cacheDir: string | undefined
}

/** The sources of a project in one Vite environment. */
export class SourceGraph {
  readonly name: string
  readonly resolver: Resolver
  /** The entries as last seen, also in earlier runs. */
  readonly entries: Map<string, SourceEntry> = new Map()
  /** Milliseconds during which some module was being transformed. */
  transformTime = 0
  readonly #transformer: Transformer
  readonly #viteGraph: ViteGraph
  readonly #globbers: Globbers | undefined
  readonly #checked = new Map<string, Promise<SourceEntry>>()
  /** Vite's plugins cannot take one id twice at once. */
  readonly #underWay = new Map<string, Promise<unknown>>()
  readonly #invalidated = new Set<string>()
  #busy = 0
  #busySince = 0

  constructor(
    environment: DevEnvironment,
    private readonly surroundings: GraphSurroundings,
  ) {
    const { config, state, externals, cacheDir } = surroundings
    const watch = new PluginWatch()
    this.name = environment.name
    this.#viteGraph = new ViteGraph(environment)
    this.#globbers = globbersIn(environment)
    this.#transformer = new Transformer(environment, config, state, watch, cacheDir)
    this.resolver = new Resolver(environment, externals, watch, this.#viteGraph, () => state.unsaved)
  }

  get uncachedPlugins(): UncachedPlugin[] {
    return this.#transformer.uncachedPlugins
  }

  /** From now on, each source is compared with the disk again before it is used. */
  forget(): void {
    this.#checked.clear()
    this.resolver.forget()
  }

  /** Has a module transformed again if the file went into it, even if the file seems unchanged. */
  invalidate(id: string, file: string): void {
    const isRead = withoutQuery(id) === file || this.entries.get(id)?.made?.read.some(({ path }) => path === file)
    if (!isRead) return
    this.#invalidated.add(id)
    this.#checked.delete(id)
  }

  isChecked(id: string): boolean {
    return this.#checked.has(id)
  }

  globbersOf(path: string): string[] {
    return this.#globbers?.(path) ?? []
  }

  /** A source as it was at some time in this run. Its inputs tell whether that still holds. */
  load(id: string): Promise<SourceEntry> {
    return remember(this.#checked, id, () => this.#inTurn(id, () => this.#check(id)))
  }

  /** Passes other text than the file's through the plugins. The entries stay as they are. */
  transformAside(id: string, text: string): Promise<Transformed> {
    return this.#inTurn(id, async () => {
      // A plugin may keep what it saw last.
      this.#invalidated.add(id)
      return (await this.#transformer.transformText(id, text)).transformed
    }).catch(error => Promise.reject(unloadable(describeFailure(error, id)).unloadable))
  }

  /** A source as the disk has it now. */
  async loadNow(id: string): Promise<SourceEntry> {
    const wasLoaded = this.#checked.has(id)
    const loading = this.load(id)
    const entry = await loading
    const isMoved = !entry.resolved.every(isCurrent)
    const isOutdated = entry.made ? wasLoaded && !!(await whatChanged(entry.made)) : wasLoaded && !this.isChecked(id)
    if (!isMoved && !isOutdated) return entry
    if (isMoved) this.resolver.forget()
    if (this.#checked.get(id) === loading) this.#checked.delete(id)
    return this.load(id)
  }

  /** The same, and also as Vite would have it, if it has been told that the module is stale. */
  loadAgain(id: string): Promise<SourceEntry> {
    this.#checked.delete(id)
    return this.loadNow(id)
  }

  /** Loads `roots` and their static imports, but for those that `skip` names and those that a mock replaces. */
  async walk(roots: string[], skip: (id: string) => boolean): Promise<SourceEntry[]> {
    const found: SourceEntry[] = []
    const seen = new Set<string>()
    const isNew = (id: string): boolean => !seen.has(id) && !!seen.add(id) && isSourceId(id) && !skip(id)
    // Nothing tells what a virtual module is made from, so it is not made before a test asks for it.
    const isNext = (id: string): boolean => isNew(id) && (this.isChecked(id) || this.resolver.isOnDisk(id))
    for (let level = roots.filter(isNew); level.length > 0;) {
      const entries = await Promise.all(level.map(id => this.load(id)))
      for (const entry of entries) {
        const { module } = entry
        found.push(entry)
        for (const specifier of 'compiled' in module ? module.compiled.mocked : [])
          seen.add(await this.#quietlyResolve(specifier, module.id))
      }
      level = entries.flatMap(({ module }) => ('targets' in module ? module.targets.filter(isNext) : []))
    }
    return found
  }

  #inTurn<T>(id: string, work: () => Promise<T>): Promise<T> {
    const working = this.#underWay.get(id)?.then(work, work) ?? work()
    const forget = (): unknown => this.#underWay.get(id) === working && this.#underWay.delete(id)
    this.#underWay.set(id, working)
    void working.then(forget, forget)
    return working
  }

  async #quietlyResolve(specifier: string, importer: string): Promise<string> {
    try {
      return (await this.resolver.resolve(specifier, importer)).id
    } catch {
      // The mock fails in its own turn.
      return UNRESOLVED
    }
  }

  async #check(id: string): Promise<SourceEntry> {
    if (this.#busy++ === 0) this.#busySince = performance.now()
    const realId = this.resolver.realId(id)
    let entry: SourceEntry
    try {
      entry = await (realId === id ? this.#make(id) : this.#throughLink(id, realId))
    } catch (error) {
      entry = { module: { id, error: describeFailure(error, id) }, made: undefined, resolved: [] }
      // The file may be written or mended while the run goes on. But a plugin that stalled would cost each importer the
      // same wait.
      if (!(error instanceof StalledPluginError)) this.#checked.delete(id)
    }
    const earlier = this.entries.get(id)?.module
    if (earlier && isSameModule(earlier, entry.module)) entry.module = earlier
    this.entries.set(id, entry)
    const tsconfigs = this.#transformer.tsconfigsOf(realId)
    recordSource(this.surroundings.index, entry, { scope: this.name, realId, tsconfigs, knowsGlobs: !!this.#globbers })
    if (--this.#busy === 0) this.transformTime += performance.now() - this.#busySince
    return entry
  }

  async #make(id: string): Promise<SourceEntry> {
    const node = await this.#viteGraph.nodeOf(id)
    const made = await this.#transform(id, node)
    const { transformed } = made
    const { compiled, map } = (await this.surroundings.state.instrument?.(id, transformed, this.name)) ?? transformed
    const resolutions = await Promise.all(compiled.imports.map(({ specifier }) => this.resolver.resolve(specifier, id)))
    const targets = resolutions.map(resolution => resolution.id)
    await this.#viteGraph.record(node, targets, transformed.code, transformed.map)
    const resolved = mergeInputs(resolutions.flatMap(({ inputs }) => inputs))
    const module = { id, file: withoutQuery(id), compiled, targets, map, written: transformed.written }
    return { module, made, resolved }
  }

  async #transform(id: string, node: EnvironmentModuleNode): Promise<Transformation> {
    const earlier = this.#invalidated.delete(id) ? undefined : this.entries.get(id)?.made
    const reason = earlier && (await this.#transformer.whyOutdated(id, node, earlier))
    if (earlier) debug?.(reason ? `outdated ${id}: ${reason}` : `kept ${id}`)
    if (earlier && !reason) return earlier
    const whole = withoutQuery(id)
    if (this.#transformer.isPartOfSkipped(id)) await this.#inTurn(whole, () => this.#transformer.catchUp(whole))
    return this.#transformer.transform(id, node)
  }

  /** A test or setup file may be named through a link. It runs from where it really is, as an import would. */
  async #throughLink(id: string, realId: string): Promise<SourceEntry> {
    const { module, made, resolved } = await this.loadNow(realId)
    if ('error' in module) this.#checked.delete(id)
    return { module: { ...module, id }, made, resolved: [...resolved, ...this.resolver.linksTo(withoutQuery(id))] }
  }
}
