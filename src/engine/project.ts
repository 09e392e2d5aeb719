import type { Writable } from 'node:stream'
import type { ViteDevServer } from 'vite'
import type { OpenBrowser } from '../config/browser-types.js'
import type { Pool } from '../config/pool-types.js'
import type { Settings } from '../config/resolved-types.js'
import type { ProvidedContext } from '../model/context.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { TestSpecificationOptions } from '../model/specification.js'
import { createFileTask } from '../model/task-tree.js'
import type { File } from '../model/task.js'
import type { ProjectModules } from '../modules/project-modules.js'

/** Where an instance prints. */
export interface Output {
  /** Where results go. */
  readonly outputStream: Writable
  /** Where failures go. */
  readonly errorStream: Writable
  /** Prints a line to the output stream. */
  log: (...args: unknown[]) => void
  /** Prints a warning to the error stream. */
  warn: (...args: unknown[]) => void
  /** Prints a line to the error stream. */
  error: (...args: unknown[]) => void
}

/** What the parts of an instance need of a project. Users' extensions get the same object, as a `TestProject`. */
export interface Project {
  /** Its name. */
  readonly name: string
  /** An id made from its root and name. */
  readonly hash: string
  /** Its options. */
  readonly config: Settings
  /** The options of the root project. */
  readonly globalConfig: Settings
  /** Its Vite server. */
  readonly vite: ViteDevServer
  /** Its browser side, once that has started. */
  browser: OpenBrowser | undefined
  /** @internal */
  readonly modules: ProjectModules
  /** @internal */
  readonly rootProject: Project
  /** @internal */
  readonly output: Output
  /**
   * The variables that its instance has now.
   * @internal
   */
  readonly variables: Record<string, string | undefined>
  /**
   * What a run that is asked for now would tell its workers. A run in progress has its own terms.
   * @internal
   */
  serialize(): SerializedConfig
  /** The values of `inject`. */
  getProvidedContext(): ProvidedContext
  /** Makes a specification for any file. */
  createSpecification(
    moduleId: string,
    filters?: number[] | TestSpecificationOptions,
    pool?: string,
    taskId?: string,
  ): Specification
  /** Whether a file is one of its tests. */
  matchesTestGlob(moduleId: string): boolean
  /** Imports a module in this process, through its Vite server. */
  import<T>(moduleId: string): Promise<T>
}

/** A file to run, in one project and pool. */
export interface Specification extends TestSpecificationOptions {
  /** The project that it runs in. */
  readonly project: Project
  /** The file's absolute path. */
  readonly moduleId: string
  /** The pool that runs it. */
  readonly pool: Pool
  /** The id that its module will have. */
  readonly taskId: string
}

/** The projects that one load of the config gives. */
export interface Projects {
  readonly root: Project
  /** Those that run. */
  readonly projects: readonly Project[]
  /** Whether the file went into the config, or would if it were loaded again. */
  isConfigFile(file: string): boolean
}

/** The task of a file that has no tests yet. */
export function fileTaskOf({ project, moduleId, pool, taskId }: Specification, viteEnvironment?: string): File {
  const file = createFileTask(moduleId, project.config.root, project.name, pool, viteEnvironment)
  return Object.assign(file, { id: taskId })
}
