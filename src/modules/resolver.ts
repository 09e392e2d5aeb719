import { isBuiltin } from 'node:module'
import { basename, dirname, extname, isAbsolute, join, resolve } from 'pathe'
import type { DevEnvironment } from 'vite'
import type { Eventually } from '../evaluator/module-source.js'
import { type DiskInput, NOTHING, A_FOLDER } from '../model/inputs.js'
import { OWN, UNRESOLVED, VITE_CLIENT, withoutQuery } from '../model/module-code.js'
import type { MockTarget } from '../model/module-loader.js'
import { ownName } from '../model/names.js'
import { remember } from '../model/remember.js'
import type { Unsaved } from '../model/unsaved.js'
import { lookAtNames, pathIn } from '../system/folder-names.js'
import type { Externals } from './externals.js'
import { candidateNames, Candidates } from './inputs/candidates.js'
import { DiskView } from './inputs/disk-view.js'
import { type ForeignHook, foreignHooks } from './known-plugins.js'
import type { PluginWatch } from './plugin-watch.js'
import { resolvesEarly } from './vite-internals/own-plugins.js'
import { resolutionForgetter } from './vite-internals/vite-caches.js'
import type { ViteGraph } from './vite-internals/vite-graph.js'
import { topOf } from '../system/platform.js'

const MOCK_EXTENSIONS = ['', '.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.jsx', '.tsx', '.json']
const NOT_EXPORTED = /is not exported|Missing ".*" specifier|Failed to resolve entry|No known conditions/

// Vite 8 takes `kind`, and earlier versions `custom`.
const AS_REQUIRE = { kind: 'require-call', custom: { 'node-resolve': { isRequire: true } } }

/** Where a specifier leads, and what decided that. */
export interface Resolution {
  id: string
  inputs: DiskInput[]
}

/** Turns the specifiers of one Vite environment into module ids. */
export class Resolver {
  readonly #disk = new DiskView()
  readonly #destinations = new Map<string, string>()
  readonly #realIds = new Map<string, string>()
  readonly #answers = new Map<string, Promise<Resolution>>()
  readonly #hooks: ForeignHook[]
  readonly #earlyHooks: ForeignHook[]
  readonly #makeViteForget: () => Promise<void>
  /** Read once, since an environment's config is a proxy. */
  readonly #options: DevEnvironment['config']['resolve']
  readonly #root: string

  /**
   * Without `externals`, it resolves for a browser: nothing is left to Node, and a package may stand in for a built-in
   * module.
   */
  constructor(
    private readonly environment: DevEnvironment,
    private readonly externals: Externals | undefined,
    private readonly watch: PluginWatch,
    private readonly viteGraph: ViteGraph,
    private readonly unsaved: () => Unsaved | undefined,
  ) {
    this.#hooks = foreignHooks(environment.plugins, ['resolveId'])
    this.#earlyHooks = this.#hooks.filter(({ plugin }) => resolvesEarly(plugin, environment.plugins))
    this.#makeViteForget = resolutionForgetter(environment)
    this.#options = environment.config.resolve
    this.#root = environment.config.root
  }

  forget(): void {
    this.#disk.forget()
    this.#realIds.clear()
    this.#answers.clear()
    this.externals?.forget()
  }

  /** The id that an import of this one would lead to, which has no links. */
  realId(id: string): string {
    if (!isAbsolute(id) || this.#options.preserveSymlinks) return id
    return remember(this.#realIds, id, () => {
      const file = withoutQuery(id)
      const [folder, name] = splitPath(file)
      const entry = this.#disk.entry(folder, name)
      if (!entry) return id
      const real = entry.isSymbolicLink()
        ? this.#disk.realPath(folder, name)
        : pathIn(this.#disk.realFolder(folder), name)
      return real + id.slice(file.length)
    })
  }

  /** Whether a file was behind the id when its folder was last looked at. */
  isOnDisk(id: string): boolean {
    return isAbsolute(id) && !!this.#disk.entry(...splitPath(withoutQuery(id)))
  }

  linksTo(file: string): DiskInput[] {
    return [this.#disk.names(dirname(file), [basename(file)]), ...this.#disk.linksTo(dirname(file))]
  }

  /** For a static import. The answer may be from earlier in the run, and its inputs tell whether it still holds. */
  resolve(specifier: string, importer: string): Eventually<Resolution> {
    const isAliased = this.#aliasOf(specifier) !== undefined
    const special = this.#special(specifier, isAliased)
    if (special) return special
    const maySee = (hook: ForeignHook): boolean => hook.maySee(specifier)
    if (this.#earlyHooks.some(maySee) || this.#options.tsconfigPaths) return this.#askVite(specifier, importer)
    // A package's `browser` field may replace its own files.
    const isPlain = !isAliased && (this.externals || !importer.includes('/node_modules/'))
    const neighbour = isPlain ? this.#findNeighbour(specifier, importer) : undefined
    if (neighbour) return neighbour
    if (this.#hooks.some(maySee)) return this.#askVite(specifier, importer)
    const key = `${dirname(this.realId(importer))}\0${specifier}`
    return remember(this.#answers, key, () => {
      const answer = this.#askVite(specifier, importer)
      // A failure has no inputs that would tell when it is over.
      answer.catch(() => this.#answers.delete(key))
      return answer
    })
  }

  /** For a request of a running test, which may just have written the file. */
  async resolveNow(specifier: string, importer: string | undefined): Promise<Resolution> {
    return this.#special(specifier, this.#aliasOf(specifier) !== undefined) ?? this.#askVite(specifier, importer)
  }

  async resolveRequired(specifier: string, importer: string): Promise<Resolution> {
    return this.#special(specifier, false) ?? this.#askVite(specifier, importer, AS_REQUIRE)
  }

  async locateMock(specifier: string, importer: string): Promise<MockTarget & Resolution> {
    const { id, inputs } = await this.resolveNow(specifier, importer)
    const places = this.#mockPlaces(specifier, id).map(path => lookAtNames(dirname(path), [basename(path)]))
    const place = places.find(({ found }) => found![0] !== NOTHING && found![0] !== A_FOLDER)
    return { id, inputs: [...inputs, ...places], manualMock: place && pathIn(place.path, place.names[0]) }
  }

  #mockPlaces(specifier: string, id: string): string[] {
    const file = withoutQuery(id)
    if (isAbsolute(id) && !id.includes('/node_modules/')) return [join(dirname(file), '__mocks__', basename(file))]
    if (/^\.{0,2}\//.test(specifier)) return []
    const atRoot = join(this.#root, '__mocks__', specifier.replace(/^node:/, ''))
    const stems = [atRoot, join(atRoot, 'index')]
    return stems.flatMap(stem => MOCK_EXTENSIONS.map(extension => stem + extension)).filter(path => extname(path))
  }

  #special(specifier: string, isAliased: boolean): Resolution | undefined {
    if (isAliased && isUrl(specifier)) return undefined
    const id = specialId(specifier, !isAliased && !!this.externals)
    return id === undefined ? undefined : { id, inputs: [] }
  }

  async #askVite(specifier: string, asker: string | undefined, options?: object): Promise<Resolution> {
    const request = specifier.startsWith('/@id/') ? specifier.slice('/@id/'.length).replace('__x00__', '\0') : specifier
    const importer = asker === undefined ? join(this.#root, 'index.html') : this.realId(asker)
    const since = Date.now()
    await this.#makeViteForget()
    const answer = this.environment.pluginContainer.resolveId(request, importer, options)
    const resolved = await this.watch.guard(answer, `resolving "${specifier}"`).catch((error: Error) => {
      // A subpath that a package does not export can still be mocked.
      if (NOT_EXPORTED.test(error.message)) return null
      throw error
    })
    const inputs = this.#candidates(request, importer, resolved?.id, since)
    if (!resolved) {
      const newFile = this.#findUnsaved(specifier, importer)
      if (newFile) return { id: newFile, inputs }
      const isRelative = specifier.startsWith('.') && asker
      return { id: UNRESOLVED + (isRelative ? resolve(dirname(importer), specifier) : specifier), inputs }
    }
    const missing = missingEntry(request, importer, resolved.id)
    if (missing) {
      const index = await this.#askVite(`${request}/index`, importer, options)
      if (!index.id.startsWith(UNRESOLVED)) return { id: index.id, inputs: [...inputs, missing, ...index.inputs] }
    }
    if (resolved.meta && Object.keys(resolved.meta).length > 0) await this.viteGraph.addMeta(resolved.id, resolved.meta)
    const id = resolved.id.replace(/^__vite-browser-external:/, '')
    const isLost = resolved.external && !isAbsolute(id)
    return { id: specialId(id, true) ?? (isLost ? UNRESOLVED + id : (this.externals?.idFor(id) ?? id)), inputs }
  }

  #findUnsaved(specifier: string, importer: string): string | undefined {
    const [unsaved, request] = [this.unsaved(), this.#aliasOf(specifier) ?? specifier]
    if (!unsaved || !(request.startsWith('.') || isAbsolute(request))) return undefined
    const path = resolve(dirname(withoutQuery(importer)), request)
    return [path, `${path}/index`]
      .flatMap(one => candidateNames(one, this.#options.extensions))
      .find(one => one in unsaved)
  }

  #candidates(specifier: string, importer: string, found: string | undefined, since: number): DiskInput[] {
    const candidates = new Candidates(this.#disk, this.#options.extensions, since)
    const request = withoutQuery(this.#aliasOf(specifier) ?? specifier)
    const folder = isAbsolute(importer) ? dirname(withoutQuery(importer)) : this.#root
    const file = found && isAbsolute(found) ? withoutQuery(found) : undefined
    if (found && !file) return []
    if (request.startsWith('.')) return candidates.ofPath(resolve(folder, request))
    if (isAbsolute(request)) {
      const fromRoot = request.startsWith(`${this.#root}/`) ? [] : candidates.ofPath(join(this.#root, request))
      return [...fromRoot, ...candidates.ofPath(resolve(request))]
    }
    const rivals = file && !file.includes('/node_modules/') ? candidates.ofFound(file) : []
    return [...candidates.ofPackage(request, folder), ...rivals]
  }

  /** What the specifier becomes, if an alias applies to it. */
  #aliasOf(specifier: string): string | undefined {
    const alias = this.#options.alias.find(({ find }) =>
      typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : specifier.search(find) >= 0,
    )
    return alias && specifier.replace(alias.find, alias.replacement)
  }

  /**
   * Most imports name a file nearby. Finding it in a folder's listing takes a fiftieth of the time that Vite's plugins
   * do.
   */
  #findNeighbour(specifier: string, importer: string): Resolution | undefined {
    if (!/^\.\.?\/[^?#]*[^?#/.]$/.test(specifier) || !isAbsolute(importer)) return undefined
    const [file, cut] = [withoutQuery(this.realId(importer)), specifier.lastIndexOf('/') + 1]
    const [from, steps] = [file.slice(0, file.lastIndexOf('/') + 1), specifier.slice(0, cut)]
    const folder = remember(this.#destinations, `${from}\0${steps}`, () => resolve(from, steps))
    // A path through a link has another, real name, which Vite works out.
    if (this.#disk.realFolder(folder) !== folder) return undefined
    const names = candidateNames(specifier.slice(cut), this.#options.extensions)
    const at = names.findIndex(name => this.#disk.entry(folder, name)?.isDirectory() === false)
    if (at < 0 || !this.#disk.entry(folder, names[at])!.isFile()) return undefined
    const path = pathIn(folder, names[at])
    return { id: this.externals?.idFor(path) ?? path, inputs: [this.#disk.names(folder, names.slice(0, at + 1))] }
  }
}

function splitPath(path: string): [folder: string, name: string] {
  const cut = path.lastIndexOf('/')
  return [path.slice(0, Math.max(cut, topOf(path).length)), path.slice(cut + 1)]
}

function isUrl(specifier: string): boolean {
  return /^(?:data|https?):/.test(specifier)
}

/** The id of what is no file of the project. */
export function specialId(specifier: string, allowBuiltin: boolean): string | undefined {
  if (ownName(specifier)) return OWN + specifier
  if (specifier.endsWith('/@vite/client')) return VITE_CLIENT
  if (allowBuiltin && (isBuiltin(specifier) || specifier.startsWith('node:')))
    return `node:${specifier.replace(/^node:/, '')}`
  return isUrl(specifier) ? specifier : undefined
}

/**
 * For an import of a folder, Vite 8 gives the entry that its manifest exports, also one that is not built. Earlier
 * versions then take its index. The input tells when the entry appears.
 */
function missingEntry(request: string, importer: string, found: string): DiskInput | undefined {
  if (!request.startsWith('.') || !found.startsWith(`${resolve(dirname(withoutQuery(importer)), request)}/`)) return
  const file = withoutQuery(found)
  const place = lookAtNames(dirname(file), [basename(file)])
  return place.found?.[0] === NOTHING ? place : undefined
}
