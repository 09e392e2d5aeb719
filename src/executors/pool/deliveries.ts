import type { SourceModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { ModuleDelivery, ProjectSetup } from '../../model/worker-protocol.js'
import { inputsForWorker } from '../../modules/source-entry.js'
import type { SourceGraph } from '../../modules/source-graph.js'

/** Which sources one worker holds, so that it is sent each of them once. */
export class Deliveries {
  readonly #held = new Map<string, Map<string, { module: SourceModule; run: number }>>()

  /** What the worker still needs in order to evaluate `roots`. */
  async prepare(graph: SourceGraph, { key, run }: ProjectSetup, roots: string[]): Promise<ModuleDelivery> {
    const held = remember(this.#held, `${key}\0${graph.name}`, () => new Map())
    const isDelivered = (id: string): boolean => held.get(id)?.run === run && !roots.includes(id)
    const delivery: ModuleDelivery = { environment: graph.name, sources: [] }
    for (const entry of await graph.walk(roots, isDelivered)) {
      const { module } = entry
      const isHeld = held.get(module.id)?.module === module
      delivery.sources.push({ id: module.id, module: isHeld ? undefined : module, inputs: inputsForWorker(entry) })
      held.set(module.id, { module, run })
    }
    return delivery
  }

  /** The same for a source that the worker is about to evaluate, which is compared with the disk first. */
  async prepareNow(graph: SourceGraph, setup: ProjectSetup, id: string, before: string[]): Promise<ModuleDelivery> {
    await graph.loadNow(id)
    return this.prepare(graph, setup, [...before, id])
  }
}
