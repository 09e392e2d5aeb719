import { createRequire, isBuiltin, type Module } from 'node:module'
import { dirname } from 'node:path'
import { remember } from '../../model/remember.js'
import { MISSING } from '../../system/file-stamp.js'
import { resolveAsNew } from '../changed-packages.js'
import {
  CommonJsLoader,
  type CompileFormat,
  type Format,
  type ModuleCache,
  type Script,
} from '../node-internals/commonjs-loader.js'
import { loading, quietly } from './load-observer.js'
import type { NodeLookups } from './node-lookups.js'
import { type FileVersion, hasStrippedTypes, type PackageFiles, stripTypes } from './package-files.js'
import { hasPreloads } from './preloads.js'
import type { Scripts } from './scripts.js'

type Wrapper = (exports: unknown, require: unknown, module: Module, filename: string, dirname: string) => unknown

export const WRAPPER = '(function (exports, require, module, __filename, __dirname) { '

const ESM_SYNTAX_ERRORS = [
  /^Cannot use (?:import statement|'import\.meta')/,
  /^Unexpected token 'export'/,
  /^await is only valid/,
  /^Identifier '(?:module|exports|require|__filename|__dirname)' has/,
]

const isEsmSyntax = ({ message }: SyntaxError): boolean => ESM_SYNTAX_ERRORS.some(pattern => pattern.test(message))

/** What `require` needs from the test file that is running. */
export interface RequireTarget {
  /** The exports that stand behind one of Vitest's names. */
  own: (request: string) => unknown
  requireEsm: (path: string, natively: () => unknown) => unknown
  measure: <T>(path: string, load: () => T) => T
}

export interface CommonJsEvents {
  onBuiltin: (name: string, exports: object) => void
  /** A test file got a module of a library that stays loaded. */
  onResidentModule: (path: string, exports: unknown) => void
  /** What a test file loaded cannot be loaded anew for the next. */
  onLastingModule: (reason: string) => void
  /** Whether a test file has registered hooks with Node's loader. */
  hasLoaderHooks: () => boolean
}

/**
 * Keeps Node's own loader, so that `require.cache`, `require.extensions` and `Module._load` work as tools expect,
 * but gives it an empty cache for each test file and compiles each module only once.
 */
export class CommonJs {
  /** The modules of the runner and the DOM library, which outlive test files. */
  readonly resident: ModuleCache = Object.create(null)
  /** Folders whose resident modules a test file gets too, because a second copy would not match its window. */
  readonly sharedFolders: string[] = []
  /** Without it, Node loads CommonJS by itself, and the worker serves one test file. */
  readonly #loader: CommonJsLoader | undefined
  #target: RequireTarget | undefined
  #loading: FileVersion | undefined
  readonly #wrappers = new WeakMap<FileVersion, Wrapper | SyntaxError>()
  readonly #resolved = new Map<string, string>()
  readonly #lookupPaths = new Map<string, string[]>()

  constructor(
    private readonly files: PackageFiles,
    private readonly lookups: NodeLookups,
    private readonly scripts: Scripts,
    private readonly events: CommonJsEvents,
  ) {
    this.#loader = CommonJsLoader.takeOver({
      load: (request, parent, next) => this.#load(request, parent, next),
      resolve: (request, parent, options, next) => this.#share(this.#observe(request, parent, options, next)),
      lookupPaths: (folder, next) => [...remember(this.#lookupPaths, folder, next)],
      readScript: (module, filename, next) => this.#readScript(module, filename, next),
      compile: (script, next) => this.#run(script, next),
    })
    this.#useCache(this.resident)
    if (this.#loader && !this.#loader.hasForeignCompiler) return
    const cause = this.#loader ? 'has been given another compiler' : 'does not work as Tutti knows it'
    process.emitWarning(`Node's CommonJS loader ${cause}, so test files that use it get a new worker each.`, 'Tutti')
  }

  /** Starts an empty registry. */
  enter(target: RequireTarget): void {
    if (!this.#loader) this.events.onLastingModule("Node's CommonJS loader cannot be reset")
    if (!this.#loader) loading.observer?.opaque("Node's CommonJS loader does not tell what it loads")
    this.#loader?.reset()
    this.#target = target
    this.#useCache(Object.create(null))
  }

  leave(): void {
    this.#target = undefined
    this.#useCache(this.resident)
  }

  forgetResolutions(): void {
    this.#resolved.clear()
  }

  /** Loads for good whatever is required until the returned function is called. */
  becomeResident(): () => void {
    const [target, cache] = [this.#target, this.#loader?.cache]
    this.leave()
    return () => {
      this.#target = target
      this.#useCache(cache!)
    }
  }

  /** Requires a file as an `import` of it would. */
  load(path: string): unknown {
    return this.#loader ? this.#loader.load(path) : createRequire(import.meta.url)(path)
  }

  formatOf(path: string): Format {
    if (/\.c[jt]s$/.test(path)) return 'commonjs'
    const type = /\.m[jt]s$/.test(path) ? 'module' : this.files.packageType(dirname(path))
    if (type === 'commonjs') return type
    return type === 'module' && (/\.m?js$/.test(path) || hasStrippedTypes(path)) ? type : undefined
  }

  /** Whether a file without a declared format is written as an ES module. */
  looksLikeEsm(version: FileVersion): boolean {
    const wrapper = this.#compile(version.javaScript, version.path, version)
    return wrapper instanceof SyntaxError && isEsmSyntax(wrapper)
  }

  #useCache(cache: ModuleCache): void {
    if (this.#loader) this.#loader.cache = cache
  }

  #load(request: string, parent: Module | undefined, next: () => unknown): unknown {
    // Node may answer from a cache of its own, without resolving.
    if (this.#target && parent?.filename) loading.observer?.request(request, dirname(parent.filename))
    const exports = this.#target?.own(request) ?? next()
    if (isBuiltin(request)) this.events.onBuiltin(request.replace(/^node:/, ''), exports as object)
    return exports
  }

  #observe(request: string, parent: Module | undefined, options: unknown, ask: () => string): string {
    const observer = this.#target && loading.observer
    const paths = (options as { paths?: unknown } | undefined)?.paths
    if (observer && parent?.filename)
      for (const folder of Array.isArray(paths) ? paths : [dirname(parent.filename)]) observer.request(request, folder)
    const path = this.#resolve(request, parent, options, loading.observer ? () => quietly(ask) : ask)
    observer?.module(path)
    return path
  }

  // Installed packages do not change what their own imports mean, so those answers are kept.
  #resolve(request: string, parent: Module | undefined, options: unknown, ask: () => string): string {
    const filename = parent?.filename
    if (!filename) return ask()
    const isLasting = !options && parent.path?.includes('node_modules') && filename.startsWith(parent.path)
    const askAsNew = (): string => resolveAsNew(['require', request, filename, options], ask)
    const path = isLasting
      ? remember(this.#resolved, `${parent.path}\0${request}`, () => this.#lookUp(request, filename, options, ask))
      : this.#lookUp(request, filename, options, askAsNew)
    this.lookups.noteLoaded(path)
    return path
  }

  #lookUp(request: string, parent: string, options: unknown, ask: () => string): string {
    const paths = (options as { paths?: unknown } | undefined)?.paths
    const folders: unknown[] = Array.isArray(paths) ? paths : [dirname(parent)]
    if (typeof request !== 'string' || isBuiltin(request)) return ask()
    const ends = folders.flatMap(folder => (typeof folder === 'string' ? this.lookups.begin(request, folder) : []))
    let found: string | undefined
    try {
      return (found = ask())
    } finally {
      for (const end of ends) end(found)
    }
  }

  /** Lets a test file have a module that is loaded already, where a second copy would not do. */
  #share(path: string): string {
    const { cache, preloaded } = this.#loader!
    if (cache[path]) return path
    const resident = this.#target && this.resident[path]
    if (hasPreloads && preloaded[path]) {
      cache[path] = preloaded[path]
      if (this.#target) this.events.onLastingModule('it required a module that was preloaded')
    } else if (resident && this.sharedFolders.some(folder => path.startsWith(folder))) {
      cache[path] = resident
      this.events.onResidentModule(path, resident.exports)
    }
    return path
  }

  /** Node would read the file again for each test file. It has to where a hook may want to see that. */
  #readScript(module: Module, filename: string, readAsNode: () => void): void {
    this.#loading = this.files.current(filename)
    // This also notes the package.json, which Node would not read again if it changed.
    const declared = this.formatOf(filename)
    if (hasPreloads || this.events.hasLoaderHooks()) return readAsNode()
    const typed: CompileFormat = declared ? `${declared}-typescript` : 'typescript'
    // Hooks that wrap the compiler expect the file as it is written, types and all.
    const format = hasStrippedTypes(filename) ? typed : declared
    this.#loader!.compile({ module, content: this.#loading.text, filename, format })
  }

  /** The file that is being loaded, unless a hook has changed its text. */
  #versionOf({ filename, content }: Script): FileVersion | undefined {
    const version = this.#loading
    return version?.path === filename && version.stamp !== MISSING && version.text === content ? version : undefined
  }

  #run(script: Script, runAsNode: (content: string, format: CompileFormat) => unknown): unknown {
    const { module, content, filename } = script
    if (this.#loader!.hasForeignCompiler && script.format !== 'module') {
      if (this.#target) this.events.onLastingModule('a preloaded tool compiled a module for it')
      return runAsNode(content, script.format)
    }
    const version = this.#versionOf(script)
    const code = version?.javaScript ?? (script.format?.endsWith('typescript') ? stripTypes(content) : content)
    const format = script.format?.replace(/-?typescript$/, '')
    const wrapper = format === 'module' ? undefined : this.#compile(code, filename, version)
    if (wrapper instanceof SyntaxError && (format || !isEsmSyntax(wrapper))) throw wrapper
    if (typeof wrapper !== 'function')
      return this.#runEsm(script, version ? undefined : code, () => runAsNode(code, 'module'))
    const require = this.#createRequire(module)
    const evaluate = (): unknown =>
      wrapper.call(module.exports, module.exports, require, module, filename, dirname(filename))
    return this.#target ? this.#target.measure(filename, evaluate) : evaluate()
  }

  #runEsm({ module, filename }: Script, rewritten: string | undefined, runAsNode: () => unknown): void {
    if (!this.#target) return void runAsNode()
    const natively = (): unknown => {
      runAsNode()
      return module.exports
    }
    const load = (): unknown => this.#target!.requireEsm(filename, natively)
    module.exports = rewritten === undefined ? load() : this.files.asRewritten(filename, rewritten, load)
  }

  #compile(content: string, filename: string, version: FileVersion | undefined): Wrapper | SyntaxError {
    if (this.#loader?.hasForeignWrapper) return this.scripts.evaluate<Wrapper>(this.#loader.wrap(content), { filename })
    const compile = (): Wrapper | SyntaxError => this.#compileWrapped(content, filename, version?.stamp)
    return version ? remember(this.#wrappers, version, compile) : compile()
  }

  #compileWrapped(content: string, filename: string, stamp: string | undefined): Wrapper | SyntaxError {
    const body = content.startsWith('#!') ? `//${content.slice(2)}` : content
    try {
      return this.scripts.evaluate<Wrapper>(`${WRAPPER}${body}\n})`, { filename, wrapperWidth: WRAPPER.length, stamp })
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
      // Node puts the position above the message.
      error.stack = `SyntaxError: ${error.message}\n    at ${error.stack?.split('\n', 1)[0]}:1`
      return error
    }
  }

  #createRequire(module: Module): unknown {
    if (this.#target) return this.#loader!.asRequire(module, request => module.require(request))
    // A resident library may require more of itself while a test runs.
    return this.#loader!.asRequire(module, request => {
      const end = this.becomeResident()
      try {
        return module.require(request)
      } finally {
        end()
      }
    })
  }
}
