import type { Execution } from '../../engine/executor.js'
import { createDebug } from '../../system/debug.js'
import type { FileJob, Verdict } from './file-job.js'
import type { WorkerHandle } from './worker-handle.js'
import type { WorkerStock } from './worker-stock.js'

const debug = createDebug('tutti:scheduler')
const debugWorkers = createDebug('tutti:workers')

const WATCHDOG_MS = 250

/** How many files beyond those that are running are transformed ahead. */
const LOOKAHEAD = 4

const limitOf = (job: FileJob): number => Math.max(job.setup.config.maxWorkers, 1)
const byLimit = (jobs: FileJob[]): FileJob[] => jobs.toSorted((a, b) => limitOf(b) - limitOf(a))

function describeFate(verdict: Verdict, job: FileJob): string {
  if (verdict.kind === 'declined') return 'is replaced: it declined the file'
  if (verdict.retirement) return `retires: ${verdict.retirement}`
  return job.fresh ? 'ends: each file gets a new one' : 'is clean, and stays'
}

/**
 * Gives the files of one execution to workers, in order, and never runs more at once than any of their projects allows.
 */
export class Scheduler {
  readonly #queue: FileJob[]
  readonly #running = new Map<number, FileJob>()
  readonly #busy = new Set<WorkerHandle>()
  #next = 0
  #prefetched = 0
  /** Rises with each retirement and fades with each clean file. While it is high, spares are worth their cost. */
  #churn = 0

  /** `graceMs` is how long a worker may take to tear down what its files shared. */
  constructor(
    jobs: FileJob[],
    private readonly stock: WorkerStock,
    private readonly execution: Pick<Execution, 'method' | 'cancel' | 'kill'>,
    private readonly graceMs: number,
  ) {
    this.#queue = byLimit(jobs)
  }

  /** The `later` jobs join the queue when they are known. */
  run(later?: Promise<FileJob[]>): Promise<void> {
    const work = (resolve: () => void, reject: (error: unknown) => void): void => {
      let isComplete = !later
      const done = (): void => void (isComplete && resolve())
      const join = (jobs: FileJob[]): void => {
        for (const job of byLimit(jobs)) this.#queue.push(job)
        isComplete = true
        this.#fill(done, reject)
      }
      later?.then(join).catch(reject)
      this.#fill(done, reject)
    }
    return this.#supervise(() => new Promise(work))
  }

  /** For files that come one by one: `work` starts each itself, in a slot that it knows to be free. */
  serve(work: (start: (job: FileJob, slot: number) => Promise<void>) => Promise<void>): Promise<void> {
    return this.#supervise(() =>
      work((job, slot) => {
        this.#next = this.#queue.push(job)
        return this.#runJob(job, slot)
      }),
    )
  }

  async #supervise(work: () => Promise<void>): Promise<void> {
    const { kill } = this.execution
    const killAll = (): void => this.#busy.forEach(handle => void handle.kill('was stopped'))
    // It also keeps the host alive, which workers never do.
    const watchdog = setInterval(() => this.#killHung(), WATCHDOG_MS)
    kill.addEventListener('abort', killAll)
    try {
      await work()
      this.#trim()
      await this.stock.settled()
    } finally {
      clearInterval(watchdog)
      kill.removeEventListener('abort', killAll)
    }
  }

  #fill(done: () => void, fail: (error: unknown) => void): void {
    while (this.#canStart()) {
      const job = this.#queue[this.#next++]
      let slot = 1
      while (this.#running.has(slot)) slot++
      this.#running.set(slot, job)
      this.#runJob(job, slot).then(() => {
        this.#running.delete(slot)
        this.#fill(done, fail)
      }, fail)
    }
    if (this.#running.size === 0) return done()
    this.#lookAhead()
  }

  #canStart(): boolean {
    if (this.#next >= this.#queue.length || this.execution.cancel.aborted) return false
    return [this.#queue[this.#next], ...this.#running.values()].every(job => this.#running.size < limitOf(job))
  }

  async #runJob(first: FileJob, slot: number): Promise<void> {
    first.announce()
    for (let job: FileJob | undefined = first; job; job = await job.nextRetry()) {
      try {
        while (!(await this.#tryOn(this.stock.take(job, this.execution.method), job, slot)));
      } catch (error) {
        job.fail(error)
      }
    }
  }

  /** Resolves to false if the worker declined the file. */
  async #tryOn(handle: WorkerHandle, job: FileJob, slot: number): Promise<boolean> {
    const waiting = this.#queue.length - this.#next
    if (job.fresh || this.#churn >= 1)
      this.stock.keepSpares(job.launch, Math.min(waiting, job.fresh ? limitOf(job) : 1))
    const { moduleId } = job.specification
    debug?.('slot %d runs %s in a %s worker', slot, moduleId, handle.lastServed === undefined ? 'new' : 'warm')
    this.#busy.add(handle)
    let keep = false
    try {
      const verdict = await job.run(handle, slot, !job.fresh)
      const retired = verdict.kind === 'declined' || !!verdict.retirement
      this.#churn = this.#churn * 0.9 + (retired ? 1.5 : 0)
      keep = !retired && !job.fresh
      debugWorkers?.('after %s, the worker %s', moduleId, describeFate(verdict, job))
      return verdict.kind === 'done'
    } finally {
      this.#busy.delete(handle)
      if (keep) this.stock.release(handle)
      else this.stock.retire(handle, this.graceMs)
      this.#limitIdle(limitOf(job) * 2)
    }
  }

  #lookAhead(): void {
    this.#prefetched = Math.max(this.#prefetched, this.#next)
    const end = Math.min(this.#next + LOOKAHEAD, this.#queue.length)
    // Whatever fails here fails again, and is reported, in the file's own turn.
    for (; this.#prefetched < end; this.#prefetched++) this.#queue[this.#prefetched].prefetch().catch(() => {})
  }

  #killHung(): void {
    for (const handle of this.#busy) handle.killIfHung(WATCHDOG_MS)
  }

  #limitIdle(most: number): void {
    while (this.stock.idle.length > most) this.stock.retire(this.stock.idle[0], this.graceMs)
  }

  /** Keeps only the workers that a next run like this one could use. */
  #trim(): void {
    const wantsSpares = this.#churn >= 1 || this.#queue[0]?.fresh
    for (const handle of this.stock.idle) {
      const isReusable = handle.setup ? handle.setup.config.isolate !== false : wantsSpares
      if (!isReusable || !this.#queue.some(job => job.fits(handle))) this.stock.retire(handle, this.graceMs)
    }
  }
}
