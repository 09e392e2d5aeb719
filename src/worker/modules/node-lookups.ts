import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path'
import { A_FILE, A_FOLDER, type LoadedFiles, type NamesInput, NOTHING } from '../../model/inputs.js'
import { fileStamp } from '../../system/file-stamp.js'
import { areNamesCurrent, lookAtNames } from '../../system/folder-names.js'
import { loading } from './load-observer.js'
import type { PackageFiles } from './package-files.js'

const INSTALLED = `${sep}node_modules${sep}`
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/#:.][^/:]*(?=\/|$)/
const PACKAGE_FOLDER = /^.*[/\\]node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/
const IMPLIED_ENDINGS = ['.js', '.json', '.node', `${sep}index.js`]

/**
 * What Node's resolvers were asked in this worker. They remember links and manifests for the life of the process, so a
 * worker has to retire once one of those changes.
 */
export class NodeLookups {
  /** By path: where a package was found or missed, and the links that paths went through. */
  readonly #places = new Map<string, NamesInput>()
  readonly #found = new Set<string>()
  readonly #missing = new Set<string>()

  constructor(private readonly files: PackageFiles) {}

  /** Starts the list of what a new registry loads. */
  enter(): void {
    this.#found.clear()
    this.#missing.clear()
  }

  get loaded(): LoadedFiles | undefined {
    const isEmpty = this.#found.size + this.#missing.size === 0
    return isEmpty ? undefined : { found: [...this.#found], missing: [...this.#missing] }
  }

  noteLoaded(path: string): void {
    if (!path.includes(INSTALLED) && isAbsolute(path)) this.#found.add(path)
  }

  /** Call it before Node is asked by a module in `folder`, and the function that it gives with the file, if any. */
  begin(request: string, folder: string): (found: string | undefined) => void {
    if (!request.startsWith('.') && !isAbsolute(request)) {
      // The nearest manifest decides about `imports`, and about the package's own name.
      this.files.packageType(folder)
      const name = PACKAGE_NAME.exec(request)?.[0]
      if (name) this.#notePackage(name, PACKAGE_FOLDER.exec(folder)?.[0] ?? folder)
      return found => void (found ?? loading.observer?.missed(request, folder))
    }
    const path = resolve(folder, request)
    return found => this.#notePath(path, found)
  }

  /** A place that is no longer what Node saw. Those inside installed packages are checked only with `thorough`. */
  changedPlace(thorough: boolean): string | undefined {
    const stamps = new Map<string, string | undefined>()
    for (const [path, place] of this.#places) {
      if (!thorough && path.indexOf(INSTALLED) !== path.lastIndexOf(INSTALLED)) continue
      // A folder's stamp does not tell of a link that leads to another link.
      if (!thorough && !stamps.has(place.path)) stamps.set(place.path, fileStamp(place.path))
      if (!areNamesCurrent(place, stamps.get(place.path))) return path
    }
    return undefined
  }

  #notePackage(name: string, folder: string): void {
    const path = join(folder, 'node_modules', name)
    if (this.#places.has(path)) return
    const place = lookAtNames(dirname(path), [basename(path)])
    const [found] = place.found!
    this.#places.set(path, place)
    if (found === NOTHING && dirname(folder) !== folder) this.#notePackage(name, dirname(folder))
    else if (found !== NOTHING && found !== A_FILE) this.files.packageType(found === A_FOLDER ? path : resolve(found))
  }

  #notePath(path: string, found: string | undefined): void {
    if (path.includes(INSTALLED) && found?.startsWith(path)) return
    if (found === undefined && !path.includes(INSTALLED)) this.#missing.add(path)
    // The manifest of a folder may name its main file.
    if (found?.startsWith(path + sep)) this.files.packageType(path)
    if (found?.startsWith(path)) return
    for (const ending of IMPLIED_ENDINGS) this.#noteIfLink(path + ending)
    for (let step = path; dirname(step) !== step; step = dirname(step)) this.#noteIfLink(step)
  }

  #noteIfLink(path: string): void {
    if (this.#places.has(path)) return
    const place = lookAtNames(dirname(path), [basename(path)])
    if (![NOTHING, A_FILE, A_FOLDER].includes(place.found![0])) this.#places.set(path, place)
  }
}
