import { readFileSync, statSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Sight } from '../../model/incremental/trace.js'
import { remember } from '../../model/remember.js'
import { MISSING } from '../../system/file-stamp.js'
import { realPathOf } from '../../system/folder-names.js'
import { Disk, type Glance } from '../../system/sights/disk.js'
import type { Portable } from '../../system/sights/portable.js'
import { lookAtContent } from './file-trace.js'

const { parse } = JSON
const QUIET = { throwIfNoEntry: false }
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/
const PACKAGE_FOLDER = /^.*[/\\]node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/

interface Manifest {
  main?: unknown
  exports?: unknown
  imports?: unknown
}

export function isInstalled(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`)
}

function textsIn(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(textsIn)
}

/** Node does not tell where it looks for a module, so this lists the places by its rules. It looks at each once. */
export class Requests {
  readonly #disk = new Disk()
  readonly #sights = new Map<string, Sight>()
  readonly #requests = new Map<string, Sight[]>()
  readonly #scopes = new Map<string, Sight[]>()
  readonly #manifests = new Map<string, Manifest>()

  constructor(private readonly portable: Portable) {}

  /** All that decides where `require` or `import` finds a module, but for the file that it finds. */
  of(specifier: string, folder: string): Sight[] {
    return remember(this.#requests, `${folder}\0${specifier}`, () => {
      if (isBuiltin(specifier) || /^(?:node|data|https?):/.test(specifier)) return []
      if (specifier.startsWith('file:')) return this.#ofPath(fileURLToPath(specifier))
      if (/^\.\.?(?:[/\\]|$)/.test(specifier) || isAbsolute(specifier)) return this.#ofPath(resolve(folder, specifier))
      const scope = this.scopeOf(folder)
      if (!specifier.startsWith('#')) return [...scope, ...this.#ofPackage(specifier, folder)]
      const targets = textsIn(this.#manifestIn(dirname(scope.at(-1)?.[1] ?? folder)).imports)
      return [...scope, ...targets.flatMap(target => (target.startsWith('.') ? [] : this.#ofPackage(target, folder)))]
    })
  }

  /** The nearest package.json, and the places before it that have none. */
  scopeOf(folder: string): Sight[] {
    return remember(this.#scopes, folder, () => {
      if (basename(folder) === 'node_modules') return []
      const own = this.#manifestSight(folder)
      return own[2] === MISSING && dirname(folder) !== folder ? [own, ...this.scopeOf(dirname(folder))] : [own]
    })
  }

  /** Whether a map in a manifest may have led the request to a file that is not there. */
  mayBeMapped(specifier: string, folder: string): boolean {
    if (specifier.startsWith('.') || isAbsolute(specifier)) return false
    const places = this.#disk.installed(PACKAGE_NAME.exec(specifier)?.[0] ?? specifier, folder)
    return specifier.startsWith('#') || places.some(place => this.#manifestIn(place).exports !== undefined)
  }

  #ofPackage(specifier: string, importerFolder: string): Sight[] {
    const name = PACKAGE_NAME.exec(specifier)?.[0] ?? specifier
    const folder = PACKAGE_FOLDER.exec(importerFolder)?.[0] ?? importerFolder
    const inside = this.#disk.installed(name, folder).flatMap(place => {
      const real = realPathOf(place) ?? place
      if (this.#manifestIn(real).exports !== undefined) return [this.#manifestSight(real)]
      const subpath = specifier.slice(name.length + 1)
      return subpath ? [this.#manifestSight(real), ...this.#ofPath(join(real, subpath))] : this.#ofFolder(real)
    })
    return [this.#glance(`installed:${name}`, folder), ...inside]
  }

  #ofPath(path: string): Sight[] {
    const entry = this.#disk.entryAt(path)
    if (entry?.isFile() && isInstalled(path)) return []
    const isFolder = entry?.isDirectory() || (entry?.isSymbolicLink() && statSync(path, QUIET)?.isDirectory())
    return [this.#namesLike(path), ...(isFolder ? this.#ofFolder(path) : [])]
  }

  #ofFolder(folder: string): Sight[] {
    const { main } = this.#manifestIn(folder)
    const starts = typeof main === 'string' ? [resolve(folder, main), resolve(folder, main, 'index')] : []
    return [this.#manifestSight(folder), ...[...starts, join(folder, 'index')].map(path => this.#namesLike(path))]
  }

  /** One listing stands for all the requests into a folder of an installed package. */
  #namesLike(path: string): Sight {
    return isInstalled(dirname(path)) ? this.#glance('listing', dirname(path)) : this.#glance('stem', path)
  }

  #glance(kind: Glance, path: string): Sight {
    return remember(this.#sights, `${kind}\0${path}`, () => [kind, path, this.#disk.look(kind, path)])
  }

  #manifestSight(folder: string): Sight {
    const path = join(folder, 'package.json')
    return remember(this.#sights, path, () => ['content', path, lookAtContent(path, this.portable)])
  }

  #manifestIn(folder: string): Manifest {
    return remember(this.#manifests, folder, () => {
      try {
        return (parse(readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\uFEFF/, '')) ?? {}) as Manifest
      } catch {
        // Node reports one that is broken.
        return {}
      }
    })
  }
}
