import type { Namespace } from '../model/basic-types.js'
import { TuttiError } from '../model/error.js'
import { runDespiteErrors } from '../model/run-despite-errors.js'
import type { Project } from './project.js'
import type { Waits } from './waits.js'

type Teardown = () => unknown

function exportedFunction(
  exports: Namespace,
  name: string,
  file: string,
): ((project?: Project) => unknown) | undefined {
  const value = exports[name]
  if (value == null || typeof value === 'function') return value as Teardown | undefined
  throw new TuttiError(
    'TUTTI_INVALID_GLOBAL_SETUP',
    `The export "${name}" of the global setup file ${file} must be a function.`,
  )
}

/** Runs the global setup files of each project once, and undoes them in reverse. */
export class GlobalSetups {
  /** How many files of each project are done. One that failed is tried again on the next run. */
  readonly #done = new Map<Project, number>()
  readonly #teardowns: Teardown[] = []
  /** The latest file, which a cancelled run may have stopped waiting for. */
  #running: Promise<unknown> = Promise.resolve()

  constructor(private readonly waits: Waits) {}

  async setUp(project: Project): Promise<void> {
    const { globalSetup } = project.config
    for (const [index, file] of globalSetup.entries()) {
      if (index < (this.#done.get(project) ?? 0)) continue
      const running = this.#running.then(() => this.#runOnce(project, file, index))
      this.#running = running.catch(() => {})
      await this.waits.for(`The global setup ${file}`, running, project.globalConfig.teardownTimeout)
      const wasLeft = index >= (this.#done.get(project) ?? 0)
      if (wasLeft) return
    }
  }

  /** Undoes the setups that are done, so that each runs again. It tells whether there were any. */
  async undo(patience: number): Promise<boolean> {
    const hadAny = this.#done.size > 0
    this.#done.clear()
    const errors = await this.tearDown(patience)
    if (errors.length > 0) throw errors[0]
    return hadAny
  }

  /** Runs every teardown, and gives what they threw. */
  tearDown(patience: number): Promise<unknown[]> {
    const watched = (teardown: Teardown) => () =>
      this.waits.for(
        'A global teardown',
        Promise.resolve().then(() => teardown()),
        patience,
      )
    return runDespiteErrors(this.#teardowns.splice(0).reverse().map(watched))
  }

  async #runOnce(project: Project, file: string, index: number): Promise<void> {
    if (index < (this.#done.get(project) ?? 0)) return
    await this.#run(project, file).catch(error => Promise.reject(project.modules.withOriginalPositions(error)))
    this.#done.set(project, index + 1)
  }

  async #run(project: Project, file: string): Promise<void> {
    const exports = await project.import<Namespace>(file)
    // The default export of a CommonJS file holds its named ones.
    const isCommonJs = typeof exports.default === 'object' && ('setup' in exports || 'teardown' in exports)
    const setup =
      (isCommonJs ? undefined : exportedFunction(exports, 'default', file)) ?? exportedFunction(exports, 'setup', file)
    const teardown = exportedFunction(exports, 'teardown', file)
    if (!setup && !teardown) {
      throw new TuttiError(
        'TUTTI_INVALID_GLOBAL_SETUP',
        `The global setup file ${file} must export a default function, "setup" or "teardown".`,
      )
    }
    // It also cleans up after a setup that fails halfway.
    if (teardown && !this.#teardowns.includes(teardown)) this.#teardowns.push(teardown)
    const returned = await setup?.(project)
    if (typeof returned === 'function' && returned !== teardown) this.#teardowns.push(returned as Teardown)
  }
}
