import type { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import type { SourceModule } from '../../model/module-code.js'

export type WorkingSource = Exclude<SourceModule, { error: unknown }>

/** Hears of all that a worker's loaders do for a test file. */
export interface LoadObserver {
  /** Evaluates a source's code in a form that tells which of its functions run. */
  evaluate: (module: WorkingSource, evaluate: <T>(code: string) => T) => ModuleFunction
  source: (environment: string, definition: Definition) => void
  /** A stack trace shows this place. Gives the column that it has in the module's compiled code. */
  frame: (definition: Definition, line: number, column: number) => number
  /** The text of a function was read. Gives it without what `evaluate` added. */
  text: (text: string) => string
  /** Takes what `evaluate` added out of V8's counts. */
  counts: (definition: Definition, changes: number[]) => number[]
  /** Node's rules are about to resolve a request from a folder. */
  request: (specifier: string, folder: string) => void
  /** Such a request led to no file. */
  missed: (specifier: string, folder: string) => void
  /** Node's rules led to a file. */
  module: (path: string, stamp?: string) => void
  /** The worker itself reads a file for the test. */
  read: (path: string) => void
  builtin: (name: string, exports: object) => void
  /** A library that stays loaded is about to be used. `load` is given the first time. */
  library: (entry: string, load?: () => Promise<void>) => Promise<void>
  opaque: (reason: string) => void
  /** For work of the worker's own, or work whose inputs have been told already. */
  quietly: <T>(work: () => T) => T
}

/** Set for good by the first file that is traced in this worker. */
export const loading: { observer?: LoadObserver } = {}

export function quietly<T>(work: () => T): T {
  return loading.observer ? loading.observer.quietly(work) : work()
}
