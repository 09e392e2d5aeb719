import { existsSync } from 'node:fs'
import { normalize } from 'pathe'
import { mayChangeTypes } from '../engine/checked-files.js'
import type { Project, Projects } from '../engine/project.js'
import type { TaskStore } from '../engine/task-store.js'
import { testsAffectedBy, testsOfMended } from './affected.js'

// Long enough to gather the files of one save, and too short to notice.
const GATHERING_MS = 10

/** What the watcher looks at and sets in motion. A restart replaces the first two. */
export interface WatcherActions {
  readonly workspace: Projects
  readonly state: TaskStore
  invalidate: (file: string) => void
  /** Resolves when the runs so far have ended. */
  idle: () => Promise<void>
  /** Shows an error that no caller is left to catch. */
  printFailure: (error: unknown) => void
  isConfigFile: (file: string) => boolean
  restart: () => Promise<void>
  /** Runs the files, and the type tests of the `retyped` projects. */
  rerun: (testFiles: string[], trigger: string, retyped: Project[]) => Promise<void>
  /** Drops the results of a deleted file, if it was a test file. */
  forget: (file: string) => Promise<void>
}

/** Turns changes of files into reruns. Vite's watcher feeds it in watch mode, and so can a watcher of your own. */
export class VitestWatcher {
  /** The files that changed since the last run. */
  readonly invalidates = new Set<string>()
  /** The test files that wait for their rerun. */
  readonly changedTests = new Set<string>()
  readonly #actions: WatcherActions
  readonly #retyped = new Set<Project>()
  /** The latest file that changed while some modules were broken. */
  #mayMend: string | undefined
  #trigger = ''
  #restartWanted = false
  #timer: NodeJS.Timeout | undefined
  #state: 'idle' | 'working' | 'closed' = 'idle'

  /** @internal */
  constructor(actions: WatcherActions) {
    this.#actions = actions
  }

  /** Reruns the tests that an edited file reaches, or loads the config again if the file is part of it. */
  onFileChange = (id: string): void => {
    this.#handle(normalize(id))
  }

  /** Runs a new test file, and the tests that failed for want of a new source. */
  onFileCreate = (id: string): void => {
    this.#handle(normalize(id))
  }

  /** Forgets a deleted test file, or reruns the tests that imported a deleted source. */
  onFileDelete = (id: string): void => {
    const file = normalize(id)
    this.#handle(file)
    this.#actions.forget(file).catch(this.#printError)
  }

  /** Stops reacting to changes. */
  close(): void {
    this.#state = 'closed'
    clearTimeout(this.#timer)
  }

  readonly #printError = (error: unknown): void => {
    if (this.#state !== 'closed') this.#actions.printFailure(error)
  }

  #handle(file: string): void {
    if (this.#state === 'closed') return
    const { workspace, state } = this.#actions
    try {
      const tests = testsAffectedBy(workspace, state, file)
      for (const { modules } of workspace.projects) if (modules.inputs.markBroken()) this.#mayMend = file
      this.#restartWanted ||= this.#actions.isConfigFile(file)
      for (const test of tests) this.changedTests.add(test)
      const retyped = workspace.projects.filter(project => mayChangeTypes(project, file))
      for (const project of retyped) this.#retyped.add(project)
      if (tests.length + retyped.length > 0) this.#trigger = file
    } catch (error) {
      this.#printError(error)
    }
    this.#actions.invalidate(file)
    this.#schedule()
  }

  #schedule(): void {
    const hasWork = this.#restartWanted || this.changedTests.size > 0 || this.#retyped.size > 0 || this.#mayMend
    if (this.#state !== 'idle' || !hasWork) return
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#state = 'working'
      void this.#work()
        .catch(this.#printError)
        .finally(() => {
          if (this.#state === 'working') this.#state = 'idle'
          this.#schedule()
        })
    }, GATHERING_MS)
  }

  /** Changes that arrive during a run are gathered for one run after it. */
  async #work(): Promise<void> {
    if (!this.#restartWanted) await this.#actions.idle()
    await this.#addMended()
    if (this.#state === 'closed') return
    // A deleted test file is still known as an importer.
    const tests = [...this.changedTests].filter(file => existsSync(file))
    const retyped = [...this.#retyped]
    this.changedTests.clear()
    this.#retyped.clear()
    if (!this.#restartWanted) return this.#actions.rerun(tests, this.#trigger, retyped)
    this.#restartWanted = false
    await this.#actions.restart()
  }

  async #addMended(): Promise<void> {
    const { workspace, state } = this.#actions
    const file = this.#mayMend
    this.#mayMend = undefined
    if (!file || this.#restartWanted || this.#state === 'closed') return
    if (this.changedTests.size === 0) this.#trigger = file
    for (const test of await testsOfMended(workspace, state, file)) this.changedTests.add(test)
  }
}
