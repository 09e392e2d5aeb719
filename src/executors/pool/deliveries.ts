import type { SourceModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { ModuleDelivery, ProjectSetup } from '../../model/worker-protocol.js'
import type { ProjectModules } from '../../modules/project-modules.js'

/** Which sources one worker holds, so that it is sent each of them once. */
export class Deliveries {
  readonly #held = new Map<string, Map<string, { module: SourceModule; run: number }>>()

  /** What the worker still needs in order to evaluate `roots`. */
  async prepare(
    modules: ProjectModules,
    { key, run }: ProjectSetup,
    environment: string,
    roots: string[],
  ): Promise<ModuleDelivery> {
    const held = this.#heldIn(`${key}\0${environment}`)
    const delivery: ModuleDelivery = { environment, modules: [], confirmed: [] }
    for (const module of await modules
      .graph(environment)
      .walk(roots, id => held.get(id)?.run === run && !roots.includes(id))) {
      const before = held.get(module.id)
      if (before?.module === module) delivery.confirmed.push(module.id)
      else delivery.modules.push(module)
      if (!('error' in module)) held.set(module.id, { module, run })
    }
    return delivery
  }

  #heldIn(scope: string): Map<string, { module: SourceModule; run: number }> {
    return remember(this.#held, scope, () => new Map())
  }
}
