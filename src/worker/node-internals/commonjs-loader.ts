import Module, { createRequire } from 'node:module'
import { join } from 'node:path'
import { rootDir } from '../../system/package-paths.js'

export type Format = 'commonjs' | 'module' | undefined
/** What Node tells a module's compiler. With `typescript` in it, the types are still in the text. */
export type CompileFormat = Format | 'typescript' | `${NonNullable<Format>}-typescript`
export type ModuleCache = Record<string, Module | undefined>

/** The members of Node's loader that tools have long patched, and that it calls through. */
const Loader = Module as unknown as {
  _cache: ModuleCache
  _pathCache: Record<string, string>
  _extensions: Record<string, (module: Module, filename: string) => void>
  _load: (request: string, parent: Module | undefined, ...rest: unknown[]) => unknown
  _resolveFilename: (request: string, parent: Module | undefined, isMain?: boolean, options?: unknown) => string
  _resolveLookupPaths: (request: string, parent: Module) => string[] | null
  _nodeModulePaths: (folder: string) => string[]
  wrapper: string[]
  wrap: (content: string) => string
  prototype: Compilable
}

interface Compilable extends Module {
  _compile: (content: string, filename: string, format?: CompileFormat) => unknown
}

/** The steps of `require`. In each, `next` does what was there before: Node's own step, or that of a preloaded tool. */
export interface RequireSteps {
  load: (request: string, parent: Module | undefined, next: () => unknown) => unknown
  resolve: (request: string, parent: Module | undefined, options: unknown, next: () => string) => string
  lookupPaths: (folder: string, next: () => string[]) => string[]
  readScript: (module: Module, filename: string, next: () => void) => void
  compile: (script: Script, next: (content: string, format: CompileFormat) => unknown) => unknown
}

/** A module's text, on its way to be run. */
export interface Script {
  module: Module
  content: string
  filename: string
  format: CompileFormat
}

/** Node's CommonJS loader, with the steps of `require` in our hands. */
export class CommonJsLoader {
  /** What `--require` and `--import` loaded before the worker started. */
  readonly preloaded: ModuleCache = Loader._cache
  /** Whether a preloaded tool has put a compiler of its own in place of Node's. */
  readonly hasForeignCompiler: boolean = !String(Loader.prototype._compile).includes('wrapSafe(')
  readonly #wrap = Loader.wrap
  readonly #wrapper = [...Loader.wrapper]

  /** Gives `undefined`, and changes nothing, if this Node's loader does not work as we know it. */
  static takeOver(steps: RequireSteps): CommonJsLoader | undefined {
    if (!callsThroughItsMembers()) return undefined
    const loader = new CommonJsLoader()
    install(steps)
    return loader
  }

  get cache(): ModuleCache {
    return Loader._cache
  }

  set cache(cache: ModuleCache) {
    Loader._cache = cache
  }

  /** Tools such as rewire put code of their own around a module. */
  get hasForeignWrapper(): boolean {
    return (
      Loader.wrap !== this.#wrap || Loader.wrapper[0] !== this.#wrapper[0] || Loader.wrapper[1] !== this.#wrapper[1]
    )
  }

  wrap(content: string): string {
    return Loader.wrap(content)
  }

  /** Forgets the paths that Node has found, and a wrapper that a test file left. */
  reset(): void {
    if (this.hasForeignWrapper) Object.assign(Loader, { wrap: this.#wrap, wrapper: [...this.#wrapper] })
    Loader._pathCache = Object.create(null)
  }

  /** Requires a file as an `import` of it would. */
  load(path: string): unknown {
    return Loader._load(path, undefined, false)
  }

  /** Hands a module its text, through any hook that a tool has put on it. */
  compile({ module, content, filename, format }: Script): void {
    ;(module as Compilable)._compile(content, filename, format)
  }

  /** Gives a function the members of a module's `require`. */
  asRequire(module: Module, require: (request: string) => unknown): unknown {
    const resolve = (request: string, options?: unknown): string =>
      Loader._resolveFilename(request, module, false, options)
    resolve.paths = (request: string): string[] | null => Loader._resolveLookupPaths(request, module)
    return Object.assign(require, { resolve, main: undefined, extensions: Loader._extensions, cache: Loader._cache })
  }
}

/** Returns a function that takes the steps out again. */
function install(steps: RequireSteps): () => void {
  const { _load: load, _resolveFilename: resolve, _nodeModulePaths: lookupPaths } = Loader
  const readScript = Loader._extensions['.js']
  const { _compile: compile } = Loader.prototype
  Loader._load = (request, parent, ...rest) =>
    steps.load(request, parent, () => load.call(Loader, request, parent, ...rest))
  Loader._resolveFilename = (request, parent, isMain, options) =>
    steps.resolve(request, parent, options, () => resolve.call(Loader, request, parent, isMain, options))
  Loader._nodeModulePaths = folder => steps.lookupPaths(folder, () => lookupPaths.call(Loader, folder))
  Loader._extensions['.js'] = (module, filename) =>
    steps.readScript(module, filename, () => readScript.call(Loader._extensions, module, filename))
  Loader.prototype._compile = function (content, filename, format) {
    const script = { module: this, content, filename, format }
    return steps.compile(script, (code, as) => compile.call(this, code, filename, as))
  }
  return () => {
    Object.assign(Loader, { _load: load, _resolveFilename: resolve, _nodeModulePaths: lookupPaths })
    Loader._extensions['.js'] = readScript
    Loader.prototype._compile = compile
  }
}

/** Requires a file of ours, without running it, to see that Node takes our steps and uses our cache. */
function callsThroughItsMembers(): boolean {
  const taken = new Set<keyof RequireSteps>()
  const take = <T>(step: keyof RequireSteps, next: () => T): T => {
    taken.add(step)
    return next()
  }
  const cache = Loader._cache
  let uninstall: (() => void) | undefined
  try {
    if (!Loader._pathCache || !Loader._resolveLookupPaths || !Array.isArray(Loader.wrapper)) return false
    const require = createRequire(import.meta.url)
    uninstall = install({
      load: (_request, _parent, next) => take('load', next),
      resolve: (_request, _parent, _options, next) => take('resolve', next),
      lookupPaths: (_folder, next) => next(),
      readScript: (_module, _filename, next) => next(),
      compile: ({ filename, content, format }, next) =>
        filename.endsWith('index.cjs') ? take('compile', () => undefined) : next(content, format),
    })
    const given = (Loader._cache = Object.create(cache) as ModuleCache)
    require(join(rootDir, 'index.cjs'))
    const loaded = Object.keys(given)
    // A preloaded hook may have loaded modules of its own meanwhile.
    for (const path of loaded) if (!path.endsWith('index.cjs')) cache[path] = given[path]
    return taken.size === 3 && loaded.length > 0
  } catch {
    return false
  } finally {
    uninstall?.()
    Reflect.set(Loader, '_cache', cache)
  }
}
