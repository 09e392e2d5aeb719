import type { DevEnvironment, Plugin, ResolvedConfig } from 'vite'
import type { FileInput } from '../../model/inputs.js'

/** Something that goes into a plugin's output cannot be recorded. The message says what. */
export class NotCacheable extends Error {}

export function attempt<T>(work: () => T): T | NotCacheable {
  try {
    return work()
  } catch (error) {
    if (error instanceof NotCacheable) return error
    throw error
  }
}

/** One call of a package's function that makes plugins. */
export interface PluginUse {
  plugins: Plugin[]
  /** Its first argument. */
  options: Record<string, unknown>
  config: ResolvedConfig
}

/** A module on its way to the plugins. */
export interface Subject {
  environment: DevEnvironment
  id: string
  source: string
}

/** What else a plugin's output for one module depends on. */
export interface ModuleStudy {
  /** What is known beforehand. */
  key?: string
  /** Called once the plugins have run. Gives the files that were read, and the reason, if any, not to store `code`. */
  finish?: (code: string) => { read?: FileInput[]; obstacle?: string | undefined }
  /** Called last, also if the plugins have not run. */
  end?: () => void
}

/** What a plugin's output depends on, beyond its package and its options. */
export interface PluginStudy {
  /** Plain data. */
  facts?: unknown
  /** The folders of further packages whose code it runs. */
  packages?: string[]
  /** Why its options, or a config of its own, put it in doubt. A user may vouch for those. */
  doubt?: string | undefined
  begin?: (subject: Subject) => ModuleStudy
  /** Takes a step ahead of its turn, to learn the key of a whole module. A single step needs none of that. */
  runAhead?: (subject: Subject) => Promise<ModuleStudy>
}

/** What was learnt from reading a plugin's package. Its functions may throw `NotCacheable`. */
export interface PluginRule {
  /** The major versions that were read. */
  versions: number[]
  /** The export that makes the plugins, and the member of it if it is an object. */
  factory: [name: string, member?: string]
  /** The specifiers that its `resolveId` may answer, where the hook has no filter. */
  resolves?: RegExp
  /** The options that `study` accounts for in its own way. */
  ownOptions?: string[]
  /** The names of the plugins whose `transform` may be skipped by itself, if not all. */
  steps?: RegExp
  /** The package, found from the working folder, whose plugins it passes on among its own, and how their names begin. */
  passesOn?: [name: string, prefix: string]
  /** Whether its options name Babel's plugins. */
  usesBabel?: boolean
  study?: (use: PluginUse) => PluginStudy
}
