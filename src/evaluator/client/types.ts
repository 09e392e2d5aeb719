import type { ModuleCacheMap } from './module-cache-map.js'

/** A source map whose mappings are text. */
export interface EncodedSourceMap {
  /** The version of the format. */
  version: number
  /** The paths of the original files. */
  sources: (string | null)[]
  /** The identifiers that the mappings refer to. */
  names: string[]
  /** The positions, as VLQ text. */
  mappings: string
  /** The name of the generated file. */
  file?: string | null
  /** What the paths of `sources` start from. */
  sourceRoot?: string
  /** The text of each original file. */
  sourcesContent?: (string | null)[]
}

/** A module in the form of Vite's SSR transform, or the id under which Node should load it. */
export interface FetchResult {
  /** The module's transformed code. */
  code?: string
  /** The path for Node to import instead. */
  externalize?: string
  /** The source map of `code`. */
  map?: EncodedSourceMap | { mappings: '' } | null
}

/** Gives the runner a module. */
export type FetchFunction = (id: string) => Promise<FetchResult | null | undefined>

/** What a specifier resolved to. */
export interface ViteNodeResolveId {
  /** The module's id. */
  id: string
  /** Whether it is left to Node. */
  external?: boolean | 'absolute' | 'relative'
}

/** Resolves a specifier for the runner. */
export type ResolveIdFunction = (
  id: string,
  importer?: string,
) => ViteNodeResolveId | null | undefined | void | Promise<ViteNodeResolveId | null | undefined | void>

/** A module's `import.meta.hot`. */
export type HotContext = Record<string, any>

/** Makes `import.meta.hot` for the module at a URL, when it is first read. */
export type CreateHotContextFunction = (runner: any, url: string) => HotContext

/** What is known of one module. */
export interface ModuleCache {
  /** Resolves to the exports once it has run. */
  promise?: Promise<any>
  /** What it exports. */
  exports?: any
  /** Whether it has run to its end. */
  evaluated?: boolean
  /** Whether it is being fetched. */
  resolving?: boolean
  /** Its transformed code. */
  code?: string
  /** The source map of that code. */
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
  /** Gives a module's code, or says that it is external. */
  fetchModule: FetchFunction
  /** Without it, ids are passed to `fetchModule` as they are written. */
  resolveId?: ResolveIdFunction
  /** Makes a module's `import.meta.hot`. */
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
