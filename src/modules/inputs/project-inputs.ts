import { statSync } from 'node:fs'
import { basename, isAbsolute, normalize } from 'pathe'
import type { Input, LoadedFiles } from '../../model/inputs.js'
import { type SourceModule, withoutQuery } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import { createDebug } from '../../system/debug.js'
import { MISSING } from '../../system/file-stamp.js'
import { realPathOf } from '../../system/folder-names.js'
import type { SourceGraph } from '../source-graph.js'
import { Candidates } from './candidates.js'
import { DiskView } from './disk-view.js'
import { InputIndex, lazyWork } from './input-index.js'
import { TSCONFIGS } from './record-source.js'
import { usedFile } from './targets.js'

const debug = createDebug('tutti:watch')

const WHILE_RUNNING = 'run'
const NODE_EXTENSIONS = ['.js', '.json', '.node']

// The clock of a file system lags by up to one tick.
const TICK_MS = 16

function isOlderThan(path: string, time: number): boolean {
  try {
    return statSync(path).ctimeMs < time - TICK_MS
  } catch {
    return false
  }
}

/** What the modules and test files of one project depend on. Watch mode, `related` and `--changed` all ask here. */
export class ProjectInputs {
  readonly index: InputIndex = new InputIndex()
  /** By the module or test file that asked, and then by what it asked for. */
  readonly #requests = new Map<string, Map<string, Input[]>>()
  readonly #marked = new Map<SourceModule, SourceGraph>()

  constructor(private readonly graphs: ReadonlyMap<string, SourceGraph>) {}

  /** Adds to what a module asked for in earlier runs, since a run may leave out tests and branches. */
  noteRequest(asker: string, request: string, inputs: Input[]): void {
    const requests = remember(this.#requests, asker, () => new Map())
    requests.set(request, inputs)
    this.index.record(lazyWork(WHILE_RUNNING, asker, () => [...requests.values()].flat()))
  }

  /**
   * What was written or removed while the file ran is taken for its own work. As an input, it would have the file run
   * again without end.
   */
  noteLoaded(testFile: string, { found, missing }: LoadedFiles, startTime: number): void {
    const written: string[] = []
    for (const path of found) {
      if (isOlderThan(path, startTime)) this.noteRequest(testFile, `loaded ${path}`, [usedFile(normalize(path))])
      else written.push(path)
    }
    for (const path of missing.filter(one => !written.some(file => file.startsWith(one)))) {
      const inputs = new Candidates(new DiskView(), NODE_EXTENSIONS).ofPath(normalize(path))
      this.noteRequest(testFile, `missed ${path}`, inputs)
    }
  }

  /** The files that are reached when these are edited, made or deleted, and those files themselves. */
  reachedBy(files: readonly string[]): Set<string> {
    return this.#filesOver([...files, ...files.flatMap(file => this.#readersOf(file))])
  }

  /** The files that a change of any file may reach. */
  reachedByAnything(): Set<string> {
    const { opaque } = this.index
    for (const { id, inputs } of debug ? opaque : [])
      debug!('%s may depend on any file: %s', id, inputs().find(input => input.kind === 'opaque')!.reason)
    return this.#filesOver(opaque.map(({ id }) => id))
  }

  /**
   * What mends a broken module may be any file. But to run its tests after every change would never end, if a run
   * writes files. So a change only marks those modules for `retryBroken`. Gives whether any are marked.
   */
  markBroken(): boolean {
    for (const { scope, id } of this.index.opaque) {
      const graph = this.graphs.get(scope)
      const module = graph?.entries.get(id)?.module
      if (module) this.#marked.set(module, graph!)
    }
    return this.#marked.size > 0
  }

  /** Tries the marked modules again, and gives the files over those that turn out differently. */
  async retryBroken(): Promise<Set<string>> {
    const marked = [...this.#marked]
    this.#marked.clear()
    const entries = await Promise.all(marked.map(([{ id }, graph]) => graph.load(id)))
    const changed = marked.map(([module]) => module).filter((module, at) => entries[at].module !== module)
    // A change in the meantime has marked them again.
    for (const module of changed) this.#marked.delete(module)
    return this.#filesOver(changed.map(({ id }) => id))
  }

  /** Whether the file is a module or went into one, as opposed to only having a say in how that is done. */
  isUsed(file: string): boolean {
    const isRead = (input: Input): boolean => input.kind === 'file' && input.path === file && input.digest !== MISSING
    const readers = basename(file) === 'package.json' ? [] : this.index.readersOf(file)
    return readers.some(({ scope, inputs }) => scope !== TSCONFIGS && inputs().some(isRead))
  }

  /** The files and folders that have been read. */
  paths(): Set<string> {
    return this.index.paths()
  }

  #readersOf(file: string): string[] {
    const paths = new Set([file, realPathOf(file) ?? file])
    return [...paths].flatMap(path => [
      ...this.index.readersOf(path).map(({ id }) => id),
      ...[...this.graphs.values()].flatMap(graph => graph.globbersOf(path)),
    ])
  }

  #filesOver(ids: string[]): Set<string> {
    const files = new Set<string>()
    for (const id of this.index.reach(ids)) if (isAbsolute(id)) files.add(withoutQuery(id))
    return files
  }
}
