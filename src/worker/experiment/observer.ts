import type { RunEvent } from '../../model/events.js'
import type { Observation } from '../../model/experiment.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { distDir } from '../../system/package-paths.js'
import type { Realm } from '../realm/realm.js'
import { watchState } from './left-state.js'
import { callerOf, watchGlobals } from './window-use.js'

/** Looks at one file on behalf of an experiment. It is made before the file's environment. */
export class Observer {
  readonly observation: Observation = {}
  readonly #nodeGlobals = new Set(Object.getOwnPropertyNames(globalThis))
  readonly #stateNow: (() => string[]) | undefined
  #isLoading = true
  #hasEnded = false

  constructor(
    private readonly config: SerializedConfig,
    realm: Realm,
  ) {
    if (config.experiment?.showsState) this.#stateNow = watchState(() => realm.audited)
  }

  entered(): void {
    if (!this.config.experiment?.watchesWindow || !('document' in globalThis)) return
    const added = Object.getOwnPropertyNames(globalThis).filter(key => !this.#nodeGlobals.has(key))
    this.observation.usesWindow = false
    watchGlobals(added, getter => {
      if (!this.#hasEnded) this.observation.usesWindow ||= this.#counts(callerOf(getter))
    })
  }

  hear(event: RunEvent): void {
    if (event.type === 'collected') this.#isLoading = false
    if (event.type === 'task' && event.step === 'test-finished' && event.result?.startTime)
      this.observation.stateAfterTests = this.#stateNow?.()
  }

  end(): void {
    this.#hasEnded = true
    this.observation.stateAfterFile = this.#stateNow?.()
  }

  /** Libraries ask for a window as they load, and setup files prepare one, whatever the file goes on to do. */
  #counts(caller: string): boolean {
    if (caller.startsWith(distDir) || this.config.setupFiles.includes(caller)) return false
    return !this.#isLoading || !caller.includes('/node_modules/')
  }
}
