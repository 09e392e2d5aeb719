import { TaskStore } from '../../engine/task-store.js'

/** The members of an instance's state that only published tools reach for. */
export class StateCompatibility extends TaskStore {
  /** The paths of all files, as a copy. Storybook empties it together with `filesMap`, which is what counts. */
  get pathsSet(): Set<string> {
    return new Set(this.filesMap.keys())
  }
}
