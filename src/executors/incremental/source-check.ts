import { Script } from 'node:vm'
import { type Bodies, findBodies, moveOffset, usageOf } from '../../evaluator/outline/bodies.js'
import { digestOfFrames, digestOfPart, digestOfTargets, digestOfWhole } from '../../evaluator/outline/digests.js'
import { Positions } from '../../evaluator/positions.js'
import type { SourceUse, UsedPart } from '../../model/incremental/trace.js'
import type { CompiledModule, SourceModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { ProjectModules } from '../../modules/project-modules.js'
import type { Portable } from '../../system/sights/portable.js'

type WorkingSource = Exclude<SourceModule, { error: unknown }>

/** A source as this run would give it to a worker. */
interface Present {
  module: WorkingSource
  whole: string
  targets: string
  bodies?: Bodies | 'unparsable'
}

/** Leads an offset in the code that a record knows to the same place in the code of now. */
export type Move = (offset: number) => number

/** A portable id as users know it. */
export function nameOfId(id: string): string {
  return id.replace(/^(?:\.\/|file:|id:)/, '').replaceAll('\0', '')
}

/** V8 refuses a whole module for some syntax that acorn knows, such as a newer kind of regular expression. */
function bodiesOf(compiled: CompiledModule): Bodies | 'unparsable' {
  try {
    void new Script(compiled.code)
    return findBodies(compiled)
  } catch {
    return 'unparsable'
  }
}

/**
 * Compares the sources of records with what Vite makes of them now. So whatever goes into a transform counts, known or
 * not: plugins, tsconfigs, globs, defines, aliases.
 */
export class SourceCheck {
  readonly #loading = new Map<string, Promise<unknown>>()
  readonly #present = new Map<string, Present | 'broken'>()

  constructor(
    private readonly modules: ProjectModules,
    private readonly portable: Portable,
  ) {}

  /** Call it before the other methods. A virtual module may be made from what plugins saw of the others. */
  async load(uses: SourceUse[]): Promise<void> {
    const missing = uses.filter(use => !this.#present.has(keyOf(use)))
    const load = (use: SourceUse): Promise<unknown> => remember(this.#loading, keyOf(use), () => this.#load(use))
    await Promise.all(missing.filter(({ id }) => id.startsWith('./')).map(load))
    for (const use of missing) if (!use.id.startsWith('./')) await load(use)
  }

  /** With `byModule`, any change counts, also in a function that the file did not use. */
  changeIn(uses: SourceUse[], byModule: boolean): string | undefined {
    for (const use of uses) {
      const present = this.#present.get(keyOf(use))!
      if (present === 'broken') return `${nameOfId(use.id)} is gone, or does not compile`
      const isSameLength = (use.length ?? present.module.compiled.code.length) === present.module.compiled.code.length
      const isSame =
        present.whole === use.whole ? isSameLength : !byModule && !!use.part && this.#holds(use.part, present)
      if (!isSame) return `${nameOfId(use.id)} changed`
      if (present.targets !== use.targets) return this.#describeTargets(use, present, uses)
    }
    return undefined
  }

  /** For a source that has changed only where the file did not run. */
  moveOf(use: SourceUse): Move | undefined {
    const present = this.#present.get(keyOf(use)) as Present
    if (present.whole === use.whole) return undefined
    const holes = holesOf(use.part!, present.bodies as Bodies)!
    return offset => moveOffset(offset, use.part!.holes!, holes)
  }

  async #load(use: SourceUse): Promise<void> {
    const { portable } = this
    const load = async (): Promise<Present | 'broken'> => {
      const { module } = await this.modules.graph(use.environment).load(portable.localId(use.id))
      if ('error' in module) return 'broken'
      const whole = digestOfWhole(module.compiled, module.map, portable)
      return { module, whole, targets: digestOfTargets(module.targets, portable) }
    }
    this.#present.set(keyOf(use), await load().catch(() => 'broken' as const))
  }

  #holds(part: UsedPart, present: Present): boolean {
    const { file, compiled, map } = present.module
    present.bodies ??= bodiesOf(compiled)
    const holes = present.bodies !== 'unparsable' && holesOf(part, present.bodies)
    if (!holes || digestOfPart(compiled, holes, this.portable) !== part.digest) return false
    if (!part.frames) return true
    const offsets = part.frames.offsets.map(offset => moveOffset(offset, part.holes!, holes))
    return digestOfFrames(offsets, new Positions(file, compiled, map), this.portable) === part.frames.digest
  }

  #describeTargets(use: SourceUse, { module }: Present, uses: SourceUse[]): string {
    const targets = module.targets.map(id => this.portable.id(id))
    const unknown = targets.find(id => id.startsWith('./') && !uses.some(one => one.id === id))
    return `an import of ${nameOfId(use.id)} now leads ${unknown ? `to ${nameOfId(unknown)}` : 'elsewhere'}`
  }
}

function keyOf({ environment, id }: SourceUse): string {
  return environment === 'ssr' ? id : `${environment}\0${id}`
}

/** `undefined` if the functions are not those of the record. */
function holesOf({ ran }: UsedPart, bodies: Bodies): number[] | undefined {
  const usage = usageOf(bodies, (_index, _next, turn) => ran[turn] === '1')
  return usage.ran === ran ? usage.holes : undefined
}
