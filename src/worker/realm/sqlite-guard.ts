import { anticipate, type Ledger } from './intercept.js'

/** The pragmas of SQLite that hold for the whole process. */
const PROCESS_PRAGMA = /heap_limit|store_directory/i

/** What these do ends with their connection. */
const CONNECTION_METHODS = new Set(
  `open close exec prepare location function aggregate createSession applyChangeset setAuthorizer
  enableDefensive`.split(/\s+/),
)

interface Database {
  isOpen?: boolean
  close: () => void
}

export function mayChangeProcess(sql: unknown): boolean {
  return typeof sql === 'string' && PROCESS_PRAGMA.test(sql)
}

/** Closes the databases of `node:sqlite` that a file has used, since one may hold a lock. */
export function guardSqlite(sqlite: Record<string, Function>, ledger: Ledger): void {
  const prototype: object = sqlite.DatabaseSync.prototype
  const used = new WeakSet<Database>()
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (key === 'constructor' || typeof value !== 'function') continue
    anticipate(prototype, key, (database: Database, [sql]) => {
      if (!CONNECTION_METHODS.has(key)) ledger.doubt(`it called ${key}() of a SQLite database`)
      if (mayChangeProcess(sql)) ledger.doubt('it set a pragma of SQLite for the whole process')
      if (!used.has(database)) ledger.undo(() => database.isOpen !== false && database.close())
      used.add(database)
    })
  }
  anticipate(sqlite, 'backup', () => ledger.doubt('it called sqlite.backup()'))
}
