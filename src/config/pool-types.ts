import type { TestExecutionMethod } from '../model/events.js'
import type { Handle } from './handle.js'

/** The pools that come with Tutti. */
export type BuiltinPool = 'forks' | 'threads' | 'vmForks' | 'vmThreads' | 'browser' | 'typescript'

/** The name of a pool, or the path of its module. */
export type Pool = BuiltinPool | (string & {})

/** A pool that supplies workers, and leaves scheduling to Tutti. */
export interface WorkerSupply {
  /** The pool's name, as specifications show it. */
  readonly name: string
  /** Makes a worker that has not started yet. */
  createPoolWorker: (options: WorkerOrder) => WorkerPort
}

/** What a new worker is for. */
export interface WorkerOrder {
  /** The folder of Tutti's built files. */
  distPath: string
  /** The project whose files it gets. */
  project: Handle
  /** Whether it runs files or only collects them. */
  method: TestExecutionMethod
  /** Whether it can read the host's files. */
  cacheFs?: boolean
  /** The environment of its first file. */
  environment: { name: string; options: Record<string, any> | null }
  /** Arguments for Node. */
  execArgv: string[]
  /** Its environment variables. */
  env: Partial<NodeJS.ProcessEnv>
}

/** A message from the host to `vitest/worker`. A pool passes it on unchanged. */
export type WorkerRequest = {
  __vitest_worker_request__: true
  type: 'start' | 'stop' | 'run' | 'collect' | 'cancel'
  [field: string]: any
}

/** A message from `vitest/worker` to the host. A pool passes it on unchanged. */
export type WorkerResponse = { __vitest_worker_response__: true; type: string; [field: string]: any }

/** A process, a thread or anything else that runs `vitest/worker`. */
export interface WorkerPort {
  /** The name of its pool. */
  readonly name: string
  /** Whether it reports its heap size after each file. */
  readonly reportMemory?: boolean
  /** Whether it can read the host's files. */
  readonly cacheFs?: boolean
  /** Listens for `message`, `error` or `exit`. */
  on: (event: string, callback: (arg: any) => void) => void
  /** Removes a listener. */
  off: (event: string, callback: (arg: any) => void) => void
  /** Delivers a message. */
  send: (message: WorkerRequest) => void
  /** Turns what arrived into the message that was posted. */
  deserialize: (data: unknown) => unknown
  /** Starts it. */
  start: () => Promise<void>
  /** Ends it. */
  stop: () => Promise<void>
}
