import { isAbsolute, join, relative, resolve } from 'pathe'
import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import type { Settings } from '../config/resolved-types.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import { isSourceId, type SourceModule, withoutQuery } from '../model/module-code.js'
import { remember } from '../model/remember.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { fileStamp } from '../system/file-stamp.js'
import { readIfThere } from '../system/read-if-there.js'
import { styleStandIn } from './css.js'
import type { Externals } from './externals.js'
import { PluginWatch, StalledPluginError } from './plugin-watch.js'
import type { TransformState } from './plugins.js'
import { Resolver } from './resolver.js'
import { describeFailure, readSource, runPlugins } from './run-plugins.js'
import { TransformCache, type Transformed } from './transform-cache.js'
import { ViteGraph } from './vite-graph.js'

/** What is known of one source. */
export interface SourceEntry {
  /** The same object for as long as nothing about it changes, which tells a worker's copy from a stale one. */
  module: SourceModule
  transformed: Transformed | undefined
  /** Other files that went into it. */
  watched: string[]
  /** Equal for an equal input. Without it, the module is transformed again for each run. */
  version: string | undefined
}

/** The sources of a project in one Vite environment. Each is checked against the disk once for each run. */
export class SourceGraph {
  readonly resolver: Resolver
  /** The entries as last seen, also in earlier runs. */
  readonly entries: Map<string, SourceEntry> = new Map()
  /** Milliseconds during which some module was being transformed. */
  transformTime = 0
  readonly #cache: TransformCache
  readonly #viteGraph: ViteGraph
  readonly #watch = new PluginWatch()
  readonly #checked = new Map<string, Promise<SourceEntry>>()
  #busy = 0
  #busySince = 0

  constructor(
    private readonly environment: DevEnvironment,
    private readonly config: Settings,
    private readonly state: TransformState,
    externals: Externals | undefined,
    cacheDir: string | undefined,
  ) {
    this.resolver = new Resolver(environment, externals, this.#watch)
    this.#cache = new TransformCache(environment, config.server.debug?.dump ? undefined : cacheDir)
    this.#viteGraph = new ViteGraph(environment)
  }

  startRun(): void {
    this.#checked.clear()
    this.#cache.startRun()
    this.resolver.startRun()
  }

  invalidate(file: string): void {
    for (const [id, entry] of this.entries) {
      if (withoutQuery(id) !== file && !entry.watched.includes(file)) continue
      entry.version = undefined
      this.#checked.delete(id)
    }
  }

  isChecked(id: string): boolean {
    return this.#checked.has(id)
  }

  load(id: string): Promise<SourceEntry> {
    return remember(this.#checked, id, () => this.#check(id))
  }

  /** Loads `roots` and their static imports, but for those that `skip` names and those that a mock replaces. */
  async walk(roots: string[], skip: (id: string) => boolean): Promise<SourceModule[]> {
    const found: SourceModule[] = []
    const seen = new Set<string>()
    const isNew = (id: string): boolean => !seen.has(id) && !!seen.add(id) && isSourceId(id) && !skip(id)
    for (let level = roots.filter(isNew); level.length > 0;) {
      const modules = (await Promise.all(level.map(id => this.load(id)))).map(entry => entry.module)
      for (const module of modules) {
        found.push(module)
        if ('compiled' in module)
          for (const specifier of module.compiled.mocked)
            seen.add(await Promise.resolve(this.resolver.resolve(specifier, module.id)).catch(() => ''))
      }
      level = modules.flatMap(module => ('targets' in module ? module.targets.filter(isNew) : []))
    }
    return found
  }

  async #check(id: string): Promise<SourceEntry> {
    if (this.#busy++ === 0) this.#busySince = performance.now()
    try {
      const node = await this.#viteGraph.nodeOf(id)
      const entry = await this.#withTargets(id, await this.#transform(id, node))
      await this.#viteGraph.record(node, entry)
      this.entries.set(id, entry)
      return entry
    } catch (error) {
      const entry = {
        module: { id, error: describeFailure(error, id) },
        transformed: undefined,
        watched: [],
        version: undefined,
      }
      this.entries.set(id, entry)
      // The file may be written or mended while the run goes on. But a plugin that stalled would cost each importer the
      // same wait.
      if (!(error instanceof StalledPluginError)) this.#checked.delete(id)
      return entry
    } finally {
      if (--this.#busy === 0) this.transformTime += performance.now() - this.#busySince
    }
  }

  async #withTargets(
    id: string,
    { transformed, watched, version }: Omit<SourceEntry, 'module'> & { transformed: Transformed },
  ): Promise<SourceEntry> {
    const { compiled, map } = (await this.state.instrument?.(id, transformed, this.environment.name)) ?? transformed
    const targets = await Promise.all(compiled.imports.map(({ specifier }) => this.resolver.resolve(specifier, id)))
    const previous = this.entries.get(id)?.module
    const unchanged =
      previous &&
      'compiled' in previous &&
      previous.compiled.code === compiled.code &&
      previous.map === map &&
      previous.written === transformed.written &&
      previous.targets.join('\0') === targets.join('\0')
    return {
      module: unchanged
        ? previous
        : { id, file: withoutQuery(id), compiled, targets, map, written: transformed.written },
      transformed,
      watched,
      version,
    }
  }

  async #transform(
    id: string,
    node: EnvironmentModuleNode,
  ): Promise<Omit<SourceEntry, 'module'> & { transformed: Transformed }> {
    const standIn = styleStandIn(id, this.config.root, this.config.css)
    if (standIn) return { transformed: this.#compile(id, standIn, undefined), watched: [], version: undefined }
    const source = this.#cache.isPlain(id) ? readSource(id) : undefined
    const key = source === undefined ? undefined : this.#cache.keyOf(id, source)
    const previous = this.entries.get(id)
    const version = source === undefined ? this.#pluginVersion(id, node, previous?.watched ?? []) : key
    if (version && previous?.version === version && previous.transformed)
      return { ...previous, transformed: previous.transformed }

    const stored = key && this.#cache.get(id, key)
    if (stored) return { transformed: stored, watched: [], version }
    const { code, map, watched, written } = await this.#watch.guard(
      runPlugins(this.environment, this.state, id, source),
      `transforming ${id}`,
    )
    const transformed = { ...this.#compile(id, code, map), written }
    if (key) this.#cache.set(id, key, transformed)
    return { transformed, watched, version }
  }

  /** What a plugin made lasts until its files change or Vite is told that it is stale. */
  #pluginVersion(id: string, node: EnvironmentModuleNode, watched: string[]): string | undefined {
    const file = withoutQuery(id)
    const stamps = [file, ...watched].filter(path => isAbsolute(path)).map(fileStamp)
    if (
      stamps.includes(undefined) ||
      (/\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(file) && this.#cache.readsOtherFiles(readIfThere(file)))
    )
      return undefined
    return [node.lastInvalidationTimestamp, node.lastHMRTimestamp, ...stamps].join()
  }

  #compile(id: string, pluginCode: string, map: string | undefined): Transformed {
    const code = this.#throughDump(id, pluginCode)
    return { code, map, compiled: compileModule(code, withoutQuery(id), 'source') }
  }

  /** `server.debug` writes each module to a folder, and can read back what the user changed there. */
  #throughDump(id: string, code: string): string {
    const { dump, load } = this.config.server.debug ?? {}
    if (!dump) return code
    const folder = resolve(
      this.config.root,
      dump === true ? '.vitest-dump' : dump,
      this.config.name || 'root',
      this.environment.name,
    )
    const path = join(folder, `${relative(this.config.root, id).replace(/\W+/g, '-')}.js`)
    const edited = load ? readIfThere(path) : ''
    if (!edited) writeFileAtomically(path, code)
    return edited || code
  }
}
