import type { CancelReason, FileSpecification } from '../model/events.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { Task } from '../model/task.js'
import type { ContextTestEnvironment } from '../model/worker-protocol.js'

/** The coverage options that a worker gets. */
export type SerializedCoverageConfig = SerializedConfig['coverage']

/** The config of the root, with those of its projects. */
export interface SerializedRootConfig extends SerializedConfig {
  /** The config of each project. */
  projects: SerializedConfig[]
}

/** What a worker was asked to run. */
export interface ContextRPC {
  /** The name of the pool. */
  pool: string
  /** The name of the project, or an empty string. */
  projectName: string
  /** The project's options. */
  config: SerializedConfig
  /** The test files, with their filters. */
  files: FileSpecification[]
  /** The environment that they run in. */
  environment: ContextTestEnvironment
  /** The values of `inject`. */
  providedContext: Record<string, any>
  /** The object behind `import.meta.env`. */
  metaEnv: Record<string, any>
}

/** Milliseconds that a worker has spent for its file. */
export interface WorkerDurations {
  /** In setting up the environment. */
  environment: number
  /** In getting ready otherwise. */
  prepare: number
  /** In waiting for the host to resolve and transform modules. */
  fetch: number
}

/** What `globalThis.__vitest_worker__` holds. Packages read it to learn where they run. */
export interface WorkerGlobalState {
  /** The config of the project, with the changes of `vi.setConfig`. */
  config: SerializedConfig
  /** The path of the test file. */
  filepath?: string
  /** The test, suite or file that is running. */
  current?: Task | undefined
  /** The test environment. */
  environment: { name: string; viteEnvironment?: string }
  /** The object behind `import.meta.env`. */
  metaEnv: Record<string, any>
  /** The values of `inject`. */
  providedContext: Record<string, any>
  /** The modules and snapshot files that the test file has loaded so far, while dependencies are recorded. */
  dependencies?: Set<string>
  /** What the worker was asked to run. */
  ctx: ContextRPC
  /** Vite's `define` entries for `import.meta`, by what follows `import.meta.`, if there are any besides `env`. */
  metaDefines?: Record<string, any> | undefined
  /** Always missing: a module's exports are plain properties, so there are no getters to count. */
  getterTracker?: undefined
  /** Where the worker's time has gone. */
  durations: WorkerDurations
  /** Adds a listener for the cancellation of the run, and gives a function that removes it. */
  onCancel: (listener: (reason: CancelReason) => unknown) => () => void
}
