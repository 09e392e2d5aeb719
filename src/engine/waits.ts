import { TuttiError } from '../model/error.js'

/** How long a hook may still take once a caller waits for the end of its run. */
const HOOK_PATIENCE = 1000

interface Wait {
  what: string
  /** Without it, the work is a hook. */
  patience: number | undefined
  work: Promise<unknown>
  stop: () => void
  fail: (error: unknown) => void
  timer?: NodeJS.Timeout
}

/**
 * Every wait of an instance for a user's code. That code may itself await `cancelCurrentRun`, `close` or a restart,
 * which wait for the run, which waits for that code. Nothing can tell such a caller from any other, so each of those
 * calls limits the waits of its moment, and the run goes on without whatever outlasts the limit.
 */
export class Waits {
  readonly #pending = new Set<Wait>()
  /** The hooks that runs have gone on without. */
  readonly #left = new Set<Promise<unknown>>()

  constructor(private readonly onLateError: (error: unknown) => void) {}

  /** `what` names the work at the start of a sentence. */
  for(what: string, work: PromiseLike<unknown>, patience?: number): Promise<void> {
    return new Promise((stop, fail) => {
      const wait: Wait = { what, patience, stop, fail, work: Promise.resolve(work) }
      this.#pending.add(wait)
      wait.work.then(
        () => this.#end(wait) && stop(),
        error => (this.#end(wait) ? fail(error) : this.onLateError(error)),
      )
    })
  }

  /** Limits the waits of this moment, with that for a hook which is calling and has not yet given its promise. */
  limit(): void {
    queueMicrotask(() => {
      // A hook that waits for the run is likely to do so each time that it is called.
      const ofHooks = this.#left.size > 0 ? 0 : HOOK_PATIENCE
      for (const wait of this.#pending) {
        const patience = wait.patience ?? ofHooks
        if (patience !== Infinity) wait.timer ??= setTimeout(() => this.#leave(wait), patience)
      }
    })
  }

  /** Resolves once the hooks that were left behind have ended, or after `patience` milliseconds. */
  async rejoin(patience: number): Promise<void> {
    if (this.#left.size === 0) return
    let timer: NodeJS.Timeout | undefined
    const timeUp = new Promise(resolve => patience !== Infinity && (timer = setTimeout(resolve, patience)))
    await Promise.race([Promise.allSettled(this.#left), timeUp])
    clearTimeout(timer)
  }

  /** Fails every wait. It is for the moment when the event loop has run empty, so that none can end. */
  failAll(): void {
    for (const wait of this.#pending) {
      this.#end(wait)
      wait.fail(
        new TuttiError('TUTTI_NEVER_SETTLES', `${wait.what} waits for a promise that nothing is left to settle.`),
      )
    }
  }

  #end(wait: Wait): boolean {
    clearTimeout(wait.timer)
    this.#left.delete(wait.work)
    return this.#pending.delete(wait)
  }

  #leave(wait: Wait): void {
    this.#end(wait)
    if (wait.patience === undefined) this.#left.add(wait.work)
    wait.stop()
  }
}
