// What `@vitest/snapshot` stands for.
export {
  addSerializer,
  getSerializers,
  SnapshotClient,
  SnapshotState,
  stripSnapshotIndentation,
} from '../expect/snapshot/index.js'
