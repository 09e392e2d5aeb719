import type { ModuleCacheMap } from './module-cache-map.js'

/** A source map whose mappings are text. */
export interface EncodedSourceMap {
  version: number
  sources: (string | null)[]
  names: string[]
  mappings: string
  file?: string | null
  sourceRoot?: string
  sourcesContent?: (string | null)[]
}

/** A module in the form of Vite's SSR transform, or the id under which Node should load it. */
export interface FetchResult {
  code?: string
  externalize?: string
  map?: EncodedSourceMap | { mappings: '' } | null
}

/** Gives the runner a module. */
export type FetchFunction = (id: string) => Promise<FetchResult | null | undefined>

/** What a specifier resolved to. */
export interface ViteNodeResolveId {
  id: string
  external?: boolean | 'absolute' | 'relative'
}

/** Resolves a specifier for the runner. */
export type ResolveIdFunction = (id: string, importer?: string) => ViteNodeResolveId | null | undefined | void | Promise<ViteNodeResolveId | null | undefined | void>

/** A module's `import.meta.hot`. */
export type HotContext = Record<string, any>

/** Makes `import.meta.hot` for the module at a URL, when it is first read. */
export type CreateHotContextFunction = (runner: any, url: string) => HotContext

/** What is known of one module. */
export interface ModuleCache {
  /** Resolves to the exports once it has run. */
  promise?: Promise<any>
  exports?: any
  evaluated?: boolean
  /** Whether it is being fetched. */
  resolving?: boolean
  code?: string
  map?: EncodedSourceMap
  /** The ids of the modules that import it. */
  importers?: Set<string>
  /** The ids of the modules that it imports. */
  imports?: Set<string>
}

/** How a module ran. */
export interface ModuleExecutionInfoEntry {
  /** How many characters of wrapper precede its code. */
  startOffset: number
  /** In milliseconds, with its imports. */
  duration: number
  /** In milliseconds, without the imports that the runner evaluated. */
  selfTime: number
}

/** How each module ran, by path. */
export type ModuleExecutionInfo = Map<string, ModuleExecutionInfoEntry>

/** The options of a `ViteNodeRunner`. */
export interface ViteNodeRunnerOptions {
  /** Where ids that start with `/` begin. */
  root: string
  fetchModule: FetchFunction
  /** Without it, ids are passed to `fetchModule` as they are written. */
  resolveId?: ResolveIdFunction
  createHotContext?: CreateHotContextFunction
  /** A prefix that is taken off every id. */
  base?: string
  /** A cache to fill, or to share with other runners. */
  moduleCache?: ModuleCacheMap
  /** A map to fill with timings. */
  moduleExecutionInfo?: ModuleExecutionInfo
  /** Whether the properties of a package's default export can be imported by name. The default is `true`. */
  interopDefault?: boolean
  /** Exports that stand in for a specifier. The default is `DEFAULT_REQUEST_STUBS`. */
  requestStubs?: Record<string, any>
  /** Warns of a module that takes more than two seconds. */
  debug?: boolean
}
