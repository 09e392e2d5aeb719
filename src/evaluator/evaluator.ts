import type { Namespace } from '../model/basic-types.js'
import { UNRESOLVED } from '../model/module-code.js'
import type { ModuleInterceptor } from '../model/module-loader.js'
import type { ImportTimer, Span } from './import-timer.js'
import { withInterop } from './interop.js'
import { atImport, checkNamedImports, notFoundError } from './link-errors.js'
import { instantiate } from './module-context.js'
import { ModuleRecord } from './module-record.js'
import {
  andThen,
  type Eventually,
  type Loaded,
  type ModuleDefinition,
  type ModuleSource,
  isPending,
} from './module-source.js'
import { EvaluationOrder, type Walk } from './packages/evaluation-order.js'
import { attributesOf } from './packages/import-options.js'
import { Linker } from './packages/linker.js'
import { PackageRecord } from './packages/package-record.js'
import { PartialImports } from './packages/partial-imports.js'
import { runTask, settled, type Steps, type Task } from './tasks.js'

/** Who asks for a module. */
interface Request {
  importer?: ModuleRecord
  /** The number of the `import()` that this is part of. */
  ticket: number
  /** The index of the static import, or the specifier of a dynamic one. */
  via?: number | string
  /** Set for a package's static import, which does not wait for the top-level `await` of another package. */
  walk?: Walk
  /** Where its time counts, if not under the importer. */
  parent?: Span | undefined
}

/** A module that is at hand, as most are, or the steps that lead to it. */
type Loading = Loaded | Steps<Loaded>

export interface EvaluatorOptions {
  interopDefault: boolean
  onEvaluated?: (record: ModuleRecord) => void
}

/**
 * A registry of modules. Each is evaluated once, after its imports, and synchronously unless something makes it wait.
 * As in Vitest, a source waits for each import in turn, and a package follows the rules of the language.
 */
export class Evaluator {
  interceptor: ModuleInterceptor | undefined
  readonly #records = new Map<string, ModuleRecord>()
  /** Also those that `forget` dropped, whose namespaces may still be in use. */
  readonly #all: ModuleRecord[] = []
  readonly #underWay = new Set<Promise<unknown>>()
  readonly #linker: Linker
  readonly #partial: PartialImports
  readonly #order = new EvaluationOrder({
    run: record => this.#runBody(record),
    succeed: record => this.#succeed(record),
    fail: (record, error) => this.#fail(record, error),
  })
  #tickets = 0

  constructor(
    private readonly source: ModuleSource,
    private readonly timer: ImportTimer,
    private readonly options: EvaluatorOptions,
  ) {
    const registered = (id: string): ModuleRecord | undefined => this.#records.get(id)
    this.#linker = new Linker(source, registered, record => this.#instantiate(record))
    this.#partial = new PartialImports(source, timer)
  }

  /** Imports a module as a source would, or with `original`, past its mock. */
  async import(id: string, { original = false } = {}): Promise<Namespace> {
    const request = { ticket: ++this.#tickets }
    const loaded = await this.#run(original ? this.#original(id, request) : this.#intercepted(id, request))
    return this.#forSources(loaded).exports
  }

  /** Loads a module as a package would. The result is a promise only if something in its graph has to wait. */
  load(id: string): Eventually<Loaded> {
    return this.#run(this.#original(id, { ticket: this.#tickets }))
  }

  /** Loads an ES module for `require`, or tells why that cannot be done. */
  require(id: string): Loaded | 'awaits' | 'in-cycle' {
    const found = this.#find(id, { ticket: this.#tickets })
    if (found instanceof PackageRecord) {
      if (found.leadsToAwait()) return 'awaits'
      if (found.state.kind === 'evaluating' && !found.state.done) return 'in-cycle'
    }
    const loaded = found instanceof ModuleRecord ? this.#run(this.#join(found, { ticket: this.#tickets })) : found
    if (!isPending(loaded)) return loaded
    // A failure is kept, for whoever imports the module.
    loaded.catch(() => {})
    return 'awaits'
  }

  has(id: string): boolean {
    return this.#records.has(id)
  }

  /** Lets the next import evaluate a module again. */
  forget(id: string): void {
    this.#records.delete(id)
  }

  forgetAll(matches: (module: ModuleDefinition) => boolean): void {
    for (const [id, record] of this.#records) if (matches(record.definition)) this.#records.delete(id)
  }

  /** The `import()` calls that have not settled. */
  get underWay(): Promise<unknown>[] {
    return [...this.#underWay]
  }

  /** The modules whose own top-level `await` has not ended. */
  get stalled(): string[] {
    return this.#all.filter(record => record.isHeldByItself).map(record => record.definition.file)
  }

  fileOf(id: string): string | undefined {
    const record = this.#records.get(id) ?? this.#all.find(({ definition }) => definition.id === id)
    return record?.definition.file
  }

  textsOf(file: string): string[] {
    const definitions = this.#all.map(record => record.definition).filter(definition => definition.file === file)
    return [...new Set(definitions.flatMap(definition => definition.written ?? []))]
  }

  willPatch(target: object, key: PropertyKey): void {
    if (typeof key === 'string') this.#all.find(record => record.exports === target)?.letFollow(key)
  }

  #run(loading: Loading): Eventually<Loaded> {
    return isLoaded(loading) ? loading : runTask({ steps: loading }, this.timer)
  }

  #intercepted(id: string, request: Request): Loading {
    const { importer } = request
    if (!this.interceptor || importer?.external) return this.#unmocked(id, request)
    const pending = this.interceptor.pending()
    if (pending) return after(pending, () => this.#intercepted(id, request))
    const ticketsBefore = this.#tickets
    const mock = this.interceptor.replace(id, () => importersOf(importer))
    if (!mock) return this.#unmocked(id, request)
    if (importer?.state.kind !== 'evaluating' || typeof request.via !== 'number') return settled(mock)
    importer.heldSince = ticketsBefore
    return settled(mock.finally(() => (importer.heldSince = undefined)))
  }

  /** A source that names what it takes from a package may be spared the rest of it. */
  #unmocked(id: string, request: Request): Loading {
    const { importer, via } = request
    const compiled = typeof via === 'number' && !this.#records.has(id) && importer!.definition.compiled
    if (!compiled || compiled.stars.includes(via)) return this.#original(id, request)
    const load = (member: string, parent: Span | undefined): Steps<Loaded> =>
      stepsOf(this.#original(member, { ...request, parent }))
    return this.#partial.import(id, compiled.imports[via], importer!.span, load) ?? this.#original(id, request)
  }

  #original(id: string, request: Request): Loading {
    const retry = id.startsWith(UNRESOLVED) ? this.#resolveAgain(request) : undefined
    const found = retry ? retry.then(resolved => this.#find(resolved, request)) : this.#find(id, request)
    return isPending(found) ? after(found, late => this.#enter(late, request)) : this.#enter(found, request)
  }

  #enter(found: Loaded, request: Request): Loading {
    if (!(found instanceof ModuleRecord) || found.isFinishedSource) return found
    if (found instanceof PackageRecord && found.ready) return after(found.ready, () => this.#join(found, request))
    return this.#join(found, request)
  }

  #resolveAgain({ importer, via }: Request): Promise<string> | undefined {
    if (importer?.definition.rules !== 'source' || typeof via !== 'number') return undefined
    return this.source.resolveAgain?.(importer.definition.compiled.imports[via].specifier, importer.definition)
  }

  /** The record of an ES module, which may not have run, or the exports of anything else. */
  #find(id: string, { importer, via }: Request): Eventually<Loaded> {
    const known = this.#records.get(id)
    if (known) return known
    if (id.startsWith(UNRESOLVED)) {
      const written = typeof via === 'number' ? importer!.definition.compiled.imports[via].specifier : via
      const error = notFoundError(written ?? id.slice(UNRESOLVED.length), importer?.definition.file, this.source)
      throw atImport(error, importer?.definition, via)
    }
    return andThen(this.source.fetch(id), found => {
      if ('unloadable' in found) throw atImport(found.unloadable, importer?.definition, via)
      return 'run' in found ? (this.#records.get(id) ?? this.#link(found)) : found
    })
  }

  #link(definition: ModuleDefinition): ModuleRecord {
    if (definition.rules === 'package') return this.#linker.link(definition).map(record => this.#register(record))[0]
    const record = new ModuleRecord(definition)
    this.#instantiate(record)
    return this.#register(record)
  }

  #register(record: ModuleRecord): ModuleRecord {
    this.#records.set(record.definition.id, record)
    this.#all.push(record)
    return record
  }

  #instantiate(record: ModuleRecord): unknown {
    return instantiate(record, this.source, (specifier, options) => this.#importDynamically(record, specifier, options))
  }

  /** Has a module evaluated, unless that is done or the request is part of it. */
  *#join(record: ModuleRecord, request: Request): Steps<Loaded> {
    const { importer, via } = request
    const { state } = record
    if (state.kind === 'failed') throw state.error
    if (state.kind === 'evaluating' && (!state.done || wouldDeadlock(record, request))) {
      record.openToCycle()
      return record
    }
    // Only a module with top-level await can be held up by its own `import()`.
    const mayBeHeld = typeof via === 'number' || importer?.definition.compiled.topLevelAwait
    const waitingFor = mayBeHeld && importer?.state.kind === 'evaluating' ? (importer.waitingFor ??= []) : undefined
    waitingFor?.push(record)
    try {
      if (state.kind === 'linked') yield this.#start(record, request)
      else if (state.kind === 'evaluating') yield state.done!
      if (record instanceof PackageRecord && !request.walk) yield* settled(this.#order.endOf(record))
    } finally {
      waitingFor?.splice(waitingFor.lastIndexOf(record), 1)
    }
    return record
  }

  #start(record: ModuleRecord, { importer, ticket, walk, parent }: Request): Task {
    const state: { kind: 'evaluating'; done?: Promise<unknown> } = (record.state = { kind: 'evaluating' })
    record.importer = importer
    record.ticket = ticket
    record.span = this.timer.open(record.definition.file, !!record.external, parent ?? importer?.span)
    const steps =
      record instanceof PackageRecord ? this.#evaluatePackage(record, walk ?? []) : this.#evaluateSource(record)
    return { steps, span: record.span, onWait: done => (state.done = done) }
  }

  *#evaluateSource(record: ModuleRecord): Steps<void> {
    const { definition } = record
    const { imports, beforeHoisted, topLevelAwait } = definition.compiled
    try {
      // With hoisted code there is a round of imports before it, and one after.
      for (let round = beforeHoisted ? 0 : 1; round < 2; round++) {
        for (let via = 0; via < imports.length; via++) {
          if (beforeHoisted && beforeHoisted.includes(via) !== (round === 0)) continue
          const loading = this.#intercepted(definition.target(via), { importer: record, ticket: record.ticket, via })
          record.bind(via, this.#forSources(isLoaded(loading) ? loading : yield* loading, definition, via))
        }
        const step = record.steps.next()
        if (topLevelAwait) yield step as Promise<unknown>
      }
      this.#succeed(record)
    } catch (error) {
      this.#fail(record, error)
      throw error
    }
  }

  *#evaluatePackage(record: PackageRecord, walk: Walk): Steps<void> {
    this.#order.enter(record, walk)
    try {
      for (let via = 0; via < record.targets.length; via++) {
        const loading = this.#importOf(record, via, walk)
        const loaded = isLoaded(loading) ? loading : yield* loading
        if (loaded instanceof PackageRecord) this.#order.depend(record, loaded)
        if (!record.table.imports[via]) checkLateImport(record, via, loaded)
        record.bind(via, loaded)
      }
      this.#order.leave(record)
    } catch (error) {
      this.#order.abandon(record, error)
      throw error
    }
  }

  #importOf(importer: PackageRecord, via: number, walk: Walk): Loading {
    const linked = importer.linked[via]
    if (linked && !(linked instanceof PackageRecord && linked.state.kind !== 'evaluated')) return linked
    const request = { importer, ticket: importer.ticket, via, walk }
    return linked instanceof PackageRecord
      ? this.#join(linked, request)
      : this.#original(importer.targets[via], request)
  }

  #runBody(record: ModuleRecord): unknown {
    if (this.timer.running === record.span) return record.steps.next()
    const previous = this.timer.switchTo(record.span)
    try {
      return record.steps.next()
    } finally {
      this.timer.switchTo(previous)
    }
  }

  #succeed(record: ModuleRecord): void {
    record.publish()
    record.state = { kind: 'evaluated' }
    if (record.external) this.#partial.follow(record.definition.id, record.exports)
    this.timer.close(record.span!)
    this.options.onEvaluated?.(record)
  }

  #fail(record: ModuleRecord, error: unknown): void {
    if (record.state.kind !== 'evaluated') this.timer.close(record.span!)
    record.state = { kind: 'failed', error }
  }

  #forSources(loaded: Loaded, importer?: ModuleDefinition, index = 0): Loaded {
    if (!loaded.external || !this.options.interopDefault) return loaded
    return withInterop(loaded, importer?.compiled.stars.includes(index) ? undefined : importer?.compiled.imports[index])
  }

  #importDynamically(importer: ModuleRecord, specifier: unknown, options: unknown): Promise<Namespace> {
    const ticket = ++this.#tickets
    const load = async (): Promise<Namespace> => {
      const via = `${specifier}`
      const attributes = importer.external && attributesOf(options)
      const id = await this.source.resolve(via, importer.definition)
      const refusal = importer.external && !id.startsWith(UNRESOLVED) && this.source.refuseImport?.(id, { attributes })
      if (refusal) throw atImport(refusal, importer.definition, via)
      const loaded = await this.#run(this.#intercepted(id, { importer, ticket, via }))
      return importer.external ? importer.asWhole(loaded.exports) : this.#forSources(loaded).exports
    }
    const loading = load()
    this.#underWay.add(loading)
    return loading.finally(() => this.#underWay.delete(loading))
  }
}

function isLoaded(loading: Loading): loading is Loaded {
  return 'exports' in loading
}

function* stepsOf(loading: Loading): Steps<Loaded> {
  return isLoaded(loading) ? loading : yield* loading
}

function* after<T>(awaited: Promise<T>, next: (value: T) => Loading): Steps<Loaded> {
  return yield* stepsOf(next((yield awaited) as T))
}

/** Whether waiting for a module would mean waiting for the one that asks. */
function wouldDeadlock(first: ModuleRecord, { importer, ticket }: Request): boolean {
  const awaited = new Set([first])
  for (const record of awaited) {
    // An import that began after a factory did may be the factory's own.
    if (record === importer || ticket > (record.heldSince ?? Infinity)) return true
    for (const next of record.waitingFor ?? []) awaited.add(next)
  }
  return false
}

/** For an import whose names could not be told before it ran. */
function checkLateImport({ definition }: PackageRecord, index: number, loaded: Loaded): void {
  const resolve = (name: string): string => (name in loaded.exports ? 'unknown' : 'missing')
  if (loaded.external)
    checkNamedImports(definition, index, loaded instanceof PackageRecord ? loaded.table : { resolve })
}

function importersOf(record: ModuleRecord | undefined): string[] {
  const ids: string[] = []
  for (let one = record; one; one = one.importer) ids.push(one.definition.id)
  return ids
}
