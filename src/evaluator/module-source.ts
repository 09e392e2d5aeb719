import type { Namespace } from '../model/basic-types.js'
import { isThenable } from '../model/kinds.js'
import type { CompiledModule, ImportEntry } from '../model/module-code.js'
import type { ModuleRules } from './compile/compile-module.js'

/** A result that is often at hand. Not waiting for it keeps whole graphs synchronous, as `require` needs them. */
export type Eventually<T> = T | Promise<T>

/** Exports in a box, because a promise would unwrap exports that have a `then`. */
export interface Loaded {
  exports: Namespace
  /** Set for modules that follow Node's rules. */
  external?: { file: string }
}

/** A module that could not be found, transformed or parsed. Its error gets the position of the import. */
export interface Unloadable {
  unloadable: Error
}

/** What compiled code calls `__vi__`. */
export interface ModuleContext {
  readonly live: unknown[]
  /** The module's own namespace. */
  readonly exports: Namespace
  readonly meta: object
  /** For a package: the imports that it takes as a whole, by their index. */
  readonly namespaces: Namespace
  /** For a package that calls `eval`: the scope around it, and a way to put its imports there. */
  readonly scope: object
  reveal: (imports: object) => void
  import: (specifier: unknown, options?: unknown) => Promise<Namespace>
  link: (
    read: (slot: number) => unknown,
    bind: (index: number, exports: Namespace) => void,
    anonymousDefault?: object,
  ) => void
}

export type ModuleFunction = (
  this: unknown,
  context: ModuleContext,
  ...commonJs: unknown[]
) => Generator<void> | AsyncGenerator<void>

/** An ES module that is ready to run, as often as needed. */
export interface ModuleDefinition {
  id: string
  file: string
  rules: ModuleRules
  compiled: CompiledModule
  /** The file as it was on disk, if it may hold inline snapshots. */
  written?: string | undefined
  run: ModuleFunction
  /** The id of one of its static imports. */
  target: (index: number) => string
  /** `file:line:column` in the user's source, for an offset in the compiled code. */
  locate: (offset: number) => string
}

/** What the evaluator needs from the place where it runs. */
export interface ModuleSource {
  resolve: (specifier: string, importer: ModuleDefinition) => Eventually<string>
  /**
   * For a source's static import that led nowhere when the source was fetched. The file may have been written since.
   */
  resolveAgain?: (specifier: string, importer: ModuleDefinition) => Promise<string>
  /** An ES module to evaluate, or the exports of anything else. */
  fetch: (id: string) => Eventually<ModuleDefinition | Loaded | Unloadable>
  /** The same for a module that can be had at once, without running any code, or else the names that it will export. */
  peek?: (id: string) => ModuleDefinition | Loaded | Unloadable | { names: string[] } | undefined
  /** The error, if there is one, for a package's import of `id` with such attributes. */
  refuseImport?: (id: string, written: Pick<ImportEntry, 'attributes' | 'asserts'>) => Error | undefined
  /** The folder of a package that is installed, for the error about an import of it that leads nowhere. */
  findPackage?: (specifier: string, importer: string) => string | undefined
  /** Whether the package of a file says that evaluating it has no side effects. */
  claimsNoEffects?: (file: string) => boolean
  importMeta: (module: ModuleDefinition) => object
  createRequire: (file: string) => unknown
  /** `__filename` and `__dirname`, where they are spelt in another way than `file`. */
  locationOf?: (file: string) => { filename: string; dirname: string }
}

/**
 * Zone.js makes the `then` of every promise return one of its own, so the class tells nothing. No value that the
 * evaluator waits for has a `then`: a module's exports are wrapped.
 */
export function isPending<T>(value: Eventually<T>): value is Promise<T> {
  return isThenable(value)
}

export function andThen<T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> {
  return isPending(value) ? value.then(next) : next(value)
}

/** Tests and packages replace the global. */
export const RealPromise: PromiseConstructor = Promise
