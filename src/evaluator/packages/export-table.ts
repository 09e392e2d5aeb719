import type { CompiledModule, ExportEntry } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'

/** A variable of a module, by its slot, or with `null` the module's namespace. */
interface Binding {
  table: ExportTable
  slot: number | null
}

/** What an exported name stands for. It is `unknown` if it may come from a module that has to run first. */
export type Resolution = Binding | 'missing' | 'ambiguous' | 'unknown'

type Declared = Pick<CompiledModule, 'exports' | 'stars'>

/** The modules behind `export *`: by name those that have only names of their own, and all others. */
interface Stars {
  byName: Map<string, ExportTable[]>
  others: (ExportTable | undefined)[]
}

const entriesByName = new WeakMap<Declared, Map<string, ExportEntry>>()

/** The names that a module exports, as far as they can be told before any code runs. */
export class ExportTable {
  /** The table of each import. */
  readonly imports: (ExportTable | undefined)[] = []
  readonly #entries: Map<string, ExportEntry>
  #resolved: Map<string, Resolution> | undefined
  #stars: Stars | undefined

  constructor(private readonly declared: Declared) {
    this.#entries = remember(entriesByName, declared, () => new Map(declared.exports.map(entry => [entry[0], entry])))
  }

  /** For a module that is not an ES module. */
  static of(names: string[]): ExportTable {
    return new ExportTable({ exports: names.map((name, slot) => [name, slot]), stars: [] })
  }

  /** Call it only once `imports` is complete, in every table that it leads to. */
  resolve(name: string): Resolution {
    const entry = this.#entries.get(name)
    if (entry?.length === 2) return { table: this, slot: entry[1] }
    return remember((this.#resolved ??= new Map()), name, () => this.#search(name))
  }

  /** Whether two of its `export *` bring different things under a name. Like V8, it ignores clashes further in. */
  hasClash(name: string): boolean {
    if (this.resolve(name) !== 'ambiguous') return false
    const brought = this.declared.stars.map(index => this.imports[index]?.resolve(name) ?? 'unknown')
    return typeof brought.filter(one => one !== 'ambiguous').reduce(combine, 'missing') === 'string'
  }

  /** Whether it has a name only because it takes that name from `other`. */
  onlyEchoes(other: ExportTable, name: string): boolean {
    return this.#search(name, other) === 'missing'
  }

  #search(wanted: string, avoided?: ExportTable): Resolution {
    const pending: [ExportTable | undefined, string][] = [[this, wanted]]
    const seen = new Map<ExportTable, Set<string>>(avoided && [[avoided, new Set([wanted])]])
    let result: Resolution = 'missing'
    for (const [table, name] of pending) {
      if (table && seen.get(table)?.has(name)) continue
      if (table) remember(seen, table, () => new Set()).add(name)
      const known = table && !avoided ? table.#resolved?.get(name) : undefined
      result = combine(result, known ?? (table ? table.#follow(name, pending) : 'unknown'))
    }
    return result
  }

  /** Gives what is known here, and adds to `pending` where else to look. */
  #follow(name: string, pending: [ExportTable | undefined, string][]): Resolution {
    const entry = this.#entries.get(name)
    if (entry) {
      const [, index, imported] = entry
      if (imported === undefined) return { table: this, slot: index }
      const table = this.imports[index]
      if (imported === null) return table ? { table, slot: null } : 'unknown'
      pending.push([table, imported])
    } else if (name !== 'default') {
      const { byName, others } = (this.#stars ??= this.#indexStars())
      for (const table of others.concat(byName.get(name) ?? [])) pending.push([table, name])
    }
    return 'missing'
  }

  #indexStars(): Stars {
    const stars: Stars = { byName: new Map(), others: [] }
    for (const index of this.declared.stars) {
      const table = this.imports[index]
      if (!table || table.declared.stars.length > 0) stars.others.push(table)
      else for (const name of table.#entries.keys()) remember(stars.byName, name, () => []).push(table)
    }
    return stars
  }
}

function combine(a: Resolution, b: Resolution): Resolution {
  if (a === 'ambiguous' || b === 'missing') return a
  if (b === 'ambiguous' || typeof a === 'string') return b
  return b === 'unknown' || (a.table === b.table && a.slot === b.slot) ? a : 'ambiguous'
}
