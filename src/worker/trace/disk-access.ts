import { constants, lstatSync, readdirSync, statSync } from 'node:fs'
import { devNull, tmpdir } from 'node:os'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { relativePath } from '../../model/relative-path.js'
import { realPathOf } from '../../system/folder-names.js'
import type { FileTrace, Look } from './file-trace.js'

const cwd = process.cwd.bind(process)
const { Buffer } = globalThis
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_EXCL } = constants

/** Nothing, and chance. */
const NO_INPUTS = new Set([devNull, '/dev/zero', '/dev/random', '/dev/urandom'])
/** What the kernel makes up, and the pipes and devices of Windows. */
const NEVER_THE_SAME = /^(?:\/(?:proc|sys|dev)\/(?!shm\/)|\\\\[.?]\\(?![a-z]:|UNC\\))/i

/** The path of an argument of `fs`, if it is one. */
function pathOf(given: unknown): string | undefined {
  if (typeof given === 'string') return resolve(cwd(), given)
  if (ArrayBuffer.isView(given)) return resolve(cwd(), Buffer.from(given as Uint8Array).toString())
  const { href } = (given ?? {}) as { href?: unknown }
  return typeof href === 'string' && href.startsWith('file:') ? fileURLToPath(href) : undefined
}

/** Without links, as far as the path exists. */
function realPlace(path: string): string {
  const real = realPathOf(path)
  if (real !== undefined) return resolve(real)
  return dirname(path) === path ? path : join(realPlace(dirname(path)), basename(path))
}

/** The system takes `..` from where a link leads, and `resolve` from where the link is. */
function goesBackOverLink(given: string): boolean {
  const end = /^.*(?:^|\/)\.\.(?=\/|$)/.exec(given)?.[0]
  if (end === undefined) return false
  return realPathOf(isAbsolute(end) ? end : `${cwd()}/${end}`) !== realPathOf(resolve(cwd(), end))
}

function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep)
}

function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined
  } catch {
    return false
  }
}

function isSpecial(path: string): boolean {
  try {
    const status = statSync(path, { throwIfNoEntry: false })
    return status !== undefined && !status.isFile() && !status.isDirectory()
  } catch {
    return false
  }
}

/**
 * Sorts what one test file does on the disk. What it makes in the temporary folder is its own, and no input. Any other
 * write is an effect that a replay would not have.
 */
export class DiskAccess {
  readonly #own = new Set<string>()
  /** The files that it may hold descriptors of. */
  readonly #opened = new Set<string>()
  readonly #temporary = realPlace(tmpdir())
  readonly #projectFolders: string[]

  /** `ignored` are the folders and files that only the worker uses. */
  constructor(
    private readonly trace: FileTrace,
    private readonly ignored: string[],
  ) {
    const folders = [trace.portable.root, cwd()].map(folder => realPlace(resolve(folder)))
    const tops = folders.map(folder => join(this.#temporary, relative(this.#temporary, folder).split(sep)[0]))
    this.#projectFolders = tops.filter((_, index) => isWithin(this.#temporary, folders[index]))
  }

  readonly describe = (path: string): string => relativePath(this.trace.portable.root, path) || 'the root folder'

  readonly isOwn = (path: string): boolean => {
    if (this.#own.size === 0) return false
    for (let step = realPlace(path); dirname(step) !== step; step = dirname(step)) if (this.#own.has(step)) return true
    return false
  }

  read(kind: Look, given: unknown): void {
    if (given === 0) this.trace.opaque ??= 'it read from standard input'
    const path = this.#pathOf(given)
    if (path === undefined || this.isOwn(path)) return
    // Its times change with each file that any program makes there.
    if (kind === 'status' && realPlace(path) === this.#temporary) return this.trace.look('entry', path)
    if (NEVER_THE_SAME.test(path) || (kind === 'content' && isSpecial(path))) this.trace.opaque ??= `it read ${path}`
    // A link that the file has made may be gone by the next run.
    else this.trace.look(kind, this.#own.size > 0 && this.#isBehindOwnLink(path) ? realPlace(path) : path)
  }

  /** `before` is what the outcome depends on. Without it, the path's earlier state is lost and does not matter. */
  write(given: unknown, before?: Look): void {
    if (given === 1 || given === 2) this.trace.opaque ??= 'it wrote to a descriptor of standard output'
    const path = this.#pathOf(given)
    if (path === undefined || this.isOwn(path)) return
    const place = realPlace(path)
    if (!this.#isTemporary(place)) return void (this.trace.opaque ??= `it wrote to ${this.describe(path)}`)
    if (before) this.trace.look(before, path)
    if (!this.isOwn(dirname(path))) this.trace.look('entry', dirname(path))
    if (before && statSync(path, { throwIfNoEntry: false })?.isDirectory())
      this.trace.opaque ??= `it changed ${path}, which it had not made`
    this.#own.add(place)
  }

  /** Removing a link, or putting something in its place, leaves alone what it leads to. */
  replace(given: unknown, before?: Look): void {
    const path = this.#pathOf(given)
    if (path !== undefined && !this.isOwn(dirname(path))) this.write(path, before)
  }

  makeFolder(given: unknown): void {
    let path = this.#pathOf(given)
    if (path === undefined || isThere(path)) return this.read('entry', path)
    while (dirname(path) !== path && !isThere(dirname(path))) path = dirname(path)
    this.write(path, 'entry')
  }

  open(given: unknown, flags: unknown = 'r'): void {
    const isNumber = typeof flags === 'number'
    const writes = isNumber ? (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0 : /[wa+]/.test(String(flags))
    const replaces = isNumber ? (flags & (O_TRUNC | O_EXCL)) === O_TRUNC : /^w\+?$/.test(String(flags))
    if (writes) this.write(given, replaces ? undefined : 'content')
    else this.read('content', given)
    const path = this.#pathOf(given)
    if (path !== undefined) this.#opened.add(path)
  }

  /** A descriptor does not tell its file, so what is done with one counts for every file that was opened. */
  throughDescriptor(what: 'status' | 'write'): void {
    for (const path of this.#opened) void (what === 'status' ? this.read('status', path) : this.write(path, 'status'))
  }

  /** Reads a file, or a folder with all that it holds. */
  readAll(given: unknown): void {
    const path = this.#pathOf(given)
    if (path === undefined || this.isOwn(path)) return
    this.read('entry', path)
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return this.read('content', path)
    this.read('tree', path)
    for (const name of readdirSync(path, { recursive: true, encoding: 'utf8' })) this.read('content', join(path, name))
  }

  #pathOf(given: unknown): string | undefined {
    const path = pathOf(given)
    if (typeof given === 'string' && goesBackOverLink(given)) this.trace.opaque ??= `it named ${given} through a link`
    const isIgnored = path === undefined || NO_INPUTS.has(path) || this.ignored.some(one => isWithin(one, path))
    return isIgnored ? undefined : path
  }

  #isBehindOwnLink(path: string): boolean {
    for (let step = dirname(path); dirname(step) !== step; step = dirname(step)) if (this.isOwn(step)) return true
    return false
  }

  /** A project may lie in the temporary folder, and neither it nor the repository around it is scratch space for that. */
  #isTemporary(place: string): boolean {
    const isInProject = this.#projectFolders.some(folder => isWithin(folder, place))
    return place !== this.#temporary && isWithin(this.#temporary, place) && !isInProject
  }
}
