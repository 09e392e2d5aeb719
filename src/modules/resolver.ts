import { type Dirent, existsSync, readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { basename, dirname, extname, isAbsolute, join, resolve } from 'pathe'
import type { DevEnvironment } from 'vite'
import type { Eventually } from '../evaluator/module-source.js'
import { OWN, UNRESOLVED, VITE_CLIENT, withoutQuery } from '../model/module-code.js'
import type { MockTarget } from '../model/module-loader.js'
import { ownName } from '../model/names.js'
import { remember } from '../model/remember.js'
import type { Externals } from './externals.js'
import { unknownPluginsApply } from './known-plugins.js'
import type { PluginWatch } from './plugin-watch.js'

const MOCK_EXTENSIONS = ['', '.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.jsx', '.tsx', '.json']

/** Turns the specifiers of one Vite environment into module ids. What it remembers lasts for one run. */
export class Resolver {
  readonly #folders = new Map<string, Map<string, Dirent>>()
  readonly #destinations = new Map<string, string | undefined>()
  readonly #answers = new Map<string, Promise<string>>()
  readonly #pluginsApply: (specifier: string) => boolean
  /** Read once, since an environment's config is a proxy. */
  readonly #options: DevEnvironment['config']['resolve']

  /**
   * Without `externals`, it resolves for a browser: nothing is left to Node, and a package may stand in for a built-in
   * module.
   */
  constructor(
    private readonly environment: DevEnvironment,
    private readonly externals: Externals | undefined,
    private readonly watch: PluginWatch,
  ) {
    this.#pluginsApply = unknownPluginsApply(environment.plugins, ['resolveId'])
    this.#options = environment.config.resolve
  }

  startRun(): void {
    this.#folders.clear()
    this.#destinations.clear()
    this.#answers.clear()
  }

  /** For a static import. */
  resolve(specifier: string, importer: string): Eventually<string> {
    const plain = !this.#isAliased(specifier)
    const special = specialId(specifier, plain && !!this.externals)
    if (special) return special
    if (this.#pluginsApply(specifier) || this.#options.tsconfigPaths) return this.#askVite(specifier, importer)
    // A package's `browser` field may replace its own files.
    const neighbour =
      plain && (this.externals || !importer.includes('/node_modules/'))
        ? this.#findNeighbour(specifier, importer)
        : undefined
    if (neighbour) return this.externals?.idFor(neighbour) ?? neighbour
    const key = `${dirname(importer)}\0${specifier}`
    return remember(this.#answers, key, () => this.#askVite(specifier, importer))
  }

  /** For a request of a running test, which may just have written the file. */
  async resolveNow(specifier: string, importer: string | undefined): Promise<string> {
    return specialId(specifier, !this.#isAliased(specifier) && !!this.externals) ?? this.#askVite(specifier, importer)
  }

  /** For a `require` in a browser. Vite 8 takes `kind`, and earlier versions `custom`. */
  async resolveRequired(specifier: string, importer: string): Promise<string> {
    return (
      specialId(specifier, false) ??
      this.#askVite(specifier, importer, { kind: 'require-call', custom: { 'node-resolve': { isRequire: true } } })
    )
  }

  async locateMock(specifier: string, importer: string): Promise<MockTarget> {
    const id = await this.resolveNow(specifier, importer)
    const isFile = isAbsolute(id) && !id.includes('/node_modules/')
    const beside = isFile ? [join(dirname(withoutQuery(id)), '__mocks__', basename(withoutQuery(id)))] : []
    const atRoot = join(this.environment.config.root, '__mocks__', specifier.replace(/^node:/, ''))
    const named =
      isFile || /^\.{0,2}\//.test(specifier)
        ? []
        : [atRoot, join(atRoot, 'index')].flatMap(path => MOCK_EXTENSIONS.map(extension => path + extension))
    return { id, manualMock: [...beside, ...named].find(path => extname(path) && existsSync(path)) }
  }

  async #askVite(specifier: string, importer: string | undefined, options?: object): Promise<string> {
    const request = specifier.startsWith('/@id/') ? specifier.slice('/@id/'.length).replace('__x00__', '\0') : specifier
    const answer = this.environment.pluginContainer.resolveId(
      request,
      importer ?? join(this.environment.config.root, 'index.html'),
      options,
    )
    const resolved = await this.watch.guard(answer, `resolving "${specifier}"`).catch((error: Error) => {
      // A subpath that a package does not export can still be mocked.
      if (/is not exported|Missing ".*" specifier|Failed to resolve entry|No known conditions/.test(error.message))
        return null
      throw error
    })
    if (!resolved)
      return UNRESOLVED + (specifier.startsWith('.') && importer ? resolve(dirname(importer), specifier) : specifier)
    const id = resolved.id.replace(/^__vite-browser-external:/, '')
    return (
      specialId(id, true) ??
      (resolved.external && !isAbsolute(id) ? UNRESOLVED + id : (this.externals?.idFor(id) ?? id))
    )
  }

  #isAliased(specifier: string): boolean {
    return this.#options.alias.some(({ find }) =>
      typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : specifier.search(find) >= 0,
    )
  }

  /**
   * Most imports name a file nearby. Finding it in a folder's listing takes a fiftieth of the time that Vite's plugins
   * do.
   */
  #findNeighbour(specifier: string, importer: string): string | undefined {
    if (!/^\.\.?\/[^?#]*[^?#/.]$/.test(specifier) || !isAbsolute(importer)) return undefined
    const [file, cut] = [withoutQuery(importer), specifier.lastIndexOf('/') + 1]
    const folder = this.#realFolder(file.slice(0, file.lastIndexOf('/') + 1), specifier.slice(0, cut))
    if (!folder) return undefined
    const [entries, name] = [this.#list(folder), specifier.slice(cut)]
    const asTypeScript = /\.[cm]?jsx?$/.test(name)
      ? [name.replace(/js(x?)$/, 'ts$1'), name.replace(/\.js$/, '.tsx')]
      : []
    for (const candidate of [name, ...asTypeScript, ...this.#options.extensions.map(extension => name + extension)]) {
      const entry = entries.get(candidate)
      if (entry && !entry.isDirectory()) return entry.isFile() ? `${folder.replace(/\/$/, '')}/${candidate}` : undefined
    }
    return undefined
  }

  /** Where `steps` lead from a folder, unless a link lies on the way. Both end with a slash. */
  #realFolder(from: string, steps: string): string | undefined {
    const key = `${from}\0${steps}`
    if (!this.#destinations.has(key)) {
      const folder = resolve(from, steps)
      this.#destinations.set(key, this.#isRealFolder(folder, from) ? folder : undefined)
    }
    return this.#destinations.get(key)
  }

  // A path through a link has another, real name, which Vite works out.
  #isRealFolder(folder: string, from: string): boolean {
    if (from.startsWith(`${folder}/`) || dirname(folder) === folder) return true
    return (
      !!this.#list(dirname(folder)).get(basename(folder))?.isDirectory() && this.#isRealFolder(dirname(folder), from)
    )
  }

  #list(folder: string): Map<string, Dirent> {
    return remember(this.#folders, folder, () => listFolder(folder))
  }
}

function listFolder(folder: string): Map<string, Dirent> {
  try {
    return new Map(readdirSync(folder, { withFileTypes: true }).map(entry => [entry.name, entry]))
  } catch {
    return new Map()
  }
}

/** The id of what is no file of the project. */
export function specialId(specifier: string, allowBuiltin: boolean): string | undefined {
  if (ownName(specifier)) return OWN + specifier
  if (specifier.endsWith('/@vite/client')) return VITE_CLIENT
  if (allowBuiltin && (isBuiltin(specifier) || specifier.startsWith('node:')))
    return `node:${specifier.replace(/^node:/, '')}`
  return /^(?:data|https?):/.test(specifier) ? specifier : undefined
}
