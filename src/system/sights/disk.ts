import fs, { type Dirent, lstatSync, readdirSync, readlinkSync, type Stats, statSync } from 'node:fs'
import Module from 'node:module'
import { basename, dirname, join, relative } from 'node:path'
import type { SightKind } from '../../model/incremental/trace.js'
import { remember } from '../../model/remember.js'
import { MISSING } from '../file-stamp.js'
import { realPathOf } from '../folder-names.js'
import { describeMachine } from './machine.js'
import { shortDigest } from './portable.js'

type Glob = (pattern: string | string[], options: { cwd: string }) => string[]

// Taken before a worker wraps it. Node 20 has none.
const { globSync } = fs as { globSync?: Glob }
const { globalPaths } = Module as unknown as { globalPaths: string[] }
const { parse } = JSON
const QUIET = { throwIfNoEntry: false }
const NO_ENTRIES = new Map<string, Dirent>()
const IMPLIED_ENDINGS = ['', '.js', '.json', '.node']

/** The ways of looking that need no content of a file. */
export type Glance = Exclude<SightKind, 'content' | 'library'>

function orCode(look: () => string): string {
  try {
    return look()
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (typeof code !== 'string') throw error
    return code === 'ENOENT' ? MISSING : code
  }
}

function kindOf(entry: Dirent | Stats | undefined): string {
  if (!entry) return MISSING
  if (entry.isSymbolicLink()) return 'link'
  return entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'special'
}

/** Where the links on a path lead, seen from that path. */
function detourOf(path: string): string {
  const real = realPathOf(path)
  return real === undefined || real === path ? '' : relative(path, real)
}

function describeEntry(path: string): string {
  const kind = kindOf(lstatSync(path, QUIET))
  const link = kind === 'link' ? `${readlinkSync(path)} ${orCode(() => kindOf(statSync(path)))}` : ''
  return kind === MISSING ? kind : shortDigest(`${kind} ${link} ${detourOf(path)}`)
}

function describeStatus(path: string): string {
  const describe = ({ mode, size, mtimeMs, ctimeMs, ino }: Stats): string => [mode, size, mtimeMs, ctimeMs, ino].join()
  return shortDigest(`${describe(lstatSync(path))} ${orCode(() => describe(statSync(path)))}`)
}

function readFolder(folder: string): Map<string, Dirent> | Error {
  try {
    return new Map(readdirSync(folder, { withFileTypes: true }).map(entry => [entry.name, entry]))
  } catch (error) {
    return error as Error
  }
}

/** Looks at the disk in the ways that tests and Node's resolvers do. It reads each folder once. */
export class Disk {
  readonly #folders = new Map<string, Map<string, Dirent> | Error>()

  /** A short text that differs if whoever looked that way could tell a difference. It names no absolute path. */
  look(kind: Glance, path: string): string {
    const detail = kind.slice(kind.indexOf(':') + 1)
    return orCode(() => {
      if (kind === 'entry') return describeEntry(path)
      if (kind === 'status') return describeStatus(path)
      if (kind === 'listing') return this.#describeFolder(path, () => true)
      if (kind === 'tree') return this.#describeTree(path)
      if (kind === 'stem') return this.#describeStem(path)
      if (kind.startsWith('machine:')) return shortDigest(describeMachine(detail))
      if (kind.startsWith('glob:')) return this.#describeMatches(parse(detail), path)
      const places = this.installed(detail, path)
      return shortDigest(places.map(place => `${relative(path, place)} ${detourOf(place)}`).join('\0'))
    })
  }

  /** Every place where Node may find a package from a folder, nearest first. */
  installed(name: string, folder: string): string[] {
    const holders: string[] = []
    for (let step = folder; ; step = dirname(step)) {
      holders.push(join(step, 'node_modules'))
      if (dirname(step) === step) break
    }
    return [...holders, ...globalPaths].flatMap(holder => {
      const path = join(holder, name)
      return IMPLIED_ENDINGS.map(ending => path + ending).filter(one => this.entryAt(one))
    })
  }

  entryAt(path: string): Dirent | undefined {
    return this.entries(dirname(path)).get(basename(path))
  }

  /** There are none if the folder cannot be read. */
  entries(folder: string): Map<string, Dirent> {
    const found = remember(this.#folders, folder, () => readFolder(folder))
    return found instanceof Map ? found : NO_ENTRIES
  }

  #list(folder: string): Map<string, Dirent> {
    const found = remember(this.#folders, folder, () => readFolder(folder))
    if (found instanceof Map) return found
    throw found
  }

  #describeFolder(folder: string, isWanted: (name: string) => boolean): string {
    const lines: string[] = []
    for (const [name, entry] of this.#list(folder)) {
      if (!isWanted(name)) continue
      lines.push(`${name}/${kindOf(entry)}${entry.isSymbolicLink() ? detourOf(join(folder, name)) : ''}`)
    }
    return shortDigest(`${detourOf(folder)}\0${lines.sort().join('\0')}`)
  }

  /** The names that a request of this path may be completed to. */
  #describeStem(path: string): string {
    const stem = basename(path)
    return this.#describeFolder(dirname(path), name => name === stem || name.startsWith(`${stem}.`))
  }

  #describeTree(folder: string): string {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    return this.#describeAll(names, folder)
  }

  #describeMatches(pattern: string | string[], folder: string): string {
    return globSync ? this.#describeAll(globSync(pattern, { cwd: folder }), folder) : MISSING
  }

  #describeAll(names: string[], folder: string): string {
    const lines = names.map(name => `${name}/${kindOf(this.entryAt(join(folder, name)))}`)
    return shortDigest(lines.sort().join('\0'))
  }
}
