import { plainError } from '../../model/error.js'
import type { SnapshotResult } from '../../model/snapshot.js'
import { walkTests } from '../../model/task-tree.js'
import type { File } from '../../model/task.js'
import { testNameOf } from '../test-name.js'
import { snapshotClient } from './client.js'

export { SnapshotClient, snapshotClient } from './client.js'
export type { SnapshotData } from './file-format.js'
export { addSerializer, getSerializers, type SnapshotSerializer, stripSnapshotIndentation } from './serialize.js'
export { SnapshotState } from './state.js'
export type * from './types.js'

/**
 * Writes a file's snapshots once its tests have run. Those of tests that did not pass are kept. Where nothing
 * may be written, as in CI, an obsolete snapshot fails the file, so call this before the file's result is sent.
 */
export async function finishSnapshots(file: File): Promise<SnapshotResult> {
  const state = snapshotClient.getSnapshotState(file.filepath)
  for (const test of walkTests(file))
    if (test.result?.state !== 'pass' || test.fails) state.markSnapshotsAsCheckedForTest(testNameOf(test))
  const result = await snapshotClient.finish(file.filepath)
  if (state.snapshotUpdateState === 'none' && result.unchecked > 0) {
    const keys = result.uncheckedKeys.map(key => `- ${key}\n`).join('')
    const message = `Obsolete snapshots found when no snapshot update is expected.\n${keys}`
    file.result = { ...file.result, state: 'fail', errors: [...(file.result?.errors ?? []), plainError(message)] }
  }
  return result
}
