import type { FileInput } from '../../model/inputs.js'
import { createDebug } from '../../system/debug.js'
import { digestOf, isCurrent } from '../inputs/disk-inputs.js'
import type { TransformCache } from '../transform-cache.js'
import type { PluginKeys } from './plugin-keys.js'
import { attempt, NotCacheable } from './rule.js'
import type { Step, StepContext } from './steps.js'

const debug = createDebug('tutti:cache')

/** With any other member of its context, a step may learn or cause what is not stored. */
const HARMLESS = new Set<string | symbol>(['environment', 'meta', 'parse', 'debug', 'info', 'warn', 'error'])

interface Entry {
  result: unknown
  read: FileInput[]
  /** The digest of the earlier steps' source map, if this one asked for it. */
  inMap: string | undefined
}

const digestOfMap = (context: StepContext): string => digestOf(JSON.stringify(context.getCombinedSourcemap()))

/**
 * For a module that an unknown plugin may see. That one runs each time, and what a known plugin makes of the code that
 * reaches it is stored by itself.
 */
export class StoredSteps {
  /** What the skipped steps had read. */
  readonly read: FileInput[] = []
  hasSkipped = false
  readonly #unsaved: [name: string, key: string, text: string][] = []

  /** `tsconfigs` is the digest of those that apply to the module. */
  constructor(
    private readonly id: string,
    private readonly tsconfigs: string,
    private readonly keys: PluginKeys,
    private readonly cache: TransformCache,
  ) {}

  async take(step: Step): Promise<unknown> {
    const { origin, context, code, options } = step
    const proof = this.keys.proofOf(origin)
    if (proof.key instanceof NotCacheable) return step.run(context)
    const study = attempt(() => proof.study?.begin?.({ environment: context.environment, id: this.id, source: code }))
    if (study instanceof NotCacheable) return step.run(context)
    const name = `${step.name} ${this.id}`
    const key = digestOf(JSON.stringify([proof.key, study?.key, this.tsconfigs, options?.moduleType, code]))
    const stored = this.#find(name, key, context)
    if (stored) return stored.result

    const used = new Set<string | symbol>()
    const result = await step.run(watching(context, used))
    const output = typeof result === 'string' ? result : (result as { code?: unknown } | undefined)?.code
    if (typeof output !== 'string') return result
    const { read = [], obstacle } = study?.finish?.(output) ?? {}
    const inMap = used.delete('getCombinedSourcemap') ? digestOfMap(context) : undefined
    const isKnown = !obstacle && [...used].every(one => HARMLESS.has(one)) && read.every(({ digest }) => digest)
    // As text at once, since later plugins may change it.
    if (isKnown) this.#unsaved.push([name, key, JSON.stringify({ result, read, inMap } satisfies Entry)])
    return result
  }

  save(): void {
    for (const [name, key, text] of this.#unsaved) this.cache.setPart(name, key, text)
  }

  #find(name: string, key: string, context: StepContext): Entry | undefined {
    const entry = this.cache.getPart<Entry>(name, key)
    if (!entry?.read.every(isCurrent) || (entry.inMap && entry.inMap !== digestOfMap(context))) return undefined
    debug?.(`skipped the step ${name}`)
    this.read.push(...entry.read)
    this.hasSkipped = true
    return entry
  }
}

function watching(context: StepContext, used: Set<string | symbol>): StepContext {
  return new Proxy(context, {
    get(target, name) {
      used.add(name)
      const value: unknown = Reflect.get(target, name)
      return typeof value === 'function' ? value.bind(target) : value
    },
  })
}
