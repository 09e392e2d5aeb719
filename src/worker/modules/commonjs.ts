import Module, { isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { remember } from '../../model/remember.js'
import { type FileVersion, hasStrippedTypes, type PackageFiles, stripTypes } from './package-files.js'
import type { Scripts } from './scripts.js'

type Format = 'commonjs' | 'module' | undefined
/** What Node tells `_compile`. With `typescript` in it, the types are still in the text. */
type CompileFormat = Format | 'typescript' | `${NonNullable<Format>}-typescript`
type Wrapper = (exports: unknown, require: unknown, module: Module, filename: string, dirname: string) => unknown
type Cache = Record<string, Module | undefined>

/** The members of Node's loader that tools have long patched, and that it calls through. */
const Loader = Module as unknown as {
  _cache: Cache
  _pathCache: Record<string, string>
  _extensions: Record<string, (module: Compilable, filename: string) => void>
  _load: (request: string, parent: Module | undefined, isMain: boolean) => unknown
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

export const WRAPPER = '(function (exports, require, module, __filename, __dirname) { '
const { wrap } = Loader
const [WRAPPER_START, WRAPPER_END] = Loader.wrapper

/** Tools such as rewire put code of their own around a module. */
function isWrapperChanged(): boolean {
  return Loader.wrap !== wrap || Loader.wrapper[0] !== WRAPPER_START || Loader.wrapper[1] !== WRAPPER_END
}

const ESM_SYNTAX =
  /^(?:Cannot use import statement|Unexpected token 'export'|Cannot use 'import\.meta'|await is only valid|Identifier '(?:module|exports|require|__filename|__dirname)' has)/

/** What `require` needs from the test file that is running. */
export interface RequireTarget {
  /** The exports that stand behind one of Vitest's names. */
  own: (request: string) => unknown
  requireEsm: (path: string) => unknown
  measure: <T>(path: string, load: () => T) => T
}

export interface CommonJsEvents {
  onBuiltin: (name: string, exports: object) => void
  /** A test file got a module of a library that stays loaded. */
  onResidentModule: (path: string, exports: unknown) => void
}

/**
 * Keeps Node's own loader, so that `require.cache`, `require.extensions` and `Module._load` work as tools expect,
 * but gives it an empty cache for each test file and compiles each module only once.
 */
export class CommonJs {
  /** The modules of the runner and the DOM library, which outlive test files. */
  readonly resident: Cache = Object.create(null)
  /** Folders whose resident modules a test file gets too, because a second copy would not match its window. */
  readonly sharedFolders: string[] = []
  #target: RequireTarget | undefined
  #loading: FileVersion | undefined
  readonly #wrappers = new WeakMap<FileVersion, Wrapper | SyntaxError>()
  readonly #resolved = new Map<string, string>()
  readonly #lookupPaths = new Map<string, string[]>()

  constructor(
    private readonly files: PackageFiles,
    private readonly scripts: Scripts,
    private readonly events: CommonJsEvents,
  ) {
    const {
      _load: load,
      _resolveFilename: resolveFilename,
      _nodeModulePaths: lookupPaths,
      prototype: { _compile: compile },
    } = Loader
    const run = this.#run.bind(this)
    Loader._cache = this.resident
    Loader._load = (request, parent, isMain) => {
      const exports = this.#target?.own(request) ?? load.call(Loader, request, parent, isMain)
      if (isBuiltin(request)) events.onBuiltin(request.replace(/^node:/, ''), exports as object)
      return exports
    }
    Loader._resolveFilename = (request, parent, isMain, options) =>
      this.#share(
        this.#resolve(request, parent, options, () => resolveFilename.call(Loader, request, parent, isMain, options)),
      )
    Loader._nodeModulePaths = folder => [...remember(this.#lookupPaths, folder, () => lookupPaths.call(Loader, folder))]
    Loader._extensions['.js'] = (module, filename) => {
      this.#loading = files.current(filename)
      const format = this.formatOf(filename)
      const typedFormat: CompileFormat = format ? `${format}-typescript` : 'typescript'
      // Hooks that wrap `_compile` expect the file as it is written, types and all.
      module._compile(this.#loading.text, filename, hasStrippedTypes(filename) ? typedFormat : format)
    }
    Loader.prototype._compile = function (content, filename, format) {
      return run(this, content, filename, format, code => compile.call(this, code, filename, 'module'))
    }
  }

  /** Starts an empty registry. */
  enter(target: RequireTarget): void {
    if (isWrapperChanged()) Object.assign(Loader, { wrap, wrapper: [WRAPPER_START, WRAPPER_END] })
    this.#target = target
    Loader._cache = Object.create(null)
    Loader._pathCache = Object.create(null)
  }

  leave(): void {
    this.#target = undefined
    Loader._cache = this.resident
  }

  forgetResolutions(): void {
    this.#resolved.clear()
  }

  /** Loads for good whatever is required until the returned function is called. */
  becomeResident(): () => void {
    const [target, cache] = [this.#target, Loader._cache]
    this.leave()
    return () => {
      this.#target = target
      Loader._cache = cache
    }
  }

  #asResident<T>(load: () => T): T {
    const end = this.becomeResident()
    try {
      return load()
    } finally {
      end()
    }
  }

  /** Requires a file as an `import` of it would. */
  load(path: string): unknown {
    return Loader._load(path, undefined, false)
  }

  formatOf(path: string): Format {
    const type = /\.c[jt]s$/.test(path)
      ? 'commonjs'
      : /\.m[jt]s$/.test(path)
        ? 'module'
        : this.files.packageType(dirname(path))
    return type === 'commonjs' || (type === 'module' && (/\.m?js$/.test(path) || hasStrippedTypes(path)))
      ? type
      : undefined
  }

  /** Whether a file without a declared format is written as an ES module. */
  looksLikeEsm(version: FileVersion): boolean {
    const wrapper = this.#compile(version.javaScript, version.path, version)
    return wrapper instanceof SyntaxError && ESM_SYNTAX.test(wrapper.message)
  }

  // Installed packages do not change what their own imports mean, so those answers are kept.
  #resolve(request: string, parent: Module | undefined, options: unknown, ask: () => string): string {
    if (options || !parent?.path?.includes('node_modules') || !parent.filename?.startsWith(parent.path)) return ask()
    const key = `${parent.path}\0${request}`
    const path = this.#resolved.get(key) ?? ask()
    this.#resolved.set(key, path)
    return path
  }

  #share(path: string): string {
    const resident = this.#target && this.resident[path]
    if (resident && !Loader._cache[path] && this.sharedFolders.some(folder => path.startsWith(folder))) {
      Loader._cache[path] = resident
      this.events.onResidentModule(path, resident.exports)
    }
    return path
  }

  #run(
    module: Module,
    content: string,
    filename: string,
    given: CompileFormat,
    requireNatively: (code: string) => unknown,
  ): unknown {
    const version = this.#loading?.path === filename && this.#loading.text === content ? this.#loading : undefined
    const code = version?.javaScript ?? (given?.endsWith('typescript') ? stripTypes(content) : content)
    const format = given?.replace(/-?typescript$/, '')
    const wrapper = format === 'module' ? undefined : this.#compile(code, filename, version)
    if (wrapper instanceof SyntaxError && (format || !ESM_SYNTAX.test(wrapper.message))) throw wrapper
    if (typeof wrapper !== 'function')
      return this.#target ? this.#runEsm(module, filename, version ? undefined : code) : requireNatively(code)
    const require = this.#createRequire(module)
    const evaluate = (): unknown =>
      wrapper.call(module.exports, module.exports, require, module, filename, dirname(filename))
    return this.#target ? this.#target.measure(filename, evaluate) : evaluate()
  }

  #runEsm(module: Module, filename: string, rewritten: string | undefined): void {
    const load = (): unknown => this.#target!.requireEsm(filename)
    module.exports = rewritten === undefined ? load() : this.files.asRewritten(filename, rewritten, load)
  }

  #compile(content: string, filename: string, version: FileVersion | undefined): Wrapper | SyntaxError {
    if (isWrapperChanged()) return this.scripts.evaluate<Wrapper>(Loader.wrap(content), { filename })
    let wrapper = version && this.#wrappers.get(version)
    try {
      wrapper ??= this.scripts.evaluate<Wrapper>(
        `${WRAPPER}${content.startsWith('#!') ? `//${content.slice(2)}` : content}\n})`,
        { filename, wrapperWidth: WRAPPER.length, stamp: version?.stamp },
      )
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
      // Node puts the position above the message.
      error.stack = `SyntaxError: ${error.message}\n    at ${error.stack?.split('\n', 1)[0]}:1`
      wrapper = error
    }
    if (version) this.#wrappers.set(version, wrapper)
    return wrapper
  }

  #createRequire(module: Module): unknown {
    const require = this.#target
      ? (request: string): unknown => module.require(request)
      : // A resident library may require more of itself while a test runs.
        (request: string): unknown => this.#asResident(() => module.require(request))
    const resolve = (request: string, options?: unknown): string =>
      Loader._resolveFilename(request, module, false, options)
    resolve.paths = (request: string): string[] | null => Loader._resolveLookupPaths(request, module)
    return Object.assign(require, { resolve, main: undefined, extensions: Loader._extensions, cache: Loader._cache })
  }
}
