import { dirname } from 'pathe'
import type { Namespace } from '../model/basic-types.js'
import { UNRESOLVED } from '../model/module-code.js'
import type { ModuleInterceptor } from '../model/module-loader.js'
import type { ImportTimer } from './import-timer.js'
import { withInterop } from './interop.js'
import { atImport, checkNamedImports, notFoundError } from './link-errors.js'
import { Context } from './module-context.js'
import { ModuleRecord } from './module-record.js'
import {
  andThen,
  type Eventually,
  type Loaded,
  type ModuleDefinition,
  type ModuleSource,
  RealPromise,
} from './module-source.js'

/** Who asks for a module. */
interface Request {
  importer?: ModuleRecord
  /** The number of the `import()` that this is part of. */
  ticket: number
  /** The index of the static import, or the specifier of a dynamic one. */
  via?: number | string
}

export interface EvaluatorOptions {
  interopDefault: boolean
  onEvaluated?: (record: ModuleRecord) => void
}

/**
 * A registry of modules. Each is evaluated once, after its imports, and synchronously unless something makes it wait.
 */
export class Evaluator {
  interceptor: ModuleInterceptor | undefined
  readonly #records = new Map<string, ModuleRecord>()
  /** Also those that `forget` dropped, whose namespaces may still be in use. */
  readonly #all: ModuleRecord[] = []
  readonly #underWay = new Set<Promise<unknown>>()
  #tickets = 0

  constructor(
    private readonly source: ModuleSource,
    private readonly timer: ImportTimer,
    private readonly options: EvaluatorOptions,
  ) {}

  /** Imports a module as a source would, or with `original`, past its mock. */
  async import(id: string, { original = false } = {}): Promise<Namespace> {
    const request = { ticket: ++this.#tickets }
    return this.#forSources(await (original ? this.#original(id, request) : this.#intercepted(id, request))).exports
  }

  /** Loads a module as a package would. The result is a promise only if something in its graph has to wait. */
  load(id: string): Eventually<Loaded> {
    return this.#original(id, { ticket: this.#tickets })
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
    return this.#all
      .filter(({ state, waitingFor }) => state.kind === 'evaluating' && !waitingFor?.size)
      .map(record => record.definition.file)
  }

  willPatch(target: object, key: PropertyKey): void {
    if (typeof key === 'string') this.#all.find(record => record.exports === target)?.letFollow(key)
  }

  #intercepted(id: string, request: Request): Eventually<Loaded> {
    const { importer } = request
    if (!this.interceptor || importer?.external) return this.#original(id, request)
    const pending = this.interceptor.pending()
    if (pending) return pending.then(() => this.#intercepted(id, request))
    const ticketsBefore = this.#tickets
    const mock = this.interceptor.replace(id, () => importersOf(importer))
    if (!mock) return this.#original(id, request)
    if (importer?.state.kind !== 'evaluating' || typeof request.via !== 'number') return mock
    importer.heldSince = ticketsBefore
    return mock.finally(() => (importer.heldSince = undefined))
  }

  #original(id: string, request: Request): Eventually<Loaded> {
    const record = this.#records.get(id)
    if (record) return this.#join(record, request)
    return andThen(this.#fetch(id, request), found => {
      if ('unloadable' in found) throw atImport(found.unloadable, request.importer?.definition, request.via)
      return 'run' in found ? this.#join(this.#records.get(id) ?? this.#link(found), request) : found
    })
  }

  #fetch(id: string, { importer, via }: Request): ReturnType<ModuleSource['fetch']> {
    if (!id.startsWith(UNRESOLVED)) return this.source.fetch(id)
    const specifier =
      typeof via === 'number'
        ? importer!.definition.compiled.imports[via].specifier
        : (via ?? id.slice(UNRESOLVED.length))
    const file = importer?.definition.file
    return { unloadable: notFoundError(specifier, file, file && this.source.findPackage?.(specifier, file)) }
  }

  #join(record: ModuleRecord, request: Request): Eventually<Loaded> {
    const { state } = record
    switch (state.kind) {
      case 'evaluated':
        return record
      case 'failed':
        throw state.error
      case 'linked':
        return this.#waitFor(record, this.#start(record, request), request)
      case 'evaluating':
        if (state.done && !this.#wouldDeadlock(record, request, new Set()))
          return this.#waitFor(record, state.done, request)
        this.#expose(record)
        return record
    }
  }

  #waitFor(record: ModuleRecord, result: Eventually<Loaded>, { importer, via }: Request): Eventually<Loaded> {
    if (!(result instanceof RealPromise) || importer?.state.kind !== 'evaluating') return result
    // Only a module with top-level await can be held up by its own `import()`.
    if (typeof via !== 'number' && !importer.definition.compiled.topLevelAwait) return result
    ;(importer.waitingFor ??= new Set()).add(record)
    return result.finally(() => importer.waitingFor!.delete(record))
  }

  #wouldDeadlock(record: ModuleRecord, request: Request, seen: Set<ModuleRecord>): boolean {
    // An import that began after a factory did may be the factory's own.
    if (record === request.importer || request.ticket > (record.heldSince ?? Infinity)) return true
    seen.add(record)
    return [record.starting, ...(record.waitingFor ?? [])].some(
      next => next && !seen.has(next) && this.#wouldDeadlock(next, request, seen),
    )
  }

  /**
   * Opens a module to the cycle that reached it. In a package, its functions can use imports that have not had their
   * turn, as in Node.
   */
  #expose(record: ModuleRecord): void {
    if (record.state.kind === 'evaluated' || !record.expose() || !record.external) return
    for (const index of record.definition.compiled.imports.keys()) {
      const early = record.isBound(index) ? undefined : this.#linkEarly(record.definition, index)
      if (!early) continue
      if (early instanceof ModuleRecord) this.#expose(early)
      record.bind(index, early)
    }
  }

  #linkEarly(importer: ModuleDefinition, index: number): Loaded | undefined {
    try {
      const id = importer.target(index)
      const found = this.#records.get(id) ?? this.source.peek?.(id)
      return found && 'run' in found ? this.#link(found) : found
    } catch {
      // The import fails again, and is reported, when its turn comes.
      return undefined
    }
  }

  #link(definition: ModuleDefinition): ModuleRecord {
    const record = new ModuleRecord(definition)
    const context = new Context(record, this.source, specifier => this.#importDynamically(specifier, record))
    record.steps = definition.run.call(
      record.external ? undefined : globalThis,
      context,
      ...this.#commonJsVariables(record),
    )
    void record.steps.next()
    this.#records.set(definition.id, record)
    this.#all.push(record)
    return record
  }

  #commonJsVariables(record: ModuleRecord): unknown[] {
    const { compiled, file } = record.definition
    if (!compiled.usesCommonJs) return []
    const initial = {}
    record.commonJs = { module: { exports: initial }, initial }
    return [this.source.createRequire(file), record.commonJs.module, initial, file, dirname(file)]
  }

  #start(record: ModuleRecord, { importer, ticket, via }: Request): Eventually<Loaded> {
    const state: { kind: 'evaluating'; done?: Promise<Loaded> } = (record.state = { kind: 'evaluating' })
    record.importer = importer
    record.ticket = ticket
    record.span = this.timer.open(record.definition.file, !!record.external, importer?.span)
    if (importer && (typeof via === 'number' || importer.definition.compiled.topLevelAwait)) importer.starting = record
    const result = this.#resume(record, this.#evaluate(record), steps => steps.next())
    if (importer) importer.starting = undefined
    if (result instanceof RealPromise) state.done = result
    return result
  }

  /** Runs an evaluation until it ends or has to wait. */
  #resume(
    record: ModuleRecord,
    steps: Generator<Promise<unknown>, void>,
    step: (steps: Generator<Promise<unknown>, void>) => IteratorResult<Promise<unknown>, void>,
  ): Eventually<Loaded> {
    const previous = this.timer.switchTo(record.span)
    try {
      const { done, value: awaited } = step(steps)
      if (!done)
        return awaited.then(
          value => this.#resume(record, steps, () => steps.next(value)),
          error => this.#resume(record, steps, () => steps.throw(error)),
        )
      record.state = { kind: 'evaluated' }
      this.timer.close(record.span!)
      this.options.onEvaluated?.(record)
      return record
    } catch (error) {
      record.state = { kind: 'failed', error }
      this.timer.close(record.span!)
      throw error
    } finally {
      this.timer.switchTo(previous)
    }
  }

  *#evaluate(record: ModuleRecord): Generator<Promise<unknown>, void> {
    const { imports, beforeHoisted, topLevelAwait } = record.definition.compiled
    if (beforeHoisted) {
      for (const index of beforeHoisted) yield* this.#evaluateImport(record, index)
      const hoisted = record.steps.next()
      if (topLevelAwait) yield hoisted as Promise<unknown>
    }
    for (let index = 0; index < imports.length; index++) {
      if (!beforeHoisted?.includes(index)) yield* this.#evaluateImport(record, index)
    }
    const body = record.steps.next()
    if (topLevelAwait) yield body as Promise<unknown>
    record.publish()
  }

  *#evaluateImport(record: ModuleRecord, index: number): Generator<Promise<unknown>, void> {
    const { definition } = record
    const result = this.#intercepted(definition.target(index), { importer: record, ticket: record.ticket, via: index })
    const loaded = result instanceof RealPromise ? ((yield result) as Loaded) : result
    if (!record.external) return record.bind(index, this.#forSources(loaded, definition, index))
    if (loaded.external && !(loaded instanceof ModuleRecord && loaded.definition.compiled.stars.length > 0))
      checkNamedImports(definition, index, loaded)
    record.bind(index, loaded)
  }

  #forSources(loaded: Loaded, importer?: ModuleDefinition, index = 0): Loaded {
    if (!loaded.external || !this.options.interopDefault) return loaded
    return withInterop(loaded, importer?.compiled.stars.includes(index) ? undefined : importer?.compiled.imports[index])
  }

  #importDynamically(specifier: unknown, importer: ModuleRecord): Promise<Namespace> {
    const ticket = ++this.#tickets
    const load = async (): Promise<Namespace> => {
      const via = String(specifier)
      const loaded = await this.#intercepted(await this.source.resolve(via, importer.definition), {
        importer,
        ticket,
        via,
      })
      return (importer.external ? loaded : this.#forSources(loaded)).exports
    }
    const loading = load()
    this.#underWay.add(loading)
    return loading.finally(() => this.#underWay.delete(loading))
  }
}

function importersOf(record: ModuleRecord | undefined): string[] {
  const ids: string[] = []
  for (let one = record; one; one = one.importer) ids.push(one.definition.id)
  return ids
}
