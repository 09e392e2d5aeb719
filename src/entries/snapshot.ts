export type { SnapshotEnvironment } from '../model/snapshot.js'
export { VitestSnapshotEnvironment } from '../worker/snapshot-files.js'
