import { type Dirent, lstatSync, readdirSync } from 'node:fs'
import { basename, dirname } from 'pathe'
import type { FileInput, NamesInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { fileStamp, isUnchangedSince, MISSING } from '../../system/file-stamp.js'
import { describeEntry, pathIn, realPathOf } from '../../system/folder-names.js'
import { topOf } from '../../system/platform.js'
import { readInput } from './disk-inputs.js'

interface Look {
  stamp: string | undefined
  /** When the look ended. */
  time: number
}

interface Listing extends Look {
  entries: Map<string, Dirent>
}

/**
 * The folders and manifests that resolving looks at, each read once. What it gives may be out of date, and is an input
 * that shows so. `since` is when someone else began to look at the same, if the input is to stand for what they saw.
 */
export class DiskView {
  readonly #listings = new Map<string, Listing>()
  readonly #files = new Map<string, Look & { input: FileInput }>()
  readonly #realFolders = new Map<string, string>()

  forget(): void {
    this.#listings.clear()
    this.#files.clear()
    this.#realFolders.clear()
  }

  entry(folder: string, name: string): Dirent | undefined {
    return this.#list(folder).entries.get(name)
  }

  names(folder: string, names: string[], since?: number): NamesInput {
    const listing = this.#list(folder)
    const found = standsFor(listing, since)
      ? names.map(name => describeEntry(listing.entries.get(name), folder, name))
      : undefined
    return { kind: 'names', path: folder, names, found, stamp: listing.stamp }
  }

  file(path: string, since?: number): FileInput {
    const look = remember(this.#files, path, () => {
      const { input } = readInput(path)
      return { input, stamp: input.stamp, time: Date.now() }
    })
    return standsFor(look, since) ? look.input : { kind: 'file', path, digest: undefined, stamp: undefined }
  }

  realFolder(folder: string): string {
    return remember(this.#realFolders, folder, () => {
      // The system would also respell a path that has no link, as with the short names of Windows.
      if (folder.length <= topOf(folder).length || folder === '.') return folder
      return this.realPath(dirname(folder), basename(folder))
    })
  }

  /** The path of a name in a folder, without links. */
  realPath(folder: string, name: string): string {
    const path = pathIn(this.realFolder(folder), name)
    return isLink(path) ? (realPathOf(path) ?? path) : path
  }

  /** The links on the way to a folder. */
  linksTo(folder: string, since?: number): NamesInput[] {
    if (this.realFolder(folder) === folder) return []
    const parent = dirname(folder)
    return [this.names(parent, [basename(folder)], since), ...this.linksTo(parent, since)]
  }

  #list(folder: string): Listing {
    return remember(this.#listings, folder, () => {
      const stamp = fileStamp(folder)
      return { stamp, entries: stamp === MISSING ? new Map() : listFolder(folder), time: Date.now() }
    })
  }
}

/** An earlier look will show any later change. A later look misses the changes before it. */
function standsFor({ stamp, time }: Look, since: number | undefined): boolean {
  return since === undefined || time < since || isUnchangedSince(stamp, since)
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink()
  } catch {
    return false
  }
}

function listFolder(folder: string): Map<string, Dirent> {
  try {
    return new Map(readdirSync(folder, { withFileTypes: true }).map(entry => [entry.name, entry]))
  } catch {
    return new Map()
  }
}
