import { statSync } from 'node:fs'
import { resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { TuttiError } from '../model/error.js'
import { realPathOf } from '../system/folder-names.js'
import { type Env, Variables } from '../system/variables.js'
import type { VitestOptions } from './vitest-options.js'

function existingFolder(cwd: string): string {
  const folder = realPathOf(resolve(cwd))
  if (folder && statSync(folder).isDirectory()) return folder
  throw new TuttiError(
    'TUTTI_INVALID_ARGUMENT',
    `The "cwd" of an instance names ${resolve(cwd)}, which is not a folder.`,
  )
}

/** The working directory and the variables of one instance. */
export class Surroundings {
  /** Set if it is not the process's. */
  readonly cwd: string | undefined
  readonly #variables: Variables
  #hasOwnVariables: boolean

  constructor({ cwd, env }: VitestOptions) {
    this.cwd = cwd === undefined ? undefined : existingFolder(cwd)
    this.#variables = new Variables(env && { ...env })
    this.#hasOwnVariables = env !== undefined
  }

  /** Whether a worker that is started with what the process has would be of any use. */
  get areThoseOfProcess(): boolean {
    return this.cwd === undefined && !this.#hasOwnVariables
  }

  get hasOwnVariables(): boolean {
    return this.#hasOwnVariables
  }

  get env(): Env {
    return this.#variables.all
  }

  /** What an embedded instance's global setup writes must not reach the host. Other instances need no scope. */
  shieldHost(configs: Settings[]): void {
    this.#hasOwnVariables ||= configs.some(({ embedded, globalSetup }) => embedded && globalSetup.length > 0)
  }

  within<T>(work: () => T): T {
    return this.#hasOwnVariables ? this.#variables.within(work) : Variables.outside(work)
  }

  close(): void {
    this.#variables.close()
  }
}
