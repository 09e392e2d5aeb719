import { fileURLToPath } from 'node:url'
import { isAbsolute, join, normalize, resolve } from 'pathe'
import type { ViteDevServer } from 'vite'
import type { Settings } from '../config/resolved-types.js'
import { unloadable } from '../evaluator/definition.js'
import { TuttiError } from '../model/error.js'
import { isSourceId, UNRESOLVED, withoutQuery } from '../model/module-code.js'
import type { Defines } from './defines.js'
import { Externals } from './externals.js'
import { HostEvaluator } from './host-evaluator.js'
import { transformStateOf } from './plugins.js'
import { SourceGraph } from './source-graph.js'

/** A module after Vite's plugins, still an ES module. */
export interface TransformResult {
  code: string
  map: { version: 3; sources: string[]; names: string[]; mappings: string } | null
}

/** The modules of one project: transformed for its workers, evaluated for the host, and known by who imports whom. */
export class ProjectModules {
  /** Where this project's caches live, unless they are off. */
  readonly cacheDir: string | undefined
  readonly #externals: Externals
  readonly #graphs = new Map<string, SourceGraph>()
  /** What each source imported while it ran. */
  readonly #dynamicImports = new Map<string, Set<string>>()
  #host: HostEvaluator | undefined

  constructor(
    private readonly vite: ViteDevServer,
    private readonly config: Settings,
  ) {
    this.cacheDir = config.cache === false ? undefined : join(vite.config.cacheDir, 'tutti')
    this.#externals = new Externals(config, vite.config)
  }

  get allDefines(): Defines {
    return transformStateOf(this.vite).defines
  }

  /** The `define` entries that become globals. */
  get defines(): Record<string, unknown> {
    return this.allDefines.values
  }

  get transformTime(): number {
    return [...this.#graphs.values()].reduce((sum, graph) => sum + graph.transformTime, 0)
  }

  graph(environment: string): SourceGraph {
    if (!this.#graphs.has(environment)) {
      const devEnvironment = this.vite.environments[environment]
      if (!devEnvironment)
        throw new TuttiError(
          'TUTTI_UNKNOWN_VITE_ENVIRONMENT',
          `The test environment asks for the Vite environment "${environment}", which the config does not define.`,
        )
      // A browser gets every module from Vite, and every style sheet.
      const inBrowser = environment === 'client' && this.config.browser.enabled
      const config = inBrowser ? ({ ...this.config, css: true } as Settings) : this.config
      this.#graphs.set(
        environment,
        new SourceGraph(
          devEnvironment,
          config,
          transformStateOf(this.vite),
          inBrowser ? undefined : this.#externals,
          this.cacheDir,
        ),
      )
    }
    return this.#graphs.get(environment)!
  }

  /** From now on, each source is compared with the disk again before it is used. */
  startRun(): void {
    this.#externals.startRun()
    for (const graph of this.#graphs.values()) {
      graph.startRun()
      graph.transformTime = 0
    }
  }

  /** Evaluates a module in the host, once. A relative path starts at the project's root. */
  async import<T>(specifier: string): Promise<T> {
    const { resolver } = this.graph('ssr')
    const id = await resolver.resolveNow(
      specifier.startsWith('.') ? resolve(this.config.root, specifier) : specifier,
      undefined,
    )
    return (await this.#hostEvaluator().import(id)) as T
  }

  /** Maps the stack of an error that code from `import` threw. */
  withOriginalPositions<T>(error: T): T {
    return this.#host ? this.#host.withOriginalPositions(error) : error
  }

  invalidate(file: string): void {
    for (const graph of this.#graphs.values()) graph.invalidate(file)
    this.#host?.forget(file)
  }

  async transform(file: string, environment = 'ssr'): Promise<TransformResult> {
    const graph = this.graph(environment)
    graph.invalidate(file)
    const { module, transformed } = await graph.load(file)
    if ('error' in module) throw unloadable(module.error).unloadable
    return { code: transformed!.code, map: transformed!.map ? JSON.parse(transformed!.map) : null }
  }

  noteDynamicImport(importer: string, id: string): void {
    const imports = this.#dynamicImports.get(importer) ?? new Set()
    this.#dynamicImports.set(importer, imports.add(id))
  }

  /** Every file that a test file can reach through imports that are written out. It does not look inside packages. */
  async dependenciesOf(testFile: string): Promise<Set<string>> {
    const graph = this.graph(this.config.browser.enabled ? 'client' : 'ssr')
    const [seen, files] = [new Set([testFile]), new Set<string>()]
    for (const id of seen) {
      if (!isSourceId(id) || id.includes('/node_modules/')) continue
      const { module, watched } = await graph.load(id)
      for (const file of watched) files.add(file)
      if ('error' in module) continue
      const dynamic = await Promise.all(
        module.compiled.dynamic.map(specifier =>
          Promise.resolve(graph.resolver.resolve(specifier, id)).catch(() => UNRESOLVED),
        ),
      )
      for (const target of [...module.targets, ...dynamic]) seen.add(target)
    }
    seen.delete(testFile)
    for (const id of seen) if (fileOf(id)) files.add(fileOf(id)!)
    return files
  }

  /**
   * The files that were seen to import this one. An import that found nothing counts for the file that would now
   * satisfy it.
   */
  importersOf(file: string): Set<string> {
    const importers = new Set<string>()
    const stems = [
      file,
      file.replace(/\.\w+$/, ''),
      file.replace(/\.([cm]?)ts(x?)$/, '.$1js$2'),
      file.replace(/\/index\.\w+$/, ''),
    ].map(stem => UNRESOLVED + stem)
    const leadsHere = (id: string): boolean => fileOf(id) === file || stems.includes(id)
    for (const graph of this.#graphs.values()) {
      for (const [id, { module, watched }] of graph.entries) {
        const targets = [...('targets' in module ? module.targets : []), ...(this.#dynamicImports.get(id) ?? [])]
        if (watched.includes(file) || targets.some(leadsHere)) importers.add(withoutQuery(id))
      }
    }
    importers.delete(file)
    return importers
  }

  /** Every source that a run has used, and the files that went into them. */
  files(): string[] {
    return [...this.#graphs.values()].flatMap(graph =>
      [...graph.entries].flatMap(([id, { watched }]) => [...watched, ...(isAbsolute(id) ? [withoutQuery(id)] : [])]),
    )
  }

  /** Whether any run has used the file. */
  has(file: string): boolean {
    return [...this.#graphs.values()].some(graph => graph.entries.has(file)) || this.importersOf(file).size > 0
  }

  close(): void {
    this.#graphs.clear()
    this.#host = undefined
  }

  #hostEvaluator(): HostEvaluator {
    const graph = this.graph('ssr')
    return (this.#host ??= new HostEvaluator({
      resolve: (specifier, importer) => graph.resolver.resolveNow(specifier, importer),
      fetch: async id => (await graph.load(id)).module,
      env: () => ({ ...process.env, ...this.vite.config.env, ...this.config.env, SSR: true }),
      interopDefault: this.config.deps.interopDefault !== false,
    }))
  }
}

function fileOf(id: string): string | undefined {
  return id.startsWith('file:') ? normalize(fileURLToPath(id)) : isAbsolute(id) ? withoutQuery(id) : undefined
}
