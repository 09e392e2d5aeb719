import { dirname } from 'pathe'
import { A_FILE, type Input } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { MISSING } from '../../system/file-stamp.js'
import { pathIn } from '../../system/folder-names.js'
import { FOLDER } from './disk-inputs.js'

/** Something that was done and that has inputs: a source was transformed and resolved, or a file ran. */
export interface Work {
  /** What other work names it by: a module's id, for one. */
  readonly id: string
  /** Tells apart the records of one id, such as those of each Vite environment. */
  readonly scope: string
  readonly inputs: () => readonly Input[]
}

/** Work whose inputs are listed when they are first asked for, which a single run never does. */
export function lazyWork(scope: string, id: string, list: () => Input[]): Work {
  let inputs: Input[] | undefined
  return { scope, id, inputs: () => (inputs ??= list()) }
}

/** The work that has an input, by what the input names. */
class Readers {
  readonly #byKey = new Map<string, Set<Work>>()

  of(key: string): Iterable<Work> {
    return this.#byKey.get(key) ?? []
  }

  set(key: string, work: Work, reads: boolean): void {
    if (reads) return void remember(this.#byKey, key, () => new Set()).add(work)
    const readers = this.#byKey.get(key)
    if (readers?.delete(work) && readers.size === 0) this.#byKey.delete(key)
  }
}

/** The inputs of all the work of a project, and for each input the work that has it. */
export class InputIndex {
  readonly #latest = new Map<string, Work>()
  readonly #indexed = new Map<string, Work>()
  /** A single run never asks, so the way back is built when someone does. */
  readonly #unindexed = new Set<string>()
  readonly #ofPath = new Readers()
  readonly #ofFolder = new Readers()
  readonly #ofWork = new Readers()
  readonly #opaque = new Set<Work>()

  /** Takes the place of the earlier record of the same work. */
  record(work: Work): void {
    const key = `${work.scope}\0${work.id}`
    this.#latest.set(key, work)
    this.#unindexed.add(key)
  }

  inputsOf(scope: string, id: string): readonly Input[] {
    return this.#latest.get(`${scope}\0${id}`)?.inputs() ?? []
  }

  /** The work that itself read the path, or found it missing. */
  readersOf(path: string): Work[] {
    this.#catchUp()
    const readers = [...this.#ofPath.of(path)]
    for (let folder = path; dirname(folder) !== folder; folder = dirname(folder))
      readers.push(...this.#ofFolder.of(folder))
    return readers
  }

  /** The work that may depend on anything. */
  get opaque(): Work[] {
    this.#catchUp()
    return [...this.#opaque]
  }

  /** These ids, and those of all the work that rests on them. */
  reach(ids: Iterable<string>): Set<string> {
    this.#catchUp()
    const reached = new Set(ids)
    for (const id of reached) for (const work of this.#ofWork.of(id)) reached.add(work.id)
    return reached
  }

  /** The files and folders that some work has read. */
  paths(): Set<string> {
    this.#catchUp()
    const paths = new Set<string>()
    for (const { inputs } of this.#latest.values())
      for (const input of inputs()) if (input.kind === 'file' && input.digest !== MISSING) paths.add(input.path)
    return paths
  }

  #catchUp(): void {
    for (const key of this.#unindexed) {
      const [earlier, work] = [this.#indexed.get(key), this.#latest.get(key)!]
      if (earlier) this.#index(earlier, false)
      this.#index(work, true)
      this.#indexed.set(key, work)
    }
    this.#unindexed.clear()
  }

  #index(work: Work, reads: boolean): void {
    for (const input of work.inputs()) {
      switch (input.kind) {
        case 'file':
          ;(input.digest === FOLDER ? this.#ofFolder : this.#ofPath).set(input.path, work, reads)
          break
        case 'names':
          // A file that was there either lost, or is an input of its own.
          for (const [index, name] of input.names.entries())
            if (input.found?.[index] !== A_FILE) this.#ofPath.set(pathIn(input.path, name), work, reads)
          break
        case 'work':
          this.#ofWork.set(input.id, work, reads)
          break
        case 'opaque':
          if (reads) this.#opaque.add(work)
          else this.#opaque.delete(work)
      }
    }
  }
}
