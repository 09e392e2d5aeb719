import { readdirSync } from 'node:fs'
import { dirname, join } from 'pathe'
import type { Plugin, ResolvedConfig } from 'vite'
import { remember } from '../../model/remember.js'
import { Portable } from '../../system/sights/portable.js'
import { Contents } from '../inputs/contents.js'
import { digestOf } from '../inputs/disk-inputs.js'
import { lookAtPackages, packageAround } from '../inputs/libraries.js'
import type { ConfigTrace } from './config-trace.js'
import { describeOptions } from './describe-options.js'
import { packageOf } from './installed.js'
import { describeGiven, markHooks, type Origin } from './origins.js'
import { attempt, NotCacheable, type PluginStudy } from './rule.js'
import { describeSettled } from './settled-files.js'

/** Their versions are part of every key. */
const TOOLS = ['vite', 'vitest', 'tutti', 'rolldown', 'rollup', 'esbuild']
const LOOKS_LIKE_CONFIG = /\.config\.\w+$|^\.\w+rc(?:\.\w+)?$|^package\.json$|[.-]lock(?:\.\w+)?$/
/** What shells and package managers change from one command to the next. */
const NO_SETTING = /^(?:_|OLDPWD|SHLVL|DEBUG|COLUMNS|LINES|npm_(?:command|lifecycle_\w+))$/

/** The digest of what goes into every output of a plugin, or why there is none. */
export type Key = string | NotCacheable

export interface Proof {
  key: Key
  /** Missing if not even a user's word would make its output safe to store. */
  study?: PluginStudy
}

/** A package that nothing loads may be broken, which must fail no module. */
function readingPackages<T>(read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw new NotCacheable(`its code cannot be read: ${(error as Error).message}`)
  }
}

/** The keys of one server's plugins. Each is worked out when a module first needs it. */
export class PluginKeys {
  readonly #proofs = new Map<Origin, Proof>()
  #contents: Contents | undefined
  #ofConfig: Key | undefined

  constructor(
    private readonly config: ResolvedConfig,
    readonly trace: ConfigTrace,
    private readonly cacheDir: string | undefined,
  ) {}

  /** For plugins that have a rule: their options count by value, however the config came by them. */
  proofOf(origin: Origin): Proof {
    return remember(this.#proofs, origin, () => {
      const study = attempt(() => origin.rule.study?.({ ...origin, config: this.config }) ?? {})
      // A study may have wrapped a hook.
      markHooks(origin)
      return study instanceof NotCacheable ? { key: study } : { study, key: attempt(() => this.#keyOf(origin, study)) }
    })
  }

  /** For a plugin that someone vouches for. Its options cannot be seen, so all that went into the config counts. */
  onTrust(plugin: Plugin, { withVariables }: { withVariables: boolean }): Key {
    this.#ofConfig ??= attempt(() => this.#describeConfig())
    if (this.#ofConfig instanceof NotCacheable) return this.#ofConfig
    const hooks = [plugin.load, plugin.transform].map(hook => String(typeof hook === 'object' ? hook?.handler : hook))
    const variables = Object.entries(withVariables ? process.env : {}).filter(([name]) => !NO_SETTING.test(name))
    return digestOf(JSON.stringify([this.#ofConfig, hooks, variables.sort(), withVariables && this.config.env]))
  }

  #keyOf(origin: Origin, { facts, packages = [], doubt }: PluginStudy): string {
    if (doubt) throw new NotCacheable(doubt)
    const options = [origin.asCalled, describeGiven(origin)].map(described => {
      if (described instanceof NotCacheable) throw described
      return described
    })
    const folders = [origin.folder, ...packages, ...options.flatMap(one => one.packages)]
    const surroundings = [process.cwd(), process.env.NODE_ENV, process.version, this.config.env]
    const texts = options.map(({ text }) => text)
    return digestOf(JSON.stringify([this.#describeCode(folders), texts, describeOptions(facts), surroundings]))
  }

  #describeConfig(): string {
    const { sources, loaded } = this.trace
    const { root, configFile } = this.config
    if (configFile && !sources.has(configFile)) throw new NotCacheable('its config was loaded by Node')
    const nearby = readdirSync(root).filter(name => LOOKS_LIKE_CONFIG.test(name))
    const paths = [...nearby.map(name => join(root, name)), ...[...loaded].filter(file => file.endsWith('.json'))]
    const others = describeSettled(paths.filter(path => !sources.has(path)).sort())
    const folders = [...loaded]
      .filter(file => !file.endsWith('.json'))
      .map(file => packageOf(file)?.folder ?? this.#ownPackageOf(file))
    const code = this.#describeCode(folders.filter(folder => !TOOLS.includes(packageOf(folder)?.name ?? '')))
    const read = this.trace.describeReads()
    return JSON.stringify([[...sources].sort(), read, others, code, process.cwd(), process.version])
  }

  /** For a file that Node has loaded from outside `node_modules`, as that of a linked package is. */
  #ownPackageOf(file: string): string {
    const folder = readingPackages(() => packageAround(dirname(file)))
    if (folder && !`${this.config.root}/`.startsWith(`${folder}/`)) return folder
    throw new NotCacheable(`Node loaded ${file}, and does not tell what that loaded`)
  }

  #describeCode(folders: string[]): string {
    const contents = (this.#contents ??= new Contents(new Portable(this.config.root), this.cacheDir, 'plugin-digests'))
    const { digest, isOlderThan } = readingPackages(() => lookAtPackages(folders.toSorted(), contents, TOOLS))
    contents.save()
    // Node keeps the code that it has loaded.
    if (!isOlderThan(performance.timeOrigin)) throw new NotCacheable('its code has changed since this process began')
    return digest
  }
}
