import type { Definition } from '../../evaluator/definition.js'
import type { Usage } from '../../evaluator/outline/bodies.js'
import { digestOfFrames, digestOfPart, digestOfTargets, digestOfWhole } from '../../evaluator/outline/digests.js'
import type { SourceUse, UsedPart } from '../../model/incremental/trace.js'
import { remember } from '../../model/remember.js'
import type { Portable } from '../../system/sights/portable.js'
import type { WorkingSource } from '../modules/load-observer.js'
import type { FunctionProbes } from '../probes/function-probes.js'

interface Use {
  environment: string
  module: WorkingSource
  frames: Set<number>
}

/** What is the same for each file that loads a source. */
interface Digests {
  whole: SourceUse
  namesRoot: boolean
  /** That of the last file, which the next often has too. */
  part?: UsedPart
}

/** Which sources a test file loads, and what it uses of each. */
export class SourceUses {
  /** Whether the file may have seen positions in its sources in a way that we do not see. */
  knowsAllPositions = false
  readonly #uses = new Map<Definition, Use>()
  readonly #digests = new WeakMap<Definition, Digests>()

  /** Without `probes`, all of each source counts. */
  constructor(private readonly probes: FunctionProbes | undefined) {}

  startFile(): void {
    this.#uses.clear()
    this.probes?.startFile()
    this.knowsAllPositions = false
  }

  use(environment: string, module: WorkingSource, definition: Definition): void {
    if (!this.#uses.has(definition)) this.#uses.set(definition, { environment, module, frames: new Set() })
  }

  frame(definition: Definition, offset: number): void {
    this.#uses.get(definition)?.frames.add(offset)
  }

  /** `isCounted` tells that coverage was taken, whose offsets have to follow later edits. */
  take(portable: Portable, isCounted: boolean): SourceUse[] {
    return [...this.#uses].map(([definition, use]) => {
      const digests = remember(this.#digests, definition, () => digestsOf(use, portable))
      // In another checkout, the offsets behind a mention of the root would differ.
      if (isCounted && digests.namesRoot) return { ...digests.whole, length: use.module.compiled.code.length }
      const usage = this.knowsAllPositions ? undefined : this.probes?.usageOf(definition, isCounted)
      if (!usage) return digests.whole
      const part = partOf(digests, use, usage, portable)
      if (use.frames.size === 0) return { ...digests.whole, part: isCounted ? { ...part, holes: usage.holes } : part }
      const offsets = [...use.frames]
      const frames = { offsets, digest: digestOfFrames(offsets, definition.positions, portable) }
      return { ...digests.whole, part: { ...part, holes: usage.holes, frames } }
    })
  }
}

function digestsOf({ environment, module }: Use, portable: Portable): Digests {
  const { id, compiled, map, targets } = module
  const whole = digestOfWhole(compiled, map, portable)
  return {
    whole: { environment, id: portable.id(id), whole, targets: digestOfTargets(targets, portable) },
    namesRoot: compiled.code.includes(portable.root),
  }
}

function partOf(digests: Digests, { module }: Use, { ran, holes }: Usage, portable: Portable): UsedPart {
  if (digests.part?.ran !== ran) digests.part = { ran, digest: digestOfPart(module.compiled, holes, portable) }
  return digests.part
}
