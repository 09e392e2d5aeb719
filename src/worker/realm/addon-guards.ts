import { anticipate, type Ledger, replaceMember } from './intercept.js'
import { mayChangeProcess } from './sqlite-guard.js'

// An addon has no types.
type Addon = Record<string, any>

/** It undoes what a file leaves in an addon, and calls `doubt` for what it cannot. */
type AddonGuard = (addon: Addon, undo: Ledger['undo'], doubt: () => void) => void

const { construct } = Reflect

/** All that sharp calls while it is imported. Each import sets the limits of its cache anew. */
const SHARP_AT_REST = new Set(['libvipsVersion', 'format', 'cache', 'concurrency', '_isUsingJemalloc', '_isUsingX64V2'])

/** By package, for addons that do keep state. `bench/addons.mjs` checks each of them. */
export const ADDON_GUARDS: Record<string, AddonGuard> = {
  // It keeps the images that it has read. But most files of an application import it, and never read one.
  '@img/sharp-*'(addon, undo, doubt) {
    const { concurrency } = addon
    const threads: unknown = concurrency?.(null)
    undo(() => concurrency?.(threads))
    for (const key of Object.keys(addon)) if (!SHARP_AT_REST.has(key)) anticipate(addon, key, doubt)
  },

  // It is built without a shared cache, so a connection that is left open is all that the next file could meet.
  'better-sqlite3'(addon, undo, doubt) {
    const { Database } = addon
    // With URIs, databases in memory can be shared by name.
    if (typeof Database?.prototype?.close !== 'function' || process.env.SQLITE_USE_URI) return doubt()
    const { close } = Database.prototype
    const open = (_: unknown, args: unknown[]): object => {
      const connection: object = construct(Database, args)
      undo(() => close.call(connection))
      return connection
    }
    replaceMember(addon, 'Database', new Proxy(Database, { construct: open }))
    anticipate(Database.prototype, 'loadExtension', doubt)
    for (const key of ['exec', 'prepare'])
      anticipate(Database.prototype, key, (_, [sql]) => mayChangeProcess(sql) && doubt())
  },
}
