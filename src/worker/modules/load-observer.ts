import type { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import type { SourceModule } from '../../model/module-code.js'
import type { ProbedCode } from '../probes/probed-code.js'

export type WorkingSource = Exclude<SourceModule, { error: unknown }>

/** Evaluates sources in a form that tells which of their parts run. */
export interface Prober {
  evaluate: (module: WorkingSource, evaluate: <T>(code: string) => T) => ModuleFunction
  codeOf: (definition: Definition) => ProbedCode | undefined
  /** The test file is about to get the source. */
  use: (definition: Definition) => void
  /** The text of a function was read. Gives it without what `evaluate` added. */
  text: (text: string) => string
}

/** Hears of all that a worker's loaders do for a test file. */
export interface LoadObserver {
  /** The files and modules that the test file has loaded so far. */
  readonly dependencies: Set<string> | undefined
  source: (environment: string, module: WorkingSource, definition: Definition) => void
  /** A stack trace shows this offset of a source's compiled code. */
  frame: (definition: Definition, offset: number) => void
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

/** Set for good by a worker's first file, if that needs them. */
export const loading: { observer?: LoadObserver; prober?: Prober } = {}

export function quietly<T>(work: () => T): T {
  return loading.observer ? loading.observer.quietly(work) : work()
}
