import type { Audience } from '../engine/audience.js'
import { Dispatcher } from '../engine/dispatcher.js'
import type { RunSink } from '../engine/executor.js'
import type { Project } from '../engine/project.js'
import { SnapshotTally } from '../engine/snapshot-summary.js'
import { TaskStore } from '../engine/task-store.js'
import type { SerializedError } from '../model/error.js'
import type { File } from '../model/task.js'

const NOBODY = new Proxy({}, { get: (_, member) => member !== 'wantsUpdates' && (() => undefined) }) as Audience

/** What some files did in an experiment. */
export interface Results {
  files: File[]
  /** The unhandled errors that would fail a run. */
  errors: SerializedError[]
}

/** Turns events into results that no reporter hears of, and stores no attachment. */
export class PrivateRun {
  readonly sink: RunSink
  readonly #state: TaskStore
  readonly #dispatcher: Dispatcher

  constructor(private readonly root: Project) {
    const state = (this.#state = new TaskStore(root.config.onUnhandledError))
    const snapshot = new SnapshotTally(root.config.snapshotOptions)
    const dispatcher = (this.#dispatcher = new Dispatcher({ method: 'run', state, snapshot, audience: NOBODY }))
    this.sink = {
      emit: (project, events) => dispatcher.emit(project, events),
      recordArtifact: async (_testId, artifact) => artifact,
      showArtifact() {},
      countFailedTests: async () => 0,
      drained: () => dispatcher.drained(),
    }
  }

  async end(): Promise<Results> {
    await this.#dispatcher.finish()
    const errors = this.root.config.dangerouslyIgnoreUnhandledErrors ? [] : this.#state.getUnhandledErrors()
    return { files: this.#dispatcher.files, errors }
  }
}
