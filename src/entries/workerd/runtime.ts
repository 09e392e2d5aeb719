export { VitestSnapshotEnvironment } from '../../worker/workerd/snapshots.js'
