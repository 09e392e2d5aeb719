import { type Sight, STAMPED } from '../../model/incremental/trace.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'
import { Disk } from '../../system/sights/disk.js'
import type { Portable } from '../../system/sights/portable.js'
import type { Contents } from '../../modules/inputs/contents.js'
import { type LibraryState, lookAtLibrary } from '../../modules/inputs/libraries.js'
import { lineOf, sightOf } from './record.js'

/** A worker's sight in the terms of a record. `seen` is `undefined` if what the worker saw is gone. */
interface Settled {
  sight: Sight
  relative: string
  seen: string | undefined
  line: string
}

/** The words for a sight that is no longer as it was. */
function describeChange([kind, path]: Sight): string {
  const [way, detail] = [kind.split(':', 1)[0], kind.slice(kind.indexOf(':') + 1)]
  const place = path || 'the root folder'
  if (way === 'machine') return `what ${detail}() tells of the machine changed`
  if (way === 'installed') return `the package ${detail} was added, removed or moved`
  if (way === 'glob') return `the files that match ${detail} changed`
  if (way === 'stem') return `the files that ${place} may mean changed`
  if (way === 'library') return `a package behind ${place} changed`
  return way === 'listing' || way === 'tree' ? `the list of files in ${place} changed` : `${place} changed`
}

/** Turns what workers saw into the lines of records, and compares such lines with the disk. It looks at each once. */
export class SightCheck {
  readonly #disk = new Disk()
  readonly #isCurrent = new Map<string, boolean>()
  readonly #libraries = new Map<string, LibraryState | 'unknown'>()
  /** By path. Most files see the same as the one before. */
  readonly #lastSettled = new Map<string, Settled>()

  constructor(
    private readonly contents: Contents,
    private readonly portable: Portable,
  ) {}

  changeIn(lines: string[]): string | undefined {
    for (const line of lines) {
      let isCurrent = this.#isCurrent.get(line)
      if (isCurrent === undefined) this.#isCurrent.set(line, (isCurrent = this.#look(sightOf(line))))
      if (!isCurrent) return describeChange(sightOf(line))
    }
    return undefined
  }

  /**
   * A test may have named a path outside the root in full, or from its own place, so both forms count. `onChanged` is
   * told of what is no longer as the worker saw it.
   */
  linesOf(read: Sight[], loaded: Sight[], onChanged: (reason: string) => void): string[] {
    const lines = new Set<string>()
    const add = (sight: Sight, mayBeNamed: boolean): void => {
      const { relative, seen, line } = this.#settled(sight)
      if (seen === undefined) return onChanged(`${relative} changed while it ran`)
      lines.add(line)
      const isOutside = mayBeNamed && relative.startsWith('..') && !relative.includes('node_modules')
      if (isOutside) lines.add(lineOf([sight[0], sight[1], seen]))
    }
    for (const sight of read) add(sight, true)
    for (const sight of loaded) add(sight, false)
    return [...lines]
  }

  /** For files as they are now. */
  linesOfFiles(paths: string[]): string[] {
    return paths.map(path => lineOf(['content', relativePath(this.portable.root, path), this.contents.of(path)]))
  }

  #settled(sight: Sight): Settled {
    const [kind, path, given] = sight
    const last = this.#lastSettled.get(path)
    if (last?.sight[0] === kind && last.sight[2] === given) return last
    const [relative, seen] = [last?.relative ?? relativePath(this.portable.root, path), this.#settle(kind, path, given)]
    const settled = { sight, relative, seen, line: lineOf([kind, relative, seen ?? '']) }
    this.#lastSettled.set(path, settled)
    return settled
  }

  #settle(kind: Sight[0], path: string, given: string): string | undefined {
    if (kind === 'library') {
      const state = this.#library(path)
      return state !== 'unknown' && state.isOlderThan(Number(given)) ? state.digest : undefined
    }
    return kind === 'content' && given.startsWith(STAMPED) ? this.contents.withStamp(path, given.slice(1)) : given
  }

  #look([kind, relative, seen]: Sight): boolean {
    const path = this.portable.localPath(relative)
    if (kind === 'content') return this.contents.of(path) === seen
    if (kind !== 'library') return this.#disk.look(kind, path) === seen
    const state = this.#library(path)
    return state !== 'unknown' && state.digest === seen
  }

  #library(entry: string): LibraryState | 'unknown' {
    return remember(this.#libraries, entry, () => {
      try {
        return lookAtLibrary(entry, this.contents)
      } catch {
        return 'unknown'
      }
    })
  }
}
