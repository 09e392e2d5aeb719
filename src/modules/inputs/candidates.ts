import { basename, dirname, extname } from 'pathe'
import type { DiskInput } from '../../model/inputs.js'
import { pathIn } from '../../system/folder-names.js'
import type { DiskView } from './disk-view.js'

/** The names that may answer an import of `name`, in the order that Vite tries them. */
export function candidateNames(name: string, extensions: readonly string[]): string[] {
  const asTypeScript = /\.[cm]?jsx?$/.test(name) ? [name.replace(/js(x?)$/, 'ts$1')] : []
  if (name.endsWith('.js')) asTypeScript.push(name.replace(/js$/, 'tsx'))
  return [name, ...asTypeScript, ...extensions.map(extension => name + extension)]
}

/** The places that a resolver, which began at `since` and does not tell where it looked, may have looked at. */
export class Candidates {
  constructor(
    private readonly disk: DiskView,
    private readonly extensions: readonly string[],
    private readonly since?: number,
  ) {}

  /** For an absolute path, as a file and as a folder. */
  ofPath(path: string): DiskInput[] {
    const { disk, extensions, since } = this
    const [folder, name] = [dirname(path), basename(path)]
    const asFile = [disk.names(folder, candidateNames(name, extensions), since), ...disk.linksTo(folder, since)]
    if (disk.entry(folder, name)?.isFile()) return asFile
    const indexes = extensions.map(extension => `index${extension}`)
    return [...asFile, disk.names(path, indexes, since), ...this.#manifestIn(path)]
  }

  /** For a name that some rule unknown to us led to `file`: those that could take its place. */
  ofFound(file: string): DiskInput[] {
    const stem = file.slice(0, file.length - extname(file).length)
    return this.ofPath(basename(stem) === 'index' ? dirname(stem) : stem)
  }

  /** For a package's name, or one of `imports`. */
  ofPackage(specifier: string, importerFolder: string): DiskInput[] {
    const steps = /^(?:@[^/]+\/)?[^/#?]+/.exec(specifier)?.[0].split('/')
    const scope = this.#nearestManifest(importerFolder)
    return steps ? [...scope, ...this.#installed(steps, importerFolder)] : scope
  }

  #installed(steps: string[], folder: string): DiskInput[] {
    const [holder, name] = [pathIn(folder, ['node_modules', ...steps.slice(0, -1)].join('/')), steps.at(-1)!]
    const place = this.disk.names(holder, [name], this.since)
    if (this.disk.entry(holder, name)) return [place, ...this.#manifestIn(this.disk.realPath(holder, name))]
    return dirname(folder) === folder ? [place] : [place, ...this.#installed(steps, dirname(folder))]
  }

  #nearestManifest(folder: string): DiskInput[] {
    const isLast = this.disk.entry(folder, 'package.json') || dirname(folder) === folder
    return [...this.#manifestIn(folder), ...(isLast ? [] : this.#nearestManifest(dirname(folder)))]
  }

  #manifestIn(folder: string): DiskInput[] {
    return [this.disk.file(pathIn(folder, 'package.json'), this.since)]
  }
}
