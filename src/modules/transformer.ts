import { dirname, isAbsolute, join, relative, resolve } from 'pathe'
import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import type { Settings } from '../config/resolved-types.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import type { FileInput } from '../model/inputs.js'
import { type CompiledModule, withoutQuery } from '../model/module-code.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { createDebug } from '../system/debug.js'
import { MISSING } from '../system/file-stamp.js'
import { pathIn } from '../system/folder-names.js'
import { readIfThere } from '../system/read-if-there.js'
import { isStyleSheet, styleStandIn } from './css.js'
import { FOLDER, inputReadSince, isCurrent, readInput } from './inputs/disk-inputs.js'
import type { TsconfigChain } from './inputs/tsconfigs.js'
import { type ForeignHook, foreignHooks } from './known-plugins.js'
import { applyModuleRules } from './module-rules.js'
import { PluginKeys } from './plugin-cache/plugin-keys.js'
import { PluginTrust, type UncachedPlugin } from './plugin-cache/plugin-trust.js'
import { withStepTaker } from './plugin-cache/steps.js'
import { StoredSteps } from './plugin-cache/stored-steps.js'
import type { PluginWatch } from './plugin-watch.js'
import type { TransformState } from './plugins.js'
import { runPlugins } from './run-plugins.js'
import { TransformCache, type Transformed } from './transform-cache.js'
import type { Search } from './vite-internals/observe-plugins.js'

const debug = createDebug('tutti:cache')

/** A transformed module, and all that went into it. */
export interface Transformation {
  transformed: Transformed
  /** Its own file, its source map, and the files that plugins asked to watch. */
  read: FileInput[]
  searches: Search[]
  tsconfigs: TsconfigChain | undefined
  /** For what a plugin had a hand in: when Vite was last told that the module is stale. */
  viteVersion?: string
  /** Set if Vite does not tell which files its plugins watch, or they watch them all. */
  isOpaque?: boolean
}

type Output = Omit<Transformation, 'tsconfigs'>

interface RunOptions {
  source?: string | undefined
  mayLoad?: boolean
  isStoredWhole?: boolean
}

/** Turns the sources of one Vite environment into compiled modules, from the cache where their inputs allow it. */
export class Transformer {
  readonly #cache: TransformCache
  readonly #hooks: ForeignHook[]
  /** There is none without a cache. */
  readonly #plugins: PluginTrust | undefined
  /** The modules that came from the cache, so that their plugins have not seen them as they are now. */
  readonly #skipped = new Set<string>()

  constructor(
    private readonly environment: DevEnvironment,
    private readonly config: Settings,
    private readonly state: TransformState,
    private readonly watch: PluginWatch,
    cacheDir: string | undefined,
  ) {
    this.#cache = new TransformCache(environment, config.server.debug?.dump ? undefined : cacheDir)
    this.#hooks = foreignHooks(environment.plugins, ['load', 'transform'])
    if (!this.#cache.isOn) return
    state.pluginKeys ??= new PluginKeys(environment.getTopLevelConfig(), state.trace, cacheDir)
    this.#plugins = new PluginTrust(
      environment,
      this.#hooks,
      state.pluginKeys,
      config.cacheablePlugins ?? [],
      state.keyGenerators,
    )
  }

  get uncachedPlugins(): UncachedPlugin[] {
    return this.#plugins?.uncached ?? []
  }

  /** Whether the id asks a plugin for a part of what it has made of a file, such as its style, and it has made nothing. */
  isPartOfSkipped(id: string): boolean {
    const isPart = id.includes('?') && this.#skipped.has(withoutQuery(id))
    return isPart && !styleStandIn(id, this.config.root, this.config.css)
  }

  /** Shows a skipped module to its plugins. */
  async catchUp(id: string): Promise<void> {
    // If it no longer compiles, it fails in its own turn.
    if (this.#skipped.has(id)) await this.#runPlugins(id).catch(() => {})
    this.#skipped.delete(id)
  }

  tsconfigsOf(id: string): TsconfigChain | undefined {
    return isAbsolute(id) ? this.state.tsconfigs.of(dirname(withoutQuery(id))) : undefined
  }

  /** Why a transformation of an earlier run cannot be used in this one, if it cannot. */
  async whyOutdated(id: string, node: EnvironmentModuleNode, earlier: Transformation): Promise<string | undefined> {
    const { read, tsconfigs, viteVersion, isOpaque } = earlier
    if (this.state.unsaved?.[withoutQuery(id)] !== undefined) return 'it has unsaved changes'
    const isFile = read.some(({ path, stamp }) => path === withoutQuery(id) && stamp !== MISSING)
    if (isOpaque || !isFile || read.some(({ digest }) => digest === FOLDER)) return 'its inputs are not all known'
    if (tsconfigs !== this.tsconfigsOf(id)) return 'a tsconfig changed'
    if (viteVersion !== undefined && viteVersion !== versionOf(node)) return 'Vite was told that it is stale'
    return whatChanged(earlier)
  }

  async transform(id: string, node: EnvironmentModuleNode): Promise<Transformation> {
    const made = await this.#transform(id, node)
    const read = [...made.read]
    return { ...made, read, transformed: applyModuleRules(withoutQuery(id), made.transformed, this.config, read) }
  }

  async #transform(id: string, node: EnvironmentModuleNode): Promise<Transformation> {
    const standIn = styleStandIn(id, this.config.root, this.config.css)
    const unsaved = standIn ? undefined : this.state.unsaved?.[withoutQuery(id)]
    if (unsaved !== undefined) return this.transformText(id, unsaved)
    const own = isAbsolute(id) && !standIn ? readInput(withoutQuery(id)) : undefined
    const known = { read: own ? [own.input] : [], searches: [], tsconfigs: this.tsconfigsOf(id) }
    if (standIn) return { ...known, transformed: this.#compile(id, standIn, undefined) }
    const viteVersion = versionOf(node)
    if (own?.content && this.#isWholeFile(id))
      return this.#transformFile(id, own.input, own.content.toString(), viteVersion)
    debug?.(`not cacheable ${id}: it is a style sheet, an asset or no whole file`)
    const { transformed, read, searches, isOpaque } = await this.#runPlugins(id)
    // So that the next run notices, even if the file has changed back by then.
    if (known.tsconfigs) this.state.tsconfigs.isCurrent(known.tsconfigs)
    return { ...known, transformed, read: [...known.read, ...read], searches, viteVersion, isOpaque }
  }

  /** Its own file is not among what it has read, so no later run takes it for current. */
  async transformText(id: string, text: string): Promise<Transformation> {
    const query = id.slice(withoutQuery(id).length)
    // Any other query asks a plugin for a part of what it has made of the file.
    const source = query === '?raw' ? `export default ${JSON.stringify(text)}` : query ? undefined : text
    return { ...(await this.#runPlugins(id, { source })), tsconfigs: this.tsconfigsOf(id) }
  }

  async #transformFile(id: string, own: FileInput, source: string, viteVersion: string): Promise<Transformation> {
    const tsconfigs = this.tsconfigsOf(id)!
    const isSeen = this.#hooks.some(hook => hook.maySee(id))
    const known = { tsconfigs, ...(isSeen && { viteVersion }) }
    const plugins = await (this.#plugins && this.watch.guard(this.#plugins.inputsOf(id, source), `transforming ${id}`))
    try {
      const key = { source: own.digest!, tsconfigs: tsconfigs.digest ?? '', plugins: plugins?.key ?? '' }
      // A plugin that tells Vite that a module is stale knows of an input that we do not.
      const mayLookUp = !plugins?.obstacle && !(isSeen && viteVersion !== UNTOUCHED)
      const stored = mayLookUp ? this.#cache.get(id, key) : undefined
      if (stored && isSeen) this.#skipped.add(id)
      if (stored) return { ...known, transformed: stored.transformed, read: [own, ...stored.read], searches: [] }

      const mayStoreSteps = !!plugins?.obstacle && !plugins.isRefused && viteVersion === UNTOUCHED
      const made = await (mayStoreSteps
        ? this.#runInSteps(id, source, tsconfigs)
        : this.#runPlugins(id, { source, mayLoad: isSeen, isStoredWhole: !plugins?.obstacle }))
      if (!mayStoreSteps) this.#skipped.delete(id)
      const ending = plugins?.finish(made.transformed.code)
      const read = [...made.read, ...(ending?.read ?? [])]
      const isOpaque = isSeen && made.isOpaque
      const doubt = this.#doubtAbout(tsconfigs) ?? whyUnknown({ ...made, read, isOpaque })
      const obstacle = plugins?.obstacle ?? ending?.obstacle ?? doubt
      // A plugin may have read the file for itself.
      if (obstacle || (isSeen && !isCurrent(own))) debug?.(`not cacheable ${id}: ${obstacle ?? 'it has just changed'}`)
      else this.#cache.set(id, key, { transformed: made.transformed, read })
      return { ...made, ...known, read: [own, ...read], isOpaque }
    } finally {
      plugins?.end()
    }
  }

  async #runInSteps(id: string, source: string, tsconfigs: TsconfigChain): Promise<Output> {
    const steps = new StoredSteps(id, tsconfigs.digest ?? '', this.state.pluginKeys!, this.#cache)
    const run = (): Promise<Output> => this.#runPlugins(id, { source, mayLoad: true })
    const made = await withStepTaker(this.environment, id, step => steps.take(step), run)
    if (!this.#doubtAbout(tsconfigs)) steps.save()
    if (steps.hasSkipped) this.#skipped.add(id)
    else this.#skipped.delete(id)
    return { ...made, read: [...made.read, ...steps.read] }
  }

  /** What Vite's own plugins make of any other module depends on more than its text. */
  #isWholeFile(id: string): boolean {
    return (
      !id.includes('?') &&
      !isStyleSheet(id) &&
      !/\.(?:html?|wasm)$/.test(id) &&
      !this.environment.config.assetsInclude(id)
    )
  }

  /** Vite reads tsconfigs for itself, and keeps them. What it made is stored only if it must have seen what we did. */
  #doubtAbout(chain: TsconfigChain): string | undefined {
    const { tsconfigs, hasOldTsconfigs } = this.state
    if (chain.digest === undefined) return 'a tsconfig cannot be read'
    const isSeenByVite = !hasOldTsconfigs && tsconfigs.of(chain.folder) === chain && tsconfigs.isCurrent(chain)
    return isSeenByVite ? undefined : 'a tsconfig changed while it was in use'
  }

  async #runPlugins(id: string, options: RunOptions = {}): Promise<Output> {
    const { source, mayLoad = source === undefined, isStoredWhole } = options
    const start = Date.now()
    const output = await this.watch.guard(
      runPlugins(this.environment, this.state, id, { source, mayLoad }),
      `transforming ${id}`,
    )
    const { code, map, mapFile, written, searches } = output
    const { root } = this.environment.config
    const watched = new Set(output.watched?.map(path => resolve(root, path)))
    watched.delete(withoutQuery(id))
    // As an input, the whole root would change with each report that a run writes.
    const paths = [...watched].filter(path => !`${root}/`.startsWith(pathIn(path, '')))
    const read = [...paths.map(path => inputReadSince(path, start)), ...(mapFile ? [mapFile] : [])]
    const isOpaque = !output.watched || paths.length < watched.size
    return { transformed: { ...this.#compile(id, code, map, isStoredWhole), written }, read, searches, isOpaque }
  }

  #compile(id: string, pluginCode: string, map: string | undefined, isStoredWhole = false): Transformed {
    const code = this.#throughDump(id, pluginCode)
    const compile = (): CompiledModule => compileModule(code, withoutQuery(id), 'source')
    return { code, map, compiled: isStoredWhole ? compile() : this.#cache.compile(id, code, compile) }
  }

  /** `server.debug` writes each module to a folder, and can read back what the user changed there. */
  #throughDump(id: string, code: string): string {
    const { root, name, server } = this.config
    const { dump, load } = server.debug ?? {}
    if (!dump) return code
    const folder = resolve(root, dump === true ? '.vitest-dump' : dump, name || 'root', this.environment.name)
    const path = join(folder, `${relative(root, id).replace(/\W+/g, '-')}.js`)
    const edited = load ? readIfThere(path) : ''
    if (!edited) writeFileAtomically(path, code)
    return edited || code
  }
}

const UNTOUCHED = '0 0'

function whyUnknown({ read, searches, isOpaque }: Output): string | undefined {
  if (searches.length > 0) return `${searches[0].plugin} looked for files`
  const isKnown = !isOpaque && read.every(({ digest }) => digest !== undefined && digest !== FOLDER)
  return isKnown ? undefined : 'what its plugins read is not all known'
}

function versionOf(node: EnvironmentModuleNode): string {
  return `${node.lastInvalidationTimestamp} ${node.lastHMRTimestamp}`
}

/** Which of the files that went into a module is no longer as it was, if any. */
export async function whatChanged({ read, searches }: Transformation): Promise<string | undefined> {
  const file = read.find(input => !isCurrent(input))
  if (file) return `${file.path} changed`
  for (const search of searches) if (!(await search.isCurrent())) return `${search.plugin} finds other files`
  return undefined
}
