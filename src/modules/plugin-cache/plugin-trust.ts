import type { DevEnvironment, Plugin } from 'vite'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { digestOf } from '../inputs/disk-inputs.js'
import type { ForeignHook } from '../known-plugins.js'
import { originOf } from './origins.js'
import type { Key, PluginKeys } from './plugin-keys.js'
import { type ModuleStudy, NotCacheable, type PluginStudy, type Subject } from './rule.js'

/** What a plugin has passed to `defineCacheKeyGenerator`. */
export interface KeyGenerator {
  plugin: Plugin
  generate: (context: { environment: DevEnvironment; id: string; sourceCode: string }) => unknown
}

/** A plugin whose output is not stored. */
export interface UncachedPlugin {
  name: string
  reason: string
}

/** What the plugins add to the inputs of one module. */
export interface PluginInputs {
  key: string
  /** Why it is neither looked up nor stored. */
  obstacle: string | undefined
  /** Whether a key generator has asked that nothing of it be stored. */
  isRefused: boolean
  finish: (code: string) => { read: FileInput[]; obstacle: string | undefined }
  end: () => void
}

interface Standing {
  key: Key
  study?: PluginStudy | undefined
  isOnTrust?: boolean
}

const MOST_READS = 200

const UNKNOWN = new NotCacheable('nothing is known of what it reads')

/** Decides, for the modules of one environment, whether what its plugins make of them may be stored. */
export class PluginTrust {
  readonly #standings = new Map<ForeignHook, Standing>()

  constructor(
    private readonly environment: DevEnvironment,
    private readonly hooks: ForeignHook[],
    private readonly keys: PluginKeys,
    private readonly vouched: string[],
    private readonly generators: KeyGenerator[],
  ) {}

  /** The plugins that keep the modules which they may see out of the cache. */
  get uncached(): UncachedPlugin[] {
    const found = this.hooks.flatMap(hook => {
      const { key } = this.#standingOf(
        hook,
        this.generators.some(({ plugin }) => plugin === hook.plugin),
      )
      return key instanceof NotCacheable ? [[hook.name, { name: hook.name, reason: key.message }] as const] : []
    })
    return [...new Map(found).values()]
  }

  async inputsOf(id: string, source: string): Promise<PluginInputs> {
    const subject = { environment: this.environment, id, source }
    const hooks = this.hooks.filter(hook => hook.maySee(id))
    const { keys, speakers, refusal } = this.#generate(subject)
    const obstacles = [refusal]
    const noteObstacle = ({ name }: ForeignHook, { message }: NotCacheable): void =>
      void obstacles.push(`the plugin ${name} may see it, and ${message}`)
    const standings = hooks.map(hook => this.#standingOf(hook, speakers.includes(hook.plugin)))
    const studies: ModuleStudy[] = []
    for (const [at, { key }] of standings.entries()) {
      if (key instanceof NotCacheable) noteObstacle(hooks[at], key)
      else keys.push(key + hooks[at].filter)
    }
    for (const [at, { study }] of standings.entries()) {
      // The plugins of one call share a study.
      if (!study || standings.findIndex(other => other.study === study) < at) continue
      try {
        if (study.begin) studies.push(study.begin(subject))
        if (study.runAhead && !obstacles.some(Boolean)) studies.push(await study.runAhead(subject))
      } catch (error) {
        if (!(error instanceof NotCacheable)) throw error
        noteObstacle(hooks[at], error)
      }
    }
    if (standings.some(({ isOnTrust }) => isOnTrust)) studies.push(this.#watchConfigCode())
    const finish: PluginInputs['finish'] = code => {
      const ends = studies.map(study => study.finish?.(code) ?? {})
      return { read: ends.flatMap(({ read }) => read ?? []), obstacle: ends.find(end => end.obstacle)?.obstacle }
    }
    return {
      key: keys.length > 0 ? digestOf(JSON.stringify([keys, studies.map(({ key }) => key)])) : '',
      obstacle: obstacles.find(Boolean),
      isRefused: !!refusal,
      finish,
      end: () => studies.forEach(study => study.end?.()),
    }
  }

  /** A plugin that is written in the config tells what it reads, whether it means to or not. */
  #watchConfigCode(): ModuleStudy {
    const { trace } = this.keys
    const finish: ModuleStudy['finish'] = () =>
      trace.readByHooks.size > MOST_READS
        ? { obstacle: `the config's plugins have read more than ${MOST_READS} files` }
        : { read: [...trace.readByHooks.values()].map(input => ({ ...input })) }
    return { finish, end: trace.beginTransform() }
  }

  /** `speakers` are the plugins that have given a key. */
  #generate({ environment, id, source }: Subject): { keys: string[]; speakers: Plugin[]; refusal: string | undefined } {
    const answers = this.generators.map(({ plugin, generate }) => ({
      plugin,
      answer: generate({ environment, id, sourceCode: source }),
    }))
    const given = answers.filter(({ answer }) => typeof answer === 'string')
    // Such as a promise, from a generator that is async.
    const refused = answers.find(({ answer }) => typeof (answer ?? '') !== 'string')
    return {
      keys: given.map(({ plugin, answer }) => `${plugin.name} ${answer}`),
      speakers: given.map(({ plugin }) => plugin),
      refusal: refused && `the key generator of the plugin ${refused.plugin.name} gave ${String(refused.answer)}`,
    }
  }

  #standingOf(hook: ForeignHook, hasSpoken: boolean): Standing {
    const { plugin } = hook
    const origin = originOf(plugin, hook.kind)
    if (!origin && hasSpoken) return { key: this.keys.onTrust(plugin, { withVariables: false }), isOnTrust: true }
    return remember(this.#standings, hook, () => {
      const proof = origin ? this.keys.proofOf(origin) : { key: UNKNOWN, study: {} }
      const isTrusted = proof.key instanceof NotCacheable && proof.study && this.vouched.includes(plugin.name)
      return isTrusted ? { ...proof, key: this.keys.onTrust(plugin, { withVariables: true }), isOnTrust: true } : proof
    })
  }
}
