import type { SerializedError } from './error.js'

/** One distinct specifier among a module's static imports and re-exports. */
export interface ImportEntry {
  specifier: string
  /** The exports that the module names. */
  names: string[]
  /** Whether the module takes the namespace as a whole. */
  whole: boolean
  /** Where the declaration starts in the compiled code. */
  offset: number
  /** What its `with` clause holds. */
  attributes?: Record<string, string>
  /** Whether that clause is written with `assert`. */
  asserts?: true
}

/** An export's name, then its slot among the module's own values, or the import and the name that it passes on. */
export type ExportEntry = [name: string, slot: number] | [name: string, importIndex: number, imported: string | null]

/** A call such as `vi.mock` that is written below the top level of its module. */
export interface NestedHoist {
  method: string
  /** The module that it names, if that is written out. */
  path: string | undefined
  /** Where it starts in the text that was compiled. */
  offset: number
}

/** An ES module as the text of a generator function, with everything needed to link it. */
export interface CompiledModule {
  code: string
  /** Maps `code` back to the text that was compiled; see `evaluator/positions.ts`. */
  anchors: string
  imports: ImportEntry[]
  exports: ExportEntry[]
  /** The imports behind each `export *`. */
  stars: number[]
  /** The slots that functions assign to. */
  reassigned: number[]
  /** Set when code such as `vi.mock` runs before the imports: the imports that it needs all the same. */
  beforeHoisted?: number[]
  /** The hoisted calls that do not stand at the top level, if there are any. */
  nestedHoists?: NestedHoist[]
  /** Specifiers that a factory replaces, so that their modules may never be needed. */
  mocked: string[]
  /** Specifiers that are written out in `import()` and in `vi.importActual`. */
  dynamic: string[]
  topLevelAwait: boolean
  /** Whether it reads `require`, `module`, `exports`, `__filename` or `__dirname`. */
  usesCommonJs: boolean
  /** Set if it is denied those variables. */
  withoutCommonJs?: boolean | undefined
  /** Whether `eval` can assign to its exports. */
  usesEval: boolean
  /** Whether the namespaces that it takes as a whole have the rules of the language. */
  hasStrictNamespaces?: boolean
  /** For a package: whether its top level seems to do nothing but make its own values. */
  looksInert?: boolean
}

/** A module that Vite transformed, as the host hands it to a worker. */
export type SourceModule =
  | {
      id: string
      file: string
      compiled: CompiledModule
      /** The id that each of `compiled.imports` resolved to. */
      targets: string[]
      /** The source map of Vite's plugins, as JSON. */
      map: string | undefined
      /** The file as it was on disk, if it may hold inline snapshots. They are written only over this text. */
      written?: string | undefined
    }
  | { id: string; error: SerializedError }

/** The source map of a module in which no code is from a source. */
export const EMPTY_MAP = '{"version":3,"sources":[],"names":[],"mappings":""}'

/**
 * An id tells who loads a module. `node:` and `file:` ids follow Node's rules, `tutti:` ones are our own,
 * `unresolved:` ones exist only if they are mocked, and any other is a source that Vite transforms.
 */
export const UNRESOLVED = 'unresolved:'
export const OWN = 'tutti:'
export const VITE_CLIENT = `${OWN}vite-client`

export function isSourceId(id: string): boolean {
  return !/^(?:node|file|data|https?|tutti|unresolved):/.test(id)
}

/** An id without the query that plugins read, or a fragment. Folders and names may have a `#` of their own. */
export function withoutQuery(id: string): string {
  const query = id.includes('#') ? id.search(/\?|(?<=\.\w+)#[^/.]*$/) : id.indexOf('?')
  return query < 0 ? id : id.slice(0, query)
}
