import { existsSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { dirname, isAbsolute, join, normalize, relative, resolve } from 'pathe'
import type { Namespace } from '../../model/basic-types.js'
import { withoutQuery } from '../../model/module-code.js'
import { Evaluator } from '../evaluator.js'
import { ImportTimer } from '../import-timer.js'
import { needsInterop, withInterop } from '../interop.js'
import { notFoundError } from '../link-errors.js'
import type { ModuleRecord } from '../module-record.js'
import type { Loaded, ModuleDefinition } from '../module-source.js'
import { createViteClient } from '../vite-client.js'
import { ModuleCacheMap } from './module-cache-map.js'
import { defineSsrModule } from './ssr-module.js'
import type { EncodedSourceMap, ViteNodeRunnerOptions } from './types.js'
import { locationOf } from '../../system/platform.js'

const SLOW_MS = 2000

/** Stand-ins for what Vite's plugins import in a browser. */
export const DEFAULT_REQUEST_STUBS: Record<string, Record<string, unknown>> = {
  '/@vite/client': { ...createViteClient() },
  '@vite/client': { ...createViteClient() },
}

/** Runs the modules that a Vite server transforms, on the evaluator that runs tests. */
export class ViteNodeRunner {
  /** Where ids that start with `/` begin. */
  root: string
  /** Whether slow modules are reported. */
  debug: boolean
  /** The modules that have run. */
  moduleCache: ModuleCacheMap
  readonly #evaluator: Evaluator
  /** The id to fetch for each key of the cache, and who asked for it. */
  readonly #requests = new Map<string, { url: string; importer: string | undefined }>()
  readonly #startOffsets = new Map<string, number>()

  constructor(
    /** What it was made with. */
    public options: ViteNodeRunnerOptions,
  ) {
    this.root = normalize(options.root ?? process.cwd())
    this.debug = options.debug ?? false
    this.moduleCache = options.moduleCache ?? new ModuleCacheMap()
    this.#evaluator = new Evaluator(
      {
        resolve: (specifier, importer) => this.#resolve(specifier, importer.id),
        fetch: id => this.#fetch(id),
        importMeta: module => this.#importMeta(module),
        createRequire: file => createRequire(pathToFileURL(file.replace('\0', ''))),
      },
      new ImportTimer(() => performance.now()),
      { interopDefault: false, onEvaluated: record => this.#noteEvaluated(record) },
    )
  }

  /** Runs a file, given by its path from the working directory, and resolves to its exports. */
  executeFile(file: string): Promise<any> {
    return this.executeId(`/@fs/${resolve(file).replace(/^\//, '')}`)
  }

  /** Runs the module with an id, and resolves to its exports. */
  async executeId(rawId: string): Promise<any> {
    return this.#evaluator.import(await this.#resolve(rawId, undefined))
  }

  /** Whether `resolveId` is asked about an id. */
  shouldResolveId(id: string, _importee?: string): boolean {
    return !isBuiltin(id) && !/^(?:data:|\/?@vite\/(?:client|env)$)/.test(id)
  }

  /** The id to fetch for a specifier, and the path that it stands for. */
  async resolveUrl(id: string, importee?: string): Promise<[url: string, fsPath: string]> {
    const url = this.#withoutPrefixes(id)
    if (!this.shouldResolveId(url, importee)) return [url, url]
    const path = this.#pathOf(url, importee)
    if (!this.options.resolveId || existsSync(withoutQuery(path))) return [url.startsWith('.') ? path : url, path]
    const resolved = await this.options.resolveId(url, importee)
    if (!resolved) throw notFoundError(id, importee)
    return [resolved.id, resolved.id]
  }

  /** Whether the properties of a module's default export are offered by name. */
  shouldInterop(path: string, mod: any): boolean {
    return this.options.interopDefault !== false && needsInterop(path, mod)
  }

  /** Imports a module through Node, with that interop. */
  async interopedImport(path: string): Promise<any> {
    const exports = (await import(isAbsolute(path) ? pathToFileURL(path).href : path)) as Namespace
    return this.shouldInterop(path, exports) ? withInterop({ exports, external: { file: '' } }).exports : exports
  }

  /** Override it to change the variables that a module's code sees. */
  prepareContext(context: Record<string, any>): Record<string, any> {
    return context
  }

  #withoutPrefixes(id: string): string {
    const base = this.options.base?.replace(/\/?$/, '/')
    const bare = base && id.startsWith(base) ? `/${id.slice(base.length)}` : id
    if (bare.startsWith('file://')) return normalize(fileURLToPath(bare))
    const unwrapped = bare.replace(/^\/@id\//, '').replace(/^__x00__/, '\0')
    // If one of Vite's own parameters came first, the next one now starts the query.
    return unwrapped.replace(/[?&](?:import|[vt]=\w+)(?=&|$)/g, '').replace(/^([^?]*)&/, '$1?')
  }

  #pathOf(url: string, importee: string | undefined): string {
    if (url.startsWith('/@fs/')) return this.moduleCache.normalizePath(url)
    if (url.startsWith('.')) return resolve(importee ? dirname(importee) : this.root, url)
    const inRoot = join(this.root, url)
    return url.startsWith('/') && !url.startsWith(`${this.root}/`) && existsSync(withoutQuery(inRoot)) ? inRoot : url
  }

  async #resolve(specifier: string, importer: string | undefined): Promise<string> {
    const [url, path] = Object.hasOwn(this.#stubs, specifier)
      ? [specifier, specifier]
      : await this.resolveUrl(specifier, importer)
    const id = this.moduleCache.normalizePath(path)
    const entry = this.moduleCache.getByModuleId(id)
    if (!entry.promise && !entry.resolving) this.#evaluator.forget(id)
    this.#requests.set(id, { url, importer })
    if (importer) {
      entry.importers.add(importer)
      this.moduleCache.getByModuleId(importer).imports.add(id)
    }
    return id
  }

  get #stubs(): Record<string, Namespace> {
    return this.options.requestStubs ?? DEFAULT_REQUEST_STUBS
  }

  async #fetch(id: string): Promise<ModuleDefinition | Loaded> {
    const { url, importer } = this.#requests.get(id)!
    if (Object.hasOwn(this.#stubs, url)) return { exports: this.#stubs[url] }
    const entry = this.moduleCache.getByModuleId(id)
    // Another runner, or the user, has filled the entry.
    if (entry.promise || (entry.evaluated && entry.exports)) return { exports: (await entry.promise) ?? entry.exports }
    entry.resolving = true
    const explain = (error: Error & { code?: string }): never => {
      throw error.code === 'ERR_LOAD_URL' ? notFoundError(url, importer) : error
    }
    const fetching = this.options.fetchModule(url).catch(explain)
    const fetched = await fetching.finally(() => (entry.resolving = false))
    if (fetched?.externalize) {
      entry.exports = await this.interopedImport(fetched.externalize)
      entry.evaluated = true
      return { exports: entry.exports }
    }
    if (typeof fetched?.code !== 'string') throw notFoundError(url, importer)
    return this.#define(id, fetched.code, fetched.map?.mappings ? (fetched.map as EncodedSourceMap) : undefined)
  }

  #define(id: string, code: string, map: EncodedSourceMap | undefined): ModuleDefinition {
    const entry = this.moduleCache.getByModuleId(id)
    let end: (failure?: { thrown: unknown }) => void
    let warning: NodeJS.Timeout | undefined
    entry.promise ??= new Promise((settle, fail) => {
      end = failure => (failure ? fail(failure.thrown) : settle(entry.exports))
    })
    // Whoever imported the module gets the error.
    entry.promise.catch(() => {})
    return defineSsrModule({
      id,
      file: withoutQuery(id),
      code,
      prepare: variables => this.prepareContext(variables),
      onStart: (exports, startOffset) => {
        Object.assign(entry, { exports, code, map })
        this.#startOffsets.set(id, startOffset)
        if (this.debug)
          warning = setTimeout(() => console.warn(`${id} has been running for ${SLOW_MS / 1000} s.`), SLOW_MS).unref()
      },
      onEnd(failure) {
        clearTimeout(warning)
        entry.evaluated = true
        end?.(failure)
      },
    })
  }

  #noteEvaluated({ definition: { id, file }, span }: ModuleRecord): void {
    this.options.moduleExecutionInfo?.set(file, {
      startOffset: this.#startOffsets.get(id)!,
      duration: span!.totalTime,
      selfTime: span!.selfTime,
    })
  }

  #importMeta({ file }: ModuleDefinition): object {
    const meta = {
      url: pathToFileURL(file.replace('\0', '')).href,
      ...locationOf(file),
      env: process.env,
    }
    const { createHotContext } = this.options
    let hot: unknown
    const get = (): unknown => (hot ??= createHotContext?.(this, `/${relative(this.root, file)}`))
    const set = (value: unknown): void => void (hot = value)
    return Object.defineProperty(meta, 'hot', { get, set, enumerable: !!createHotContext })
  }
}
