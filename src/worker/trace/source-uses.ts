import type { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import { type Bodies, findBodies, usageOf } from '../../evaluator/outline/bodies.js'
import { digestOfFrames, digestOfPart, digestOfTargets, digestOfWhole } from '../../evaluator/outline/digests.js'
import type { SourceUse, UsedPart } from '../../model/incremental/trace.js'
import type { CompiledModule } from '../../model/module-code.js'
import type { Portable } from '../../system/sights/portable.js'
import type { WorkingSource } from '../modules/load-observer.js'
import type { Scripts } from '../modules/scripts.js'
import { ProbedCode, withoutProbes } from './probes.js'

const { parse, stringify } = JSON

// Below this, parsing is quicker than reading the cache.
const SMALLEST_CACHED = 2000

interface Probed {
  module: WorkingSource
  number: number
  bodies: Bodies
  code: ProbedCode
  whole: string
  targets: string
  /** That of the last file, which the next often has too. */
  lastPart?: UsedPart
}

interface Use {
  environment: string
  definition: Definition
  frames: Set<number>
}

/** Which sources a test file loads, and which of their functions it runs or reads. */
export class SourceUses {
  /** Whether the file may have seen positions in its sources in a way that we do not see. */
  knowsAllPositions = false
  readonly #probed = new WeakMap<object, Probed>()
  readonly #uses = new Map<Probed, Use>()
  readonly #byNumber = new Map<number, Probed>()
  #count = 0

  constructor(private readonly scripts: Scripts) {}

  startFile(): void {
    this.#uses.clear()
    this.#byNumber.clear()
    this.knowsAllPositions = false
  }

  evaluate(module: WorkingSource, portable: Portable, evaluate: <T>(code: string) => T): ModuleFunction {
    const { compiled, map } = module
    const [number, whole] = [this.#count++, digestOfWhole(compiled, map, portable)]
    const bodies = this.#bodiesOf(module.id, compiled, whole)
    const code = new ProbedCode(compiled.code, bodies, number)
    const run = evaluate<(flags: Uint8Array) => ModuleFunction>(code.text)(code.flags)
    this.#probed.set(run, { module, number, bodies, code, whole, targets: digestOfTargets(module.targets, portable) })
    return run
  }

  use(environment: string, definition: Definition): void {
    const probed = this.#probed.get(definition.run)!
    if (this.#uses.has(probed)) return
    probed.code.flags.fill(0)
    this.#uses.set(probed, { environment, definition, frames: new Set() })
    this.#byNumber.set(probed.number, probed)
  }

  frame(definition: Definition, line: number, column: number): number {
    const probed = this.#probed.get(definition.run)
    if (!probed) return column
    const plain = probed.code.plainPosition(line, column)
    this.#uses.get(probed)?.frames.add(plain.offset)
    return plain.column
  }

  text(text: string): string {
    return withoutProbes(text, (module, body) => this.#byNumber.get(module)?.code.flags.fill(1, body, body + 1))
  }

  counts(definition: Definition, changes: number[]): number[] {
    const code = this.#probed.get(definition.run)?.code
    return code ? changes.map((value, index) => (index % 2 === 0 ? code.plainOffset(value) : value)) : changes
  }

  /** `isCounted` tells that coverage was taken, whose offsets have to follow later edits. */
  take(portable: Portable, isCounted: boolean): SourceUse[] {
    return [...this.#uses].map(([probed, use]) => {
      const { module, whole, targets } = probed
      const source: SourceUse = { environment: use.environment, id: portable.id(module.id), whole, targets }
      // In another checkout, the offsets behind a mention of the root would differ.
      if (isCounted && module.compiled.code.includes(portable.root)) source.length = module.compiled.code.length
      const isWhole = probed.bodies.length === 0 || this.knowsAllPositions || source.length !== undefined
      return isWhole ? source : { ...source, part: this.#partOf(probed, use, portable, isCounted) }
    })
  }

  #partOf(probed: Probed, { definition, frames }: Use, portable: Portable, isCounted: boolean): UsedPart {
    const { flags } = probed.code
    const isUsed = (index: number, next: number): boolean => {
      for (let inner = index; inner < next; inner++) if (flags[inner] === 1) return true
      return false
    }
    const { ran, holes } = usageOf(probed.bodies, isUsed)
    if (probed.lastPart?.ran !== ran)
      probed.lastPart = { ran, digest: digestOfPart(probed.module.compiled, holes, portable) }
    if (frames.size === 0) return isCounted ? { ...probed.lastPart, holes } : probed.lastPart
    const offsets = [...frames]
    const digest = digestOfFrames(offsets, definition.positions, portable)
    return { ...probed.lastPart, holes, frames: { offsets, digest } }
  }

  #bodiesOf(id: string, compiled: CompiledModule, whole: string): Bodies {
    const cache = compiled.code.length >= SMALLEST_CACHED ? this.scripts.cache : undefined
    const [name, key] = [`bodies ${id}`, `${whole} ${compiled.code.length}`]
    const stored = cache?.get(name, key)
    if (stored) return parse(stored.toString()) as Bodies
    const bodies = findBodies(compiled)
    cache?.set(name, key, stringify(bodies))
    return bodies
  }
}
