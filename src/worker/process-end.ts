import { isMainThread } from 'node:worker_threads'
import { constants } from 'node:os'
import type { WorkerGlobalState } from '../harness/worker-state.js'
import { AFTER_TESTS, letLateWorkRun } from './late-work.js'
import { replaceMember, wrap } from './realm/intercept.js'
import { hideListeners, type Listener, listenersOf } from './realm/listeners.js'
import type { Realm } from './realm/realm.js'

const { process } = globalThis
const { apply } = Reflect
const { pid } = process

/** Vitest follows its `SIGTERM` with a `SIGKILL` after this long. */
const GRACE_MS = 500

const EVENTS = ['SIGTERM', 'exit', 'uncaughtException', 'unhandledRejection'] as const
type EventName = (typeof EVENTS)[number]

function noteOnFile(): string {
  const state = Reflect.get(globalThis, '__vitest_worker__') as WorkerGlobalState | undefined
  return state?.config?.dialect?.namesFileOnExit ? ` (test file: ${state.filepath})` : ''
}

/**
 * Gives a file the end of a process, which is when libraries release their locks and stop their children, and keeps
 * the worker alive through it. Create it before the realm is recorded.
 */
export class ProcessEnd {
  /** The listeners that were there before the file. */
  #before = new Map<EventName, Listener[]>()
  #emit = process.emit
  #state: 'running' | 'ending' | 'ended' = 'running'

  constructor() {
    const takeAsEnd = (): boolean => {
      if (this.#state !== 'running') this.#state = 'ended'
      return this.#state === 'ended'
    }
    replaceMember(process, 'exit', function exit(code: unknown = process.exitCode): never {
      takeAsEnd()
      throw new Error(`process.exit unexpectedly called with "${String(code)}"${noteOnFile()}`)
    })
    wrap(process, 'kill', (kill, self, args) => {
      const endsItself = Number(args[0]) === pid && args[1] !== 0
      return (endsItself && takeAsEnd()) || apply(kill, self, args)
    })
  }

  /** Call it before a file, or the first of those that share a world. */
  begin(): void {
    this.#state = 'running'
    this.#emit = process.emit
    this.#before = new Map(EVENTS.map(name => [name, listenersOf(process, name)]))
  }

  /** Runs the listeners that were added since. What they throw is dropped, as nobody is left to hear of it. */
  async run(realm: Realm): Promise<void> {
    // A thread gets no signals. signal-exit hears of an exit by replacing `emit`.
    const hearsSignal = isMainThread && this.#added('SIGTERM').length > 0
    if (!hearsSignal && this.#added('exit').length === 0 && process.emit === this.#emit) return
    this.#state = 'ending'
    this.#remove('uncaughtException')
    this.#remove('unhandledRejection')
    realm.timers.clear()
    if (hearsSignal) {
      this.#tell('SIGTERM', 'SIGTERM', constants.signals.SIGTERM)
      await letLateWorkRun(realm, { timersMs: GRACE_MS, othersMs: GRACE_MS, isOver: () => this.#state === 'ended' })
    }
    this.#tell('exit', process.exitCode ?? 0)
    // The children that were just told to stop need a moment.
    realm.timers.clear()
    await letLateWorkRun(realm, AFTER_TESTS)
  }

  #added(name: EventName): Listener[] {
    return listenersOf(process, name).filter(listener => !this.#before.get(name)?.includes(listener))
  }

  #remove(name: EventName): void {
    for (const listener of this.#added(name)) process.removeListener(name, listener)
  }

  #tell(name: EventName, ...args: unknown[]): void {
    const showAgain = hideListeners(process, name, this.#before.get(name) ?? [])
    try {
      apply(process.emit, process, [name, ...args])
    } catch {
      // Mostly the error that stands for `process.exit()`.
    }
    this.#remove(name)
    showAgain()
  }
}
