import { dirname, isAbsolute, resolve } from 'node:path'
import type { Definition } from '../../evaluator/definition.js'
import type { NameUse, Sight, Trace } from '../../model/incremental/trace.js'
import { withSlashes } from '../../model/with-slashes.js'
import type { ProjectSetup, WorkerExecuteContext } from '../../model/worker-protocol.js'
import { Portable } from '../../system/sights/portable.js'
import { wallClock } from '../clock.js'
import { loading, type LoadObserver, type WorkingSource } from '../modules/load-observer.js'
import { hasPreloads } from '../modules/preloads.js'
import type { Scripts } from '../modules/scripts.js'
import { FunctionProbes } from '../probes/function-probes.js'
import { DiskAccess } from './disk-access.js'
import { FileTrace, lookAtContent } from './file-trace.js'
import { watchTable } from './name-log.js'
import { NodeWatch, type Note, type Notes } from './node-watch.js'
import { watchForOneFile, watchVariables } from './process-watch.js'
import { isInstalled, Requests } from './requests.js'
import { SourceUses } from './source-uses.js'

const getBuiltin = process.getBuiltinModule.bind(process)

/** A library that Node loads by itself gets these without our hearing of it. */
const ALWAYS_WATCHED = ['process', 'module', 'fs', 'os', 'net', 'child_process', 'worker_threads']

/** What loading a library that stays has used, which counts for each file that gets it. */
interface Library {
  sight: Sight
  variables: NameUse
  opaque: string | undefined
}

/** Records what each test file of a worker uses. Once it is made, the worker runs only files that are traced. */
export class Tracer implements LoadObserver {
  dependencies: Set<string> | undefined
  readonly #sources: SourceUses
  readonly #node: NodeWatch
  readonly #libraries = new Map<string, Library>()
  /** Installed packages are taken to stay as they are during a run, as the loaders take them to. */
  #installed: { setup: ProjectSetup; portable: Portable; requests: Requests } | undefined
  #notes: Notes | undefined
  /** The folders and files that only the worker uses. */
  #ignored: string[] = []
  #quiet = 0
  #isLoadingLibrary = false
  #endWatch: (() => void) | undefined

  constructor(scripts: Scripts) {
    const probes = loading.prober ? undefined : new FunctionProbes(scripts)
    loading.prober ??= probes
    this.#sources = new SourceUses(probes)
    this.#node = new NodeWatch(this.#note)
    for (const name of ALWAYS_WATCHED) this.#node.watch(name, getBuiltin(name)!)
    watchVariables(() => (this.#quiet === 0 ? this.#notes?.trace.variables : undefined))
    loading.observer = this
  }

  /** Call it once the file's variables are set. It gives the context provided values that tell when they are read. */
  startFile(setup: ProjectSetup, context: WorkerExecuteContext): void {
    if (this.#installed?.setup !== setup) {
      const portable = new Portable(setup.config.root)
      this.#installed = { setup, portable, requests: new Requests(portable) }
    }
    const trace = new FileTrace(this.#installed.portable)
    this.#ignored = [setup.cacheDir, setup.rootCacheDir, context.tutti.watchdog?.journal].flatMap(path =>
      path ? resolve(path) : [],
    )
    this.#notes = { trace, disk: new DiskAccess(trace, this.#ignored) }
    this.dependencies = setup.listsDependencies ? new Set() : undefined
    this.#sources.startFile()
    this.#endWatch = watchForOneFile(this.#note, () => (this.#sources.knowsAllPositions = true))
    context.providedContext = watchTable(context.providedContext, () => trace.provided)
    if (hasPreloads) trace.opaque = 'code was preloaded into its worker'
    // Its comments and the positions of its tests count too.
    this.read(context.files[0].filepath)
  }

  /** Call it when the file can do no more, and before the realm is restored. */
  endFile(): () => Trace {
    const { trace, disk } = this.#notes!
    this.#endWatch!()
    this.#notes = undefined
    return () => {
      const read = trace.confirm(disk.isOwn, disk.describe)
      const sources = this.#sources.take(trace.portable, this.#installed!.setup.config.coverage.enabled)
      const { opaque, loaded, variables, provided, output } = trace
      return { opaque, sources, read, loaded: [...loaded], variables: variables.use, provided: provided.use, output }
    }
  }

  source(environment: string, module: WorkingSource, definition: Definition): void {
    this.dependencies?.add(module.id)
    this.#sources.use(environment, module, definition)
  }

  frame(definition: Definition, offset: number): void {
    this.#sources.frame(definition, offset)
  }

  request(specifier: string, folder: string): void {
    const isLasting = isInstalled(folder) && !isAbsolute(specifier)
    this.#noteLoaded(isLasting ? `${folder}\0${specifier}` : undefined, ({ disk }) => {
      const sights = this.#requestsFor(isLasting).of(specifier, folder)
      return isLasting ? sights : sights.filter(([, path]) => !disk.isOwn(path))
    })
  }

  missed(specifier: string, folder: string): void {
    this.#note(({ trace }) => {
      if (this.#requestsFor(false).mayBeMapped(specifier, folder)) trace.opaque ??= `it did not find "${specifier}"`
    })
  }

  module(path: string, stamp?: string): void {
    if (!isAbsolute(path)) return
    if (!this.#isLoadingLibrary) this.dependencies?.add(withSlashes(path))
    const isLasting = isInstalled(path)
    this.#noteLoaded(isLasting ? path : undefined, ({ trace, disk }) => {
      if (disk.isOwn(path)) return []
      const content: Sight = ['content', path, lookAtContent(path, trace.portable, stamp)]
      const scope = /\.(?:json|node|[cm]js)$/.test(path) ? [] : this.#requestsFor(isLasting).scopeOf(dirname(path))
      return [content, ...scope]
    })
  }

  read(path: string): void {
    this.dependencies?.add(withSlashes(path))
    this.#note(({ disk }) => disk.read('content', path))
  }

  builtin(name: string, exports: object): void {
    this.#node.watch(name, exports)
  }

  async library(entry: string, load?: () => Promise<void>): Promise<void> {
    const notes = this.#notes
    if (load) await this.#loadLibrary(entry, load)
    const { sight, variables, opaque } = this.#libraries.get(entry)!
    if (!notes) return
    notes.trace.loaded.add(sight)
    notes.trace.variables.add(variables)
    notes.trace.opaque ??= opaque
  }

  opaque(reason: string): void {
    if (this.#notes) this.#notes.trace.opaque ??= reason
  }

  quietly<T>(work: () => T): T {
    this.#quiet++
    try {
      return work()
    } finally {
      this.#quiet--
    }
  }

  /** Its files are not listed: the host looks at its package and those that it depends on, from the time it loaded. */
  async #loadLibrary(entry: string, load: () => Promise<void>): Promise<void> {
    const [outer, trace] = [this.#notes, new FileTrace(this.#installed!.portable)]
    const sight: Sight = ['library', entry, String(wallClock())]
    this.#notes = { trace, disk: new DiskAccess(trace, this.#ignored) }
    this.#isLoadingLibrary = true
    try {
      await load()
    } finally {
      this.#notes = outer
      this.#isLoadingLibrary = false
    }
    this.#libraries.set(entry, { sight, variables: trace.variables.use, opaque: trace.opaque })
  }

  #requestsFor(isLasting: boolean): Requests {
    return isLasting ? this.#installed!.requests : new Requests(this.#installed!.portable)
  }

  /** What has a `key` is listed once for each file. */
  #noteLoaded(key: string | undefined, list: (notes: Notes) => Sight[]): void {
    if (this.#isLoadingLibrary || (key !== undefined && this.#notes?.trace.handled.has(key))) return
    this.#write(notes => {
      if (key !== undefined) notes.trace.handled.add(key)
      for (const sight of list(notes)) notes.trace.loaded.add(sight)
    })
  }

  readonly #note: Note = write => void (this.#quiet === 0 && this.#write(write))

  /** A test may have broken anything that taking a note needs, and must not get an error of ours for that. */
  #write(write: (notes: Notes) => void): void {
    const notes = this.#notes
    if (!notes) return
    try {
      this.quietly(() => write(notes))
    } catch (error) {
      notes.trace.opaque ??= `what it used could not be recorded (${String(error)})`
    }
  }
}
