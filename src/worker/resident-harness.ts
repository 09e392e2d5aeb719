import { namespaceOf } from '../evaluator/namespace.js'
import type { Harness } from '../harness/platform.js'
import type { Namespace } from '../model/basic-types.js'
import type { HarnessEntry } from '../model/names.js'
import type { Realm } from './realm/realm.js'

/**
 * The runner, `expect` and `vi` of a worker. They stay loaded, and so stay optimised, and are audited like the
 * built-ins.
 */
export interface ResidentHarness {
  harness: Harness
  entries: Record<HarnessEntry, Namespace>
  /** A test that imports this very chai gets the one behind `expect`, as its plugins need. */
  chai: { url: string; exports: Namespace }
  forgetFile: () => void
}

/** Call it once the realm is recorded, so that the harness takes the timers that the realm counts. */
export async function loadHarness(realm: Realm): Promise<ResidentHarness> {
  const { harness, entries, auditedState, forgetFile } = await import('../harness/resident.js')
  const namespaces = Object.fromEntries(
    Object.entries(entries).map(([name, exports]) => [name, namespaceOf(Object.entries(exports))]),
  ) as ResidentHarness['entries']
  const chai = {
    url: import.meta.resolve('chai'),
    exports: namespaceOf(Object.entries(namespaces.index.chai as Namespace)),
  }
  realm.keep({ ...namespaces, chai: chai.exports, auditedState, api: entries.index }, 'vitest')
  return { harness, entries: namespaces, chai, forgetFile }
}
