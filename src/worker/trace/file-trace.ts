import { type Sight, type SightKind, STAMPED, type Trace } from '../../model/incremental/trace.js'
import { fileStamp, MISSING } from '../../system/file-stamp.js'
import { describeContent } from '../../system/sights/content.js'
import { Disk } from '../../system/sights/disk.js'
import type { Portable } from '../../system/sights/portable.js'
import { NameLog } from './name-log.js'

export type Look = Exclude<SightKind, 'library'>

/** A content is given by its stamp where that will do, so that the host reads a file once for all workers. */
export function lookAtContent(path: string, portable: Portable, stamp: string | undefined = fileStamp(path)): string {
  return stamp === undefined || stamp === MISSING ? describeContent(path, portable) : STAMPED + stamp
}

/** What one test file has used so far. */
export class FileTrace {
  opaque: string | undefined
  readonly variables: NameLog = new NameLog()
  readonly provided: NameLog = new NameLog()
  readonly output: Trace['output'] = []
  readonly loaded: Set<Sight> = new Set()
  /** The requests and the files of Node's rules that `loaded` has. */
  readonly handled: Set<string> = new Set()
  readonly #read = new Map<string, Sight>()

  constructor(readonly portable: Portable) {}

  /** Call it before the file looks. Only the first look counts: `confirm` finds what changed later. */
  look(kind: Look, path: string): void {
    const key = `${kind}\0${path}`
    if (!this.#read.has(key)) this.#read.set(key, [kind, path, this.#see(kind, path)])
  }

  /** Gives what the file read. What has changed since makes it opaque, unless the file itself was free to change it. */
  confirm(isOwn: (path: string) => boolean, describe: (path: string) => string): Sight[] {
    return [...this.#read.values()].filter(([kind, path, seen]) => {
      const wasFresh = kind === 'content' && !seen.startsWith(STAMPED)
      const isSame = isOwn(path) || seen === (wasFresh ? describeContent(path, this.portable) : this.#see(kind, path))
      if (!isSame) this.opaque ??= `${describe(path)} changed while it ran`
      return isSame
    })
  }

  #see(kind: SightKind, path: string): string {
    return kind === 'content' || kind === 'library' ? lookAtContent(path, this.portable) : new Disk().look(kind, path)
  }
}
