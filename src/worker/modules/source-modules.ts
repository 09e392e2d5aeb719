import { Definition, unloadable } from '../../evaluator/definition.js'
import { type Eventually, type ModuleFunction, type Unloadable } from '../../evaluator/module-source.js'
import { Positions } from '../../evaluator/positions.js'
import type { SourceModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { HostCalls, ModuleDelivery } from '../../model/worker-protocol.js'
import { isBeingDebugged } from '../debugging.js'
import type { Scripts } from './scripts.js'

const { Buffer } = globalThis
const { stringify } = JSON

interface Held {
  module: SourceModule
  definition?: Definition
}

/** The transformed sources of one project in one Vite environment, as far as this worker has needed them. */
export class SourceModules {
  /** By the name that stack frames show. */
  readonly definitions: Map<string, Definition> = new Map()
  readonly #held = new Map<string, Held>()
  /** The ids that the host has vouched for in this run. */
  readonly #current = new Set<string>()
  readonly #fetching = new Map<string, Promise<void>>()

  constructor(
    readonly environment: string,
    private readonly host: HostCalls,
    private readonly scripts: Scripts,
  ) {}

  startRun(): void {
    this.#current.clear()
  }

  accept({ modules, confirmed }: ModuleDelivery): void {
    for (const module of modules) this.#held.set(module.id, { module })
    for (const { id } of modules) this.#current.add(id)
    for (const id of confirmed) this.#current.add(id)
  }

  fetch(id: string): Eventually<Definition | Unloadable> {
    if (this.#current.has(id)) return this.#define(id)
    return remember(this.#fetching, id, () => this.#askHost(id)).then(() => this.#define(id))
  }

  #askHost(id: string): Promise<void> {
    const accepted = this.host.fetch(this.environment, id).then(delivery => this.accept(delivery))
    return accepted.finally(() => this.#fetching.delete(id))
  }

  #define(id: string): Definition | Unloadable {
    const held = this.#held.get(id)!
    if (held.definition) return held.definition
    if ('error' in held.module) {
      // A file that was missing or broken may be written by the test before it tries again.
      this.#current.delete(id)
      return unloadable(held.module.error)
    }
    const { file, compiled, targets, map, written } = held.module
    const filename = id.replace('\0', '')
    const debuggerMap = isBeingDebugged() ? mapComment(new Positions(file, compiled, map)) : ''
    const run = this.scripts.evaluate<ModuleFunction>(compiled.code + debuggerMap, { filename })
    const target = (index: number): string => targets[index]
    held.definition = new Definition({ id, file, rules: 'source', compiled, map, written, run, target })
    this.definitions.set(filename, held.definition)
    return held.definition
  }
}

function mapComment(positions: Positions): string {
  const encoded = Buffer.from(stringify(positions.toDebuggerMap())).toString('base64')
  return `\n//# sourceMappingURL=data:application/json;base64,${encoded}`
}
