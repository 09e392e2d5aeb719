import { join } from 'node:path'
import type { WorkerPort } from '../../config/pool-types.js'
import type { TestExecutionMethod } from '../../model/events.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { createDebug } from '../../system/debug.js'
import { distDir } from '../../system/package-paths.js'
import type { FileJob } from './file-job.js'
import type { Launch } from './launch.js'
import { ForksPoolWorker, ThreadsPoolWorker, type WorkerOutput } from './pool-workers.js'
import { Reaper } from './reaper.js'
import { Watchdog } from './watchdog.js'
import { WorkerHandle } from './worker-handle.js'

const debug = createDebug('tutti:workers')

const WRITES_ON_EXIT = /^--(?:cpu-prof|heap-prof|prof)\b/

/** Every living worker of an instance: those at work, those that are warm and idle, and spares that are starting. */
export class WorkerStock {
  readonly #all = new Set<WorkerHandle>()
  #idle: WorkerHandle[] = []
  readonly #stopping = new Set<Promise<unknown>>()
  #reaper: Reaper | undefined
  #started = 0
  #hasWarnedOfProbe = false

  constructor(
    private readonly output: () => WorkerOutput,
    private readonly onStopError: (error: unknown) => void,
  ) {}

  get idle(): readonly WorkerHandle[] {
    return this.#idle
  }

  /** The best worker for a file: one that is warm for its project and environment, any that fits, or a new one. */
  take(job: FileJob, method: TestExecutionMethod): WorkerHandle {
    for (const dead of this.#idle.filter(handle => !handle.isAlive)) this.retire(dead)
    const fitting = this.#idle.filter(handle => job.fits(handle))
    const unused = fitting.find(handle => handle.lastServed === undefined)
    const warm = fitting.find(handle => handle.lastServed === job.needs)
    const any =
      job.setup.config.isolate === false ? undefined : fitting.find(handle => handle.setup?.config.isolate === true)
    const handle = (job.fresh ? unused : (warm ?? any ?? unused)) ?? this.#start(job.launch, job, method)
    this.#idle = this.#idle.filter(one => one !== handle)
    return handle
  }

  release(handle: WorkerHandle): void {
    this.#idle.push(handle)
  }

  /** Starts workers until `count` unused ones of this kind are waiting. */
  keepSpares(launch: Launch, count: number): void {
    const spares = this.#idle.filter(
      handle => handle.launch.key === launch.key && handle.lastServed === undefined,
    ).length
    for (let more = count - spares; more > 0 && launch.kind !== 'custom'; more--) this.#idle.push(this.#start(launch))
  }

  /** Ends a worker. One that has something to tear down or to write gets `graceMs` for that. */
  retire(handle: WorkerHandle, graceMs = 0): void {
    if (!this.#all.delete(handle)) return
    this.#idle = this.#idle.filter(one => one !== handle)
    const stopping = this.#stop(handle, graceMs)
      .catch(this.onStopError)
      .finally(() => this.#stopping.delete(stopping))
    this.#stopping.add(stopping)
  }

  /** Resolves once the retired workers have gone. */
  async settled(): Promise<void> {
    await Promise.all(this.#stopping)
  }

  async close(graceMs: number): Promise<void> {
    for (const handle of this.#all) this.retire(handle, this.#idle.includes(handle) ? graceMs : 0)
    await this.settled()
    await this.#reaper?.close()
    this.#reaper = undefined
  }

  async #stop(handle: WorkerHandle, graceMs: number): Promise<void> {
    const { kind, execArgv, env } = handle.launch
    const writesOnExit = !!env.NODE_V8_COVERAGE || execArgv.some(flag => WRITES_ON_EXIT.test(flag))
    try {
      if (
        graceMs === 0 ||
        !handle.isAlive ||
        !handle.setup ||
        !(writesOnExit || kind === 'custom' || handle.setup.config.isolate === false)
      )
        return
      const deadline = setTimeout(() => void handle.kill('did not stop in time'), graceMs)
      const answer = await handle.ask({ type: 'stop' })
      // This request gets no answer, so it ends when the worker has exited by itself.
      if (writesOnExit && kind !== 'custom') await handle.ask({ type: 'cancel' })
      clearTimeout(deadline)
      if (answer.type === 'stopped' && answer.error) throw answer.error
    } finally {
      await handle.kill('was stopped')
    }
  }

  #start(launch: Launch, job?: FileJob, method: TestExecutionMethod = 'run'): WorkerHandle {
    const reaper = (this.#reaper ??= new Reaper())
    const number = ++this.#started
    debug?.('starts the %s %d, %s', launch.kind, number, job ? `for ${job.specification.moduleId}` : 'as a spare')
    const worker = this.#create(launch, job, method)
    const journalPath = reaper.folder && join(reaper.folder, String(number))
    const watchdog = launch.kind === 'custom' ? undefined : new Watchdog(journalPath)
    // A built-in worker learns its project with its first file, since it may start before any config is read.
    const context = {
      environment: job?.comments.environment ?? { name: 'node', options: null },
      config: (launch.kind === 'custom' ? job?.setup.config : undefined) as SerializedConfig,
      pool: worker.name,
    }
    const handle = new WorkerHandle(worker, launch, watchdog, {
      type: 'start',
      poolId: number,
      workerId: number,
      options: { reportMemory: false },
      context,
      traces: { enabled: false },
      cwd: launch.cwd,
    })
    if (worker instanceof ForksPoolWorker && worker.pid) worker.on('exit', reaper.watch(worker.pid))
    handle.onFailedProbe = member => this.#warnOfProbe(member)
    this.#all.add(handle)
    return handle
  }

  #warnOfProbe(member: string): void {
    if (this.#hasWarnedOfProbe) return
    this.#hasWarnedOfProbe = true
    this.output().errorStream.write(
      `Warning: in Node ${process.version}, ${member} does not work as Tutti expects. ` +
        'Each test file gets a new worker, which is slower.\n',
    )
  }

  #create({ kind, execArgv, env }: Launch, job: FileJob | undefined, method: TestExecutionMethod): WorkerPort {
    if (kind !== 'custom')
      return new (kind === 'thread' ? ThreadsPoolWorker : ForksPoolWorker)({ execArgv, env, output: this.output })
    const { project } = job!.specification
    return project.config.poolRunner!.createPoolWorker({
      distPath: distDir,
      project,
      method,
      environment: job!.comments.environment,
      execArgv,
      env,
    })
  }
}
