import { TuttiError } from '../model/error.js'

const PATIENCE_MINUTES = 5

/** A call of Vite's plugins that was given up. */
export class StalledPluginError extends TuttiError {
  constructor(job: string) {
    const problem = `Vite's plugins did not finish ${job} within ${PATIENCE_MINUTES} minutes.`
    super('TUTTI_STALLED_PLUGIN', `${problem} A hook of one of them may return a promise that never settles.`)
  }
}

/**
 * Gives up the waiting calls of plugins once none has ended for a long time. A call that only queues behind others is
 * safe.
 */
export class PluginWatch {
  readonly #waiting = new Set<() => void>()
  #timer: NodeJS.Timeout | undefined

  /** `job` completes "Vite's plugins did not finish …". */
  guard<T>(call: Promise<T>, job: string): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new StalledPluginError(job))
      this.#waiting.add(giveUp)
      if (this.#waiting.size === 1) this.#restart()
      void call.then(resolve, reject).then(() => this.#waiting.delete(giveUp) && this.#restart())
    })
  }

  #restart(): void {
    clearTimeout(this.#timer)
    if (this.#waiting.size > 0) this.#timer = setTimeout(() => this.#giveUpAll(), PATIENCE_MINUTES * 60_000).unref()
  }

  #giveUpAll(): void {
    for (const giveUp of this.#waiting) giveUp()
    this.#waiting.clear()
  }
}
