import type { NameUse } from '../../model/incremental/trace.js'

const { get, set, has, ownKeys, getOwnPropertyDescriptor } = Reflect

/** Which members of a table were read. */
export class NameLog {
  readonly #read = new Set<string>()
  #listed: NameUse['listed']

  get use(): NameUse {
    return { read: [...this.#read], listed: this.#listed }
  }

  read(name: string | symbol): void {
    if (typeof name === 'string') this.#read.add(name)
  }

  list(what: NameUse['listed']): void {
    if (what && this.#listed !== 'all') this.#listed = what
  }

  add({ read, listed }: NameUse): void {
    for (const name of read) this.read(name)
    this.list(listed)
  }
}

/** A table that acts like `table`, and tells the log of the moment what is read. */
export function watchTable<Table extends object>(table: Table, log: () => NameLog | undefined): Table {
  const watched = new Proxy(table, {
    get: (_, name) => (log()?.read(name), get(table, name)),
    has: (_, name) => (log()?.read(name), has(table, name)),
    getOwnPropertyDescriptor: (_, name) => (log()?.read(name), getOwnPropertyDescriptor(table, name)),
    ownKeys: () => (log()?.list('all'), ownKeys(table)),
    // An object that inherits from the table gets a property of its own.
    set: (_, name, value, receiver) => set(table, name, value, receiver === outer ? table : receiver),
  })
  // `util.inspect` looks past one proxy.
  const outer: Table = new Proxy(watched, {})
  return outer
}
