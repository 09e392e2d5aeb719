import type { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import {
  type Bodies,
  CELLS,
  endOfHead,
  EXPRESSION,
  findBodies,
  GENERATOR,
  type Usage,
  usageOf,
} from '../../evaluator/outline/bodies.js'
import type { CompiledModule } from '../../model/module-code.js'
import { shortDigest } from '../../system/sights/portable.js'
import { type Prober, quietly, type WorkingSource } from '../modules/load-observer.js'
import type { Scripts } from '../modules/scripts.js'
import { type Probe, ProbedCode, withoutProbes } from './probed-code.js'

const { parse, stringify } = JSON

// Below this, parsing is quicker than reading the cache.
const SMALLEST_CACHED = 500

/** Barrels and data have none, and may be large. */
function mayHaveFunctions(compiled: CompiledModule): boolean {
  return compiled.code.includes('(', endOfHead(compiled)) || compiled.code.includes('=>', endOfHead(compiled))
}

function probesOf(bodies: Bodies): Probe[] {
  return Array.from({ length: bodies.length / CELLS }, (_, index): Probe => {
    const [start, isBlock] = [bodies[index * CELLS], bodies[index * CELLS + 3] !== EXPRESSION]
    return isBlock ? [start + 1, 'listed'] : [start, 'expression']
  })
}

/** Tells which functions of the sources a test file runs, or reads as text. */
export class FunctionProbes implements Prober {
  readonly #probed = new WeakMap<object, { code: ProbedCode; bodies: Bodies }>()
  /** The sources of the file that is running, by their numbers. */
  readonly #loaded = new Map<number, ProbedCode>()

  constructor(private readonly scripts: Scripts) {}

  startFile(): void {
    this.#loaded.clear()
  }

  evaluate(module: WorkingSource, evaluate: <T>(code: string) => T): ModuleFunction {
    const bodies = mayHaveFunctions(module.compiled) ? quietly(() => this.#bodiesOf(module)) : []
    if (bodies.length === 0) return evaluate(module.compiled.code)
    const code = new ProbedCode(module.compiled.code, probesOf(bodies), evaluate)
    this.#probed.set(code.run, { code, bodies })
    return code.run
  }

  codeOf({ run }: Definition): ProbedCode | undefined {
    return this.#probed.get(run)?.code
  }

  use(definition: Definition): void {
    const code = this.codeOf(definition)
    if (!code || this.#loaded.has(code.number)) return
    code.flags.fill(0)
    this.#loaded.set(code.number, code)
  }

  text(text: string): string {
    return withoutProbes(text, (number, probe) => this.#loaded.get(number)?.flags.fill(1, probe, probe + 1))
  }

  /** `undefined` for a source without probes. V8 counts a generator when it is called, before its body begins. */
  usageOf({ run }: Definition, isCounted: boolean): Usage | undefined {
    const probed = this.#probed.get(run)
    if (!probed) return undefined
    const { flags } = probed.code
    return usageOf(probed.bodies, (index, next) => {
      for (let inner = index; inner < next; inner++) if (flags[inner] === 1) return true
      return isCounted && probed.bodies[index * CELLS + 3] === GENERATOR
    })
  }

  #bodiesOf({ id, compiled }: WorkingSource): Bodies {
    const cache = compiled.code.length >= SMALLEST_CACHED ? this.scripts.cache : undefined
    if (!cache) return findBodies(compiled)
    const [name, key] = [`bodies 1 ${id}`, shortDigest(compiled.code)]
    const stored = cache.get(name, key)
    if (stored) return parse(stored.toString()) as Bodies
    const bodies = findBodies(compiled)
    cache.set(name, key, stringify(bodies))
    return bodies
  }
}
