import { dirname } from 'node:path'

export const IS_WINDOWS: boolean = process.platform === 'win32'

/** Tutti's paths have forward slashes everywhere. A module sees its own as Node would give it. */
export function locationOf(file: string): { dirname: string; filename: string } {
  const filename = IS_WINDOWS ? file.replaceAll('/', '\\') : file
  return { dirname: dirname(filename), filename }
}

/** `/`, or on Windows the drive or share of a path. pathe would go on above those. */
export function topOf(path: string): string {
  return /^(?:\w:|\/\/[^/]+\/[^/]+)?\//.exec(`${path}/`)?.[0] ?? '/'
}

/** The same text for all names of one variable. Windows takes `PATH` and `Path` for the same. */
export function foldVariable(name: string): string {
  return IS_WINDOWS ? name.toUpperCase() : name
}

/** The spelling that a variable has among `names`. */
export function spellingAmong(names: () => Iterable<string>, name: string): string {
  if (!IS_WINDOWS) return name
  return [...names()].find(one => foldVariable(one) === foldVariable(name)) ?? name
}

/** A view of a plain table of variables that takes their names as the platform does. */
export function asEnvironment<Table extends object>(table: Table): Table {
  if (!IS_WINDOWS) return table
  const { defineProperty, deleteProperty, get, getOwnPropertyDescriptor, has, set } = Reflect
  const { keys } = Object
  const spell = (name: string | symbol): string | symbol =>
    typeof name === 'string' ? spellingAmong(() => keys(table), name) : name
  return new Proxy(table, {
    get: (_, name) => get(table, spell(name)),
    set: (_, name, value) => set(table, spell(name), value),
    has: (_, name) => has(table, spell(name)),
    defineProperty: (_, name, descriptor) => defineProperty(table, spell(name), descriptor),
    deleteProperty: (_, name) => deleteProperty(table, spell(name)),
    getOwnPropertyDescriptor: (_, name) => getOwnPropertyDescriptor(table, spell(name)),
  })
}
