import { RealPromise } from '../evaluator/module-source.js'
import { LONGEST_WAIT_MS } from '../model/worker-protocol.js'
import { clearTimeout, setTimeout } from './clock.js'
import { isBeingDebugged } from './debugging.js'
import type { Realm } from './realm/realm.js'

const LOOK_EVERY_MS = 1000

/** After this many looks in a row at an empty event loop, nothing is left that could wake the file. */
const IDLE_LOOKS = 3

/** A file that keeps the event loop busy, as with an interval, is given this many looks in all. */
const MOST_LOOKS = LONGEST_WAIT_MS / LOOK_EVERY_MS

/** Notices a file that waits, while it loads, for something that will never happen. */
export class StallWatch {
  /** Resolves to the end of a sentence that starts with what stalled. */
  readonly stalled: Promise<string>
  #timer: NodeJS.Timeout | undefined
  #stopped = false

  constructor(
    private readonly realm: Realm,
    private readonly waitsForHost: () => boolean,
  ) {
    this.stalled = new RealPromise(resolve => this.#lookLater(resolve, 0, 0))
  }

  stop(): void {
    this.#stopped = true
    clearTimeout(this.#timer)
  }

  #lookLater(report: (reason: string) => void, looks: number, idleLooks: number): void {
    if (looks >= MOST_LOOKS) return report(`did not finish loading in ${LONGEST_WAIT_MS / 60_000} minutes`)
    if (idleLooks >= IDLE_LOOKS)
      return report('can never finish loading: it awaits a promise that nothing is left to settle')
    this.#timer = this.realm.timers.keepOutOfSight(
      setTimeout(async () => {
        if (isBeingDebugged()) return
        const isIdle =
          !this.waitsForHost() &&
          !this.realm.timers.anyRunning &&
          !this.realm.hasPendingWork &&
          (await this.realm.handles.drains(10))
        if (!this.#stopped) this.#lookLater(report, looks + 1, isIdle ? idleLooks + 1 : 0)
      }, LOOK_EVERY_MS),
    )
  }
}
