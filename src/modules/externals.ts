import { existsSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { compileFunction } from 'node:vm'
import { basename, dirname, isAbsolute, join } from 'pathe'
import type { ResolvedConfig as ViteConfig } from 'vite'
import type { Settings } from '../config/resolved-types.js'
import { matcherOf } from '../system/globs.js'

type Matcher = string | RegExp
type Matchers = true | Matcher | Matcher[] | undefined

const ESM_LINE = /^\s*(?:import\s*[\w{*"']|export\s*(?:[{*]|default|const|let|var|function|class|async))/m
const MINIFIED_ESM = /[;}]\s*(?:export\s*[{*]|import\s*[{*"'])/

/** Decides which modules Vite transforms, and which follow Node's rules. */
export class Externals {
  readonly #folders: string[]
  readonly #inline: (id: string) => boolean
  readonly #external: (id: string) => boolean
  readonly #optimized: (id: string) => boolean
  readonly #decided = new Map<string, string>()

  constructor(
    private readonly config: Settings,
    vite: ViteConfig,
  ) {
    const folderNames = new Set(['node_modules', ...(config.deps.moduleDirectories ?? [])])
    this.#folders = [...folderNames].map(name => `/${name.replace(/^\/|\/$/g, '')}/`)
    const resolves = Object.values(vite.environments).map(({ resolve }) => resolve)
    const inlinedByVite = resolves.map(({ noExternal }) => noExternal)
    const externalToVite = resolves.map(({ external }) => (external === true ? [] : external))
    const optimized = Object.values(config.deps.optimizer ?? {}).map(one => (one?.enabled ? one.include : []))
    this.#inline = this.#matcher([config.server.deps?.inline], inlinedByVite)
    this.#external = this.#matcher([config.server.deps?.external], externalToVite)
    this.#optimized = this.#matcher(optimized, [])
  }

  forget(): void {
    this.#decided.clear()
  }

  /** The id under which a module that Vite resolved is loaded: the same for a source, a `file:` URL for a package. */
  idFor(resolved: string): string {
    const id = this.#decided.get(resolved) ?? this.#decide(resolved)
    this.#decided.set(resolved, id)
    return id
  }

  #decide(id: string): string {
    if (!isAbsolute(id) || id.includes('?')) return id
    if (id.endsWith('.node')) return pathToFileURL(id).href
    if (this.#inline(id)) return id
    if (this.#external(id)) return pathToFileURL(id).href
    if (!/\.[cm]?js$/.test(id) || !this.#folders.some(folder => id.includes(folder)) || !existsSync(id)) return id
    const declaredEsm = id.endsWith('.mjs') || (id.endsWith('.js') && packageType(dirname(id)) === 'module')
    // Bundling ahead of time would make such a package's imports work as a source's do, which is all that a test can
    // notice.
    if (declaredEsm) return this.#optimized(id) ? id : pathToFileURL(id).href
    if (!id.endsWith('.js') || !isWrittenAsEsm(id)) return pathToFileURL(id).href
    const commonJs = this.config.server.deps?.fallbackCJS && commonJsBuildOf(id)
    return commonJs ? pathToFileURL(commonJs).href : id
  }

  /**
   * `byPath` are Vitest's lists, whose patterns see the whole path. `byName` are Vite's, which see a package's name.
   */
  #matcher(byPath: Matchers[], byName: Matchers[]): (id: string) => boolean {
    const [paths, names] = [byPath, byName].map(lists => lists.flat().filter(one => one !== undefined))
    if (paths.includes(true) || names.includes(true)) return () => true
    const matchesPath = (id: string): boolean => paths.some(one => this.#matchesPath(id, one as Matcher))
    return id => matchesPath(id) || names.some(one => this.#matchesName(id, one as Matcher))
  }

  #matchesPath(id: string, matcher: Matcher): boolean {
    if (typeof matcher !== 'string') return id.search(matcher) >= 0
    return this.#folders.some(folder => id.includes(folder + matcher))
  }

  #matchesName(id: string, matcher: Matcher): boolean {
    const folder = this.#folders.find(one => id.includes(one))
    const subpath = folder && id.slice(id.lastIndexOf(folder) + folder.length)
    if (!subpath) return false
    const name = /^(?:@[^/]+\/)?[^/]+/.exec(subpath)![0]
    if (typeof matcher === 'string') return subpath.startsWith(`${matcher}/`) || matcherOf(matcher)(name)
    return [name, subpath, id].some(text => text.search(matcher) >= 0)
  }
}

function packageType(folder: string): unknown {
  if (basename(folder) === 'node_modules' || dirname(folder) === folder) return undefined
  const manifest = join(folder, 'package.json')
  if (!existsSync(manifest)) return packageType(dirname(folder))
  return (JSON.parse(readFileSync(manifest, 'utf8').replace(/^\uFEFF/, '')) as { type?: unknown }).type
}

// Comments and strings can look like anything, so the hint only decides whether V8 is asked.
export function isWrittenAsEsm(path: string): boolean {
  const text = readFileSync(path, 'utf8')
  if (!ESM_LINE.test(text) && !MINIFIED_ESM.test(text)) return false
  try {
    compileFunction(text.replace(/^#!.*/, ''))
    return false
  } catch {
    return true
  }
}

function commonJsBuildOf(path: string): string | undefined {
  const suffixed = /\.(?:esm?|esm-\w+|module)\.js$/
  const candidates = suffixed.test(path)
    ? ['.cjs', '.cjs.js', '.umd.js', '.js'].map(suffix => path.replace(suffixed, suffix))
    : ['/cjs/', '/umd/', '/lib/', '/'].map(folder => path.replace(/\/esm?\/(?!.*\/node_modules\/)/, folder))
  return candidates.find(candidate => candidate !== path && existsSync(candidate))
}
