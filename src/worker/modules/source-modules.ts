import { Definition, unloadable } from '../../evaluator/definition.js'
import { type Eventually, type ModuleFunction, type Unloadable } from '../../evaluator/module-source.js'
import { Positions } from '../../evaluator/positions.js'
import type { SourceInputs } from '../../model/inputs.js'
import type { SourceModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { HostCalls, ModuleDelivery } from '../../model/worker-protocol.js'
import { isBeingDebugged } from '../debugging.js'
import { DiskCheck } from './disk-check.js'
import { loading, type WorkingSource } from './load-observer.js'
import { mapComment } from './map-comment.js'
import type { Scripts } from './scripts.js'

interface Held {
  module: SourceModule
  definition?: Definition
}

/** The transformed sources of one project in one Vite environment, as far as this worker has needed them. */
export class SourceModules {
  /** By the name that stack frames show. */
  readonly definitions: Map<string, Definition> = new Map()
  readonly #held = new Map<string, Held>()
  /** Those that the host has delivered in this run. */
  readonly #inputs = new Map<string, SourceInputs | undefined>()
  readonly #check = new DiskCheck()
  readonly #fetching = new Map<string, Promise<void>>()

  constructor(
    readonly environment: string,
    private readonly host: HostCalls,
    private readonly scripts: Scripts,
  ) {}

  startRun(): void {
    this.#inputs.clear()
  }

  /** Call it for each import that is not part of another. */
  startImport(): void {
    this.#check.startImport()
  }

  accept({ sources }: ModuleDelivery): void {
    for (const { id, module, inputs } of sources) {
      if (module) this.#held.set(id, { module })
      this.#inputs.set(id, inputs)
    }
    this.#check.startImport()
  }

  fetch(id: string): Eventually<Definition | Unloadable> {
    const inputs = this.#inputs.get(id)
    if (inputs && this.#check.isCurrent(inputs)) return this.#define(id)
    return remember(this.#fetching, id, () => this.#askHost(id)).then(() => this.#define(id))
  }

  #askHost(id: string): Promise<void> {
    const accepted = this.host.fetch(this.environment, id).then(delivery => this.accept(delivery))
    return accepted.finally(() => this.#fetching.delete(id))
  }

  #define(id: string): Definition | Unloadable {
    const held = this.#held.get(id)!
    if ('error' in held.module) {
      loading.observer?.opaque(`it imported ${id}, which does not compile`)
      return unloadable(held.module.error)
    }
    held.definition ??= this.#evaluate(held.module)
    loading.prober?.use(held.definition)
    loading.observer?.source(this.environment, held.module, held.definition)
    return held.definition
  }

  #evaluate(module: WorkingSource): Definition {
    const { id, file, compiled, targets, map, written } = module
    const filename = id.replace('\0', '')
    const debuggerMap = isBeingDebugged() ? mapComment(new Positions(file, compiled, map)) : ''
    const evaluate = <T>(code: string): T => this.scripts.evaluate<T>(code + debuggerMap, { filename })
    const run = loading.prober?.evaluate(module, evaluate) ?? evaluate<ModuleFunction>(compiled.code)
    const target = (index: number): string => targets[index]
    const definition = new Definition({ id, file, rules: 'source', compiled, map, written, run, target })
    this.definitions.set(filename, definition)
    return definition
  }
}
