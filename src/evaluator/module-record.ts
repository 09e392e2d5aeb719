import type { Namespace } from '../model/basic-types.js'
import { isObjectOrFunction } from '../model/kinds.js'
import type { ExportEntry } from '../model/module-code.js'
import { remember } from '../model/remember.js'
import type { Span } from './import-timer.js'
import type { Loaded, ModuleDefinition } from './module-source.js'
import { createNamespace, defineGetter, defineLink, defineValue, restoreFastProperties } from './namespace.js'

const { getOwnPropertyDescriptor, hasOwn, keys } = Object

const NONE: ReadonlySet<number> = new Set()

type State =
  | { kind: 'linked' }
  /** Without `done`, it is on the call stack. */
  | { kind: 'evaluating'; done?: Promise<unknown> }
  /** A package whose imports have all begun, and that waits for its own top-level `await` or for theirs. */
  | { kind: 'awaiting' }
  | { kind: 'evaluated' }
  | { kind: 'failed'; error: unknown }

const sorted = new WeakMap<ExportEntry[], ExportEntry[]>()

function sortedByName(exports: ExportEntry[]): ExportEntry[] {
  return exports.length < 2
    ? exports
    : remember(sorted, exports, () => exports.toSorted((a, b) => (a[0] < b[0] ? -1 : 1)))
}

/** One evaluation of an ES module, and its namespace. */
export class ModuleRecord implements Loaded {
  readonly exports: Namespace = createNamespace()
  readonly external: { file: string } | undefined
  /** The current values of the exports that functions assign to, by slot. */
  readonly live: unknown[] = []
  state: State = { kind: 'linked' }
  steps!: Generator<void> | AsyncGenerator<void>
  span: Span | undefined
  /** The module that asked for it first. */
  importer: ModuleRecord | undefined
  /** The number of the `import()` that led to it. */
  ticket = 0
  /** The modules that it cannot finish without. */
  waitingFor: ModuleRecord[] | undefined
  /** While a mock's factory holds it up: the number of the last `import()` before that. */
  heldSince: number | undefined
  commonJs: { module: { exports: unknown }; initial: Namespace } | undefined
  read!: (slot: number) => unknown
  setImport!: (index: number, exports: Namespace) => void
  readonly #imports: (Loaded | undefined)[] = []
  /** The modules that re-export from it. */
  #followers: Set<ModuleRecord> | undefined
  /** Those among them that do it with `export *`. */
  #starFollowers: Set<ModuleRecord> | undefined
  /** Set while a cycle can read it: the imports behind `export *`. */
  #exposedStars: Set<number> | undefined
  /** Where the names came from that `export *` brought it through a cycle. */
  #starOrigins: Map<string, Loaded> | undefined

  constructor(readonly definition: ModuleDefinition) {
    this.external = definition.rules === 'package' ? definition : undefined
  }

  get isFinishedSource(): boolean {
    return this.state.kind === 'evaluated' && !this.external
  }

  /** Whether it has begun, and waits for something other than an import. */
  get isHeldByItself(): boolean {
    return this.state.kind === 'evaluating' && !this.waitingFor?.length
  }

  importAt(index: number): Loaded | undefined {
    return this.#imports[index]
  }

  bind(index: number, loaded: Loaded): void {
    this.#imports[index] = loaded
    this.setImport(index, loaded.exports)
    if (this.#exposedStars?.has(index)) this.#followStar(loaded)
  }

  /** What it gets when it takes these exports as a whole. */
  asWhole(exports: Namespace): Namespace {
    return exports
  }

  /** Lets a cycle that has reached it use it before it has run. */
  openToCycle(): void {
    this.expose()
  }

  /** Gives every export its final form: a plain value where it can never change. */
  publish(): void {
    const { exports, stars, reassigned } = this.definition.compiled
    const liveSlots = reassigned.length > 0 ? new Set(reassigned) : NONE
    const starNames = stars.length > 0 ? this.#starNames() : undefined
    if (this.external && starNames) {
      // Node lists a namespace's keys in alphabetical order.
      const named = new Map(exports.map(entry => [entry[0], entry]))
      for (const name of [...named.keys(), ...starNames.keys()].sort()) {
        if (starNames.has(name)) this.#passOn(name, starNames.get(name)!, name)
        else this.#publishNamed(named.get(name)!, liveSlots)
      }
    } else {
      for (const entry of this.external ? sortedByName(exports) : exports) this.#publishNamed(entry, liveSlots)
      starNames?.forEach((source, name) => this.#passOn(name, source, name))
    }
    if (this.commonJs) this.#publishCommonJs(this.commonJs.module.exports, this.commonJs.initial)
    if (!this.#exposedStars) return
    restoreFastProperties(this.exports)
    for (const follower of this.#starFollowers ?? []) follower.#followStar(this)
  }

  /** Links every re-export of `name` to it, since it is about to change. */
  letFollow(name: string): void {
    for (const follower of this.#followers ?? []) {
      const { exports, stars } = follower.definition.compiled
      const names = exports
        .filter(([, index, imported]) => imported === name && follower.#imports[index] === this)
        .map(([exported]) => exported)
      if (stars.some(index => follower.#imports[index] === this) && !exports.some(([exported]) => exported === name))
        names.push(name)
      for (const exported of names) {
        const current = getOwnPropertyDescriptor(follower.exports, exported)
        if (!current || !('value' in current) || !Object.is(current.value, this.exports[name])) continue
        follower.letFollow(exported)
        defineLink(follower.exports, exported, this.exports, name)
      }
    }
  }

  protected get isInCycle(): boolean {
    return !!this.#exposedStars
  }

  /** Makes the exports readable before the module has run. Returns false if they already are. */
  protected expose(): boolean {
    if (this.#exposedStars) return false
    const { exports, stars } = this.definition.compiled
    this.#exposedStars = new Set(stars)
    for (const [name, index, imported] of exports) {
      const read = imported === undefined ? () => this.#readEarly(index) : () => this.#imported(index, imported)
      defineGetter(this.exports, name, read)
    }
    for (const index of stars) if (this.#imports[index]) this.#followStar(this.#imports[index])
    for (const follower of this.#starFollowers ?? []) follower.#followStar(this)
    return true
  }

  /** Whether a name that several `export *` bring is left out. Among sources, as in Vitest, the first one wins. */
  protected isAmbiguous(_name: string): boolean {
    return false
  }

  /** Whether `export *` passes a name on. */
  protected takesFromStar(name: string, _source: Loaded): boolean {
    return name !== 'default' && name !== '__esModule'
  }

  #publishNamed({ 0: name, 1: index, 2: imported }: ExportEntry, liveSlots: ReadonlySet<number>): void {
    if (imported === null) return defineValue(this.exports, name, this.#imported(index, null))
    if (imported !== undefined) return this.#passOn(name, this.#imports[index]!, imported)
    if (this.definition.compiled.usesEval) return defineGetter(this.exports, name, () => this.read(index))
    if (!liveSlots.has(index)) return defineValue(this.exports, name, this.read(index))
    this.live[index] = this.read(index)
    defineLink(this.exports, name, this.live, index)
  }

  #passOn(name: string, source: Loaded, imported: string): void {
    if (!(source instanceof ModuleRecord)) return defineLink(this.exports, name, source.exports, imported)
    ;(source.#followers ??= new Set()).add(this)
    const descriptor = getOwnPropertyDescriptor(source.exports, imported)
    if (descriptor && 'value' in descriptor) defineValue(this.exports, name, descriptor.value)
    else defineLink(this.exports, name, source.exports, imported)
  }

  /** The names that `export *` brings, each with the first module that has it. */
  #starNames(): Map<string, Loaded> {
    const { stars, exports } = this.definition.compiled
    const names = new Map<string, Loaded>()
    const repeated = new Set<string>()
    for (const index of stars) {
      const source = this.#imports[index]!
      this.#subscribeTo(source)
      for (const name of keys(source.exports)) {
        // In a cycle, a name may have come back to us through the module that took it from here.
        const origin = this.#starOrigins?.get(name) ?? source
        if (names.has(name)) repeated.add(name)
        else if (this.takesFromStar(name, origin)) names.set(name, origin)
      }
    }
    for (const name of repeated) if (this.isAmbiguous(name)) names.delete(name)
    for (const [name] of exports) names.delete(name)
    return names
  }

  #subscribeTo(source: Loaded): void {
    if (source instanceof ModuleRecord) (source.#starFollowers ??= new Set()).add(this)
  }

  // In a cycle, a module behind `export *` may gain names after this one has looked.
  #followStar(first: Loaded): void {
    this.#subscribeTo(first)
    const offers: [taker: ModuleRecord, source: Loaded, names: string[]][] = [[this, first, keys(first.exports)]]
    for (const [taker, source, names] of offers) {
      const taken = names.filter(name => !hasOwn(taker.exports, name) && taker.takesFromStar(name, source))
      for (const name of taken) {
        defineLink(taker.exports, name, source.exports, name)
        ;(taker.#starOrigins ??= new Map()).set(name, source)
      }
      if (taken.length > 0) for (const follower of taker.#starFollowers ?? []) offers.push([follower, taker, taken])
    }
  }

  #publishCommonJs(assigned: unknown, initial: Namespace): void {
    const names = isObjectOrFunction(assigned) && !Array.isArray(assigned) ? keys(assigned) : []
    if (assigned === initial && names.length === 0) return
    for (const name of names)
      if (name !== 'default' && !hasOwn(this.exports, name)) defineLink(this.exports, name, assigned as object, name)
    if (!hasOwn(this.exports, 'default'))
      defineValue(this.exports, 'default', assigned === initial && 'default' in initial ? initial.default : assigned)
  }

  #imported(index: number, name: string | null): unknown {
    const exports = this.#imports[index]?.exports
    return name === null ? exports && this.asWhole(exports) : exports?.[name]
  }

  // Among sources, as in Vitest, a variable that a cycle reads too early is undefined.
  #readEarly(slot: number): unknown {
    if (this.external) return this.read(slot)
    try {
      return this.read(slot)
    } catch {
      return undefined
    }
  }
}
