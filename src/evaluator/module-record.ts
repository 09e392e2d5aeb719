import type { Namespace } from '../model/basic-types.js'
import { isObjectOrFunction } from '../model/kinds.js'
import type { Span } from './import-timer.js'
import type { Loaded, ModuleDefinition } from './module-source.js'
import { createNamespace, defineGetter, defineLink, defineValue, restoreFastProperties } from './namespace.js'

const { getOwnPropertyDescriptor, hasOwn, keys } = Object

type State =
  | { kind: 'linked' }
  /** Without `done`, it is on the call stack. */
  | { kind: 'evaluating'; done?: Promise<Loaded> }
  | { kind: 'evaluated' }
  | { kind: 'failed'; error: unknown }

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
  waitingFor: Set<ModuleRecord> | undefined
  /** The import whose first steps are on the call stack, which it may have to wait for. */
  starting: ModuleRecord | undefined
  /** While a mock's factory holds it up: the number of the last `import()` before that. */
  heldSince: number | undefined
  commonJs: { module: { exports: unknown }; initial: Namespace } | undefined
  read!: (slot: number) => unknown
  setImport!: (index: number, exports: Namespace) => void
  readonly #imports: (Loaded | undefined)[] = []
  /** The modules that re-export from it. */
  #followers: Set<ModuleRecord> | undefined
  #exposed = false

  constructor(readonly definition: ModuleDefinition) {
    this.external = definition.rules === 'package' ? definition : undefined
  }

  isBound(index: number): boolean {
    return this.#imports[index] !== undefined
  }

  bind(index: number, loaded: Loaded): void {
    this.#imports[index] = loaded
    this.setImport(index, loaded.exports)
    if (this.#exposed && this.definition.compiled.stars.includes(index)) this.#spreadStars()
  }

  /** Makes the exports readable before the module has run, as a cycle needs. Returns false if they already are. */
  expose(): boolean {
    if (this.#exposed) return false
    this.#exposed = true
    for (const [name, index, imported] of this.definition.compiled.exports) {
      defineGetter(
        this.exports,
        name,
        imported === undefined ? () => this.#readEarly(index) : () => this.#imported(index, imported),
      )
    }
    this.#spreadStars()
    return true
  }

  /** Gives every export its final form: a plain value where it can never change. */
  publish(): void {
    const { compiled, rules } = this.definition
    if (rules === 'package' && compiled.exports.length + compiled.stars.length > 1) return this.#publishSorted()
    for (const [name, index, imported] of compiled.exports) this.#publishNamed(name, index, imported)
    for (const [name, source] of this.#starNames(name => !this.#exposed && hasOwn(this.exports, name)))
      this.#passOn(name, source, name)
    if (this.commonJs) this.#publishCommonJs(this.commonJs.module.exports, this.commonJs.initial)
    this.#afterPublishing()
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

  // Node lists a namespace's keys in alphabetical order.
  #publishSorted(): void {
    const named = new Map(this.definition.compiled.exports.map(entry => [entry[0], entry]))
    const stars = this.#starNames(name => named.has(name))
    for (const name of [...named.keys(), ...stars.keys()].sort()) {
      const entry = named.get(name)
      if (entry) this.#publishNamed(name, entry[1], entry[2])
      else this.#passOn(name, stars.get(name)!, name)
    }
    this.#afterPublishing()
  }

  #afterPublishing(): void {
    if (!this.#exposed) return
    restoreFastProperties(this.exports)
    for (const follower of this.#followers ?? []) follower.#spreadStars()
  }

  #publishNamed(name: string, index: number, imported: string | null | undefined): void {
    const { reassigned, usesEval } = this.definition.compiled
    if (imported === null) return defineValue(this.exports, name, this.#imports[index]!.exports)
    if (imported !== undefined) return this.#passOn(name, this.#imports[index]!, imported)
    if (usesEval) return defineGetter(this.exports, name, () => this.read(index))
    if (!reassigned.includes(index)) return defineValue(this.exports, name, this.read(index))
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
  #starNames(isTaken: (name: string) => boolean): Map<string, Loaded> {
    const { stars, exports } = this.definition.compiled
    const names = new Map<string, Loaded>()
    for (const index of stars) {
      const source = this.#imports[index]
      if (!source) continue
      if (source instanceof ModuleRecord) (source.#followers ??= new Set()).add(this)
      for (const name of keys(source.exports)) {
        if (name !== 'default' && name !== '__esModule' && !names.has(name) && !isTaken(name)) names.set(name, source)
      }
    }
    if (this.#exposed) for (const [name] of exports) names.delete(name)
    return names
  }

  // In a cycle, a module behind `export *` may gain names after this one has looked.
  #spreadStars(): void {
    const names = this.#starNames(name => hasOwn(this.exports, name))
    for (const [name, source] of names) defineLink(this.exports, name, source.exports, name)
    if (names.size > 0) for (const follower of this.#followers ?? []) follower.#spreadStars()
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
    return name === null ? exports : exports?.[name]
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
