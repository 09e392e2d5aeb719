import type { ImportDuration } from './events.js'

/** An import, and what it cost in all the modules that were asked about. */
export interface UntrackedModuleDefinitionDiagnostic extends ImportDuration {
  /** The imported module as it was named. */
  url: string
  /** Its path. */
  resolvedId: string
  /** The same path. */
  resolvedUrl: string
}

/** A place in a source. */
export interface ModuleDefinitionLocation {
  /** The line, from 1. */
  line: number
  /** The column, from 0. */
  column: number
}

/** An import with the place of its specifier. */
export interface ModuleDefinitionDiagnostic extends Pick<
  UntrackedModuleDefinitionDiagnostic,
  'resolvedId' | 'resolvedUrl'
> {
  /** The specifier as it was written. */
  rawUrl: string
  /** Where the specifier starts. */
  start: ModuleDefinitionLocation
  /** Where it ends. */
  end: ModuleDefinitionLocation
  /** The offset of `start`. */
  startIndex: number
  /** The offset of `end`. */
  endIndex: number
}

/** An import with its place and its cost. */
export interface ModuleDefinitionDurationsDiagnostic extends ModuleDefinitionDiagnostic, ImportDuration {}

/** The imports of one source, without their cost. */
export interface SourceModuleLocations {
  /** Its static imports. */
  modules: ModuleDefinitionDiagnostic[]
  /** The others. */
  untracked: ModuleDefinitionDiagnostic[]
}

/** What the imports of one source cost. */
export interface SourceModuleDiagnostic {
  /** Its static imports. */
  modules: ModuleDefinitionDurationsDiagnostic[]
  /** What it loaded in other ways. */
  untrackedModules: UntrackedModuleDefinitionDiagnostic[]
}
