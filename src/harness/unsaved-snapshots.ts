import { TuttiError } from '../model/error.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { Unsaved } from '../model/unsaved.js'

/**
 * The same store, but it reads the unsaved text of a file, and changes neither that file nor its snapshots: what is on
 * disk belongs to the saved text.
 */
export function sparingUnsaved(store: SnapshotEnvironment, unsaved: Unsaved, testFile: string): SnapshotEnvironment {
  function assertSaved(path: string): void {
    const file = [testFile, path].find(one => one in unsaved)
    if (!file) return
    const message = `The snapshots of ${file} were not written, because it has unsaved changes. Save it, and run it again.`
    throw new TuttiError('SNAPSHOT_OF_UNSAVED_FILE', message)
  }
  const changes: Partial<SnapshotEnvironment> = {
    readSnapshotFile: async path => unsaved[path] ?? store.readSnapshotFile(path),
    async saveSnapshotFile(path, text) {
      assertSaved(path)
      await store.saveSnapshotFile(path, text)
    },
    async removeSnapshotFile(path) {
      assertSaved(path)
      await store.removeSnapshotFile(path)
    },
  }
  return new Proxy(store, {
    get(_, name) {
      const member: unknown = Reflect.get(changes, name) ?? Reflect.get(store, name)
      return typeof member === 'function' ? member.bind(store) : member
    },
  })
}
