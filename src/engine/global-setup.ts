import type { TestProject } from '../api/test-project.js'
import type { Namespace } from '../model/basic-types.js'
import { TuttiError } from '../model/error.js'
import { runDespiteErrors } from '../model/run-despite-errors.js'

type Teardown = () => unknown

function exportedFunction(
  exports: Namespace,
  name: string,
  file: string,
): ((project?: TestProject) => unknown) | undefined {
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
  readonly #done = new Map<TestProject, number>()
  readonly #teardowns: Teardown[] = []

  async setUp(projects: Iterable<TestProject>): Promise<void> {
    for (const project of projects) {
      for (const file of project.config.globalSetup.slice(this.#done.get(project))) {
        await this.#run(project, file).catch(error => Promise.reject(project.modules.withOriginalPositions(error)))
        this.#done.set(project, (this.#done.get(project) ?? 0) + 1)
      }
    }
  }

  /** Runs every teardown, and gives what they threw. */
  tearDown(): Promise<unknown[]> {
    return runDespiteErrors(this.#teardowns.splice(0).reverse())
  }

  async #run(project: TestProject, file: string): Promise<void> {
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
