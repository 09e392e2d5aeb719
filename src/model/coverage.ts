/** What V8 counted in one script since it was last asked. */
export interface ScriptHits {
  /** The module's id. For a file that Node's rules loaded, its path. */
  id: string
  rules: 'source' | 'package'
  /** The length of the text before a CommonJS file's own. */
  wrapperWidth?: number
  /** Pairs of an offset in the compiled code and the change of the count there. */
  changes: number[]
}

/** Istanbul's counts of one script's statements, functions and branches. */
export interface Counters {
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/** The global that instrumented code keeps its counters in. */
export const COUNTERS_GLOBAL = '__VITEST_COVERAGE__'
