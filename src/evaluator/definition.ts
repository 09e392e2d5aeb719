import type { SerializedError } from '../model/error.js'
import type { CompiledModule } from '../model/module-code.js'
import type { ModuleRules } from './compile/compile-module.js'
import type { ModuleDefinition, ModuleFunction, Unloadable } from './module-source.js'
import { Positions } from './positions.js'

export interface DefinitionParts {
  id: string
  file: string
  rules: ModuleRules
  compiled: CompiledModule
  /** The source map from the compiler's input to what the user wrote, as JSON. */
  map?: string | undefined
  written?: string | undefined
  run: ModuleFunction
  target: (index: number) => string
}

/** A module definition that works out its positions when an error first needs them. */
export class Definition implements ModuleDefinition {
  readonly id: string
  readonly file: string
  readonly rules: ModuleRules
  readonly compiled: CompiledModule
  readonly written: string | undefined
  readonly run: ModuleFunction
  readonly target: (index: number) => string
  readonly #map: string | undefined
  #positions: Positions | undefined

  constructor(parts: DefinitionParts) {
    this.id = parts.id
    this.file = parts.file
    this.rules = parts.rules
    this.compiled = parts.compiled
    this.written = parts.written
    this.run = parts.run
    this.target = parts.target
    this.#map = parts.map
  }

  get positions(): Positions {
    return (this.#positions ??= new Positions(this.file, this.compiled, this.#map))
  }

  locate(offset: number): string {
    const { file, line, column } = this.positions.originalAt(offset)
    return `${file}:${line}:${column + 1}`
  }
}

/** Brings back to life the error of a module that could not be transformed. */
export function unloadable(data: SerializedError): Unloadable {
  const Kind = data.name === 'SyntaxError' ? SyntaxError : Error
  return { unloadable: Object.assign(new Kind(data.message), data) }
}
