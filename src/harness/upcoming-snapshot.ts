import { snapshotClient, stripSnapshotIndentation } from '../expect/snapshot/index.js'
import { testNameOf } from '../expect/test-name.js'
import { getCurrentTest } from '../runner/state.js'

/** The text that the running test's next snapshot will be compared with, unless it is going to be written. */
export function upcomingSnapshot(kind: 'stored' | 'inline', inline: unknown): string | undefined {
  const test = getCurrentTest()
  const state = test && snapshotClient.getSnapshotState(test.file.filepath)
  if (!state || state.snapshotUpdateState === 'all') return undefined
  if (kind === 'stored') return state.upcoming(testNameOf(test))
  return typeof inline === 'string' ? stripSnapshotIndentation(inline).trim() : undefined
}
