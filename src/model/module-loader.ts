import type { Namespace } from './basic-types.js'

/** What the path given to `vi.mock` leads to. */
export interface MockTarget {
  /** The module's id. A path that resolves to nothing gets an id too, so that it can be mocked. */
  id: string
  /** The id of its file in a `__mocks__` folder, if there is one. */
  manualMock?: string
}

/** Stands between source modules and what they import. Packages never pass through it. */
export interface ModuleInterceptor {
  /** Mocks that are still being located. No import is decided before they are. */
  pending: () => Promise<unknown> | undefined
  /**
   * The exports that stand in for a module, or `undefined` for the module itself. They come in a box,
   * because exports may have a `then`. `importers` gives the modules whose loading led here, nearest first.
   */
  replace: (id: string, importers: () => string[]) => Promise<{ exports: Namespace }> | undefined
}

/** The modules of one test file, as the harness sees them. */
export interface ModuleLoader {
  /** Imports a module by its id or absolute path. With `again`, it is evaluated anew, as setup files are. */
  import: (id: string, options?: { again?: boolean }) => Promise<Namespace>
  /** Imports a module past its own mock. What it imports is still mocked. */
  importOriginal: (id: string) => Promise<Namespace>
  locate: (specifier: string, importer: string) => Promise<MockTarget>
  /** The file of a module that has been loaded. It differs from an id that leads through a link. */
  fileOf: (id: string) => string | undefined
  intercept: (interceptor: ModuleInterceptor) => void
  /** Forgets the evaluated sources, so that the next import evaluates them again. */
  reset: () => void
  /** Resolves once no import is under way. */
  settled: () => Promise<void>
  /** Each version of a source that has been loaded, as it was on disk, if it may hold inline snapshots. */
  textsOf: (file: string) => string[]
  /** Call it before redefining a property of any object: if that is a module's export, its re-exports will follow. */
  willPatch: (target: object, key: PropertyKey) => void
}
