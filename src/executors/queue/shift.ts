import { once } from 'node:events'
import type { Job } from 'bullmq'
import type { GlobalSetups } from '../../engine/global-setup.js'
import type { Project, Specification } from '../../engine/project.js'
import { Recorder } from '../../engine/recorder.js'
import type { CoverageSource } from '../../engine/remote-coverage.js'
import { filtersNow } from '../../engine/request.js'
import { untilAborted } from '../../engine/run-queue.js'
import type { ProvidedContext } from '../../model/context.js'
import { TuttiError } from '../../model/error.js'
import type { Workspace } from '../incremental/history.js'
import { replayOneByOne } from '../incremental/one-by-one.js'
import type { RunFile, Service, WorkerPool } from '../pool/worker-pool.js'
import type { Board } from './board.js'
import type { Checkout } from './checkout.js'
import { confine } from './confine.js'
import type { Link } from './link.js'
import { packAttachments, packCoverage } from './packing.js'
import { type FileOrder, type FileResult, lockDuration, type Manifest, type RunStatus } from './protocol.js'
import { Slots } from './slots.js'

/** How long an agent that leaves tries to hand its files back. Otherwise their locks run out. */
const LEAVE_MS = 1500

type Ran = Pick<FileResult, 'recording' | 'attachments'>

/** What an agent brings to every run. */
export interface Workplace {
  workspace: Workspace
  name: string
  link: Link
  checkout: Checkout
  pool: WorkerPool
  globalSetups: GlobalSetups
  /** Makes the coverage of one run. */
  createCoverage: () => CoverageSource
}

/**
 * The run's values, below those that the agent's own global setup gave, such as the port of a server on this machine.
 */
function provideTo(project: Project, ofRun: ProvidedContext): ProvidedContext {
  const configured: Record<string, unknown> = { ...project.globalConfig.provide, ...project.config.provide }
  const own = Object.entries(project.getProvidedContext()).filter(([key, value]) => value !== configured[key])
  return { ...ofRun, ...Object.fromEntries(own) }
}

/** An agent's part in one run. */
export class Shift {
  /** How many files it has reported. */
  files = 0
  readonly #cancel = new AbortController()
  readonly #end = new AbortController()
  readonly #slots = new Slots()
  readonly #coverage: CoverageSource
  #failedTests = 0

  constructor(
    private readonly place: Workplace,
    readonly board: Board,
    readonly manifest: Manifest,
  ) {
    this.#coverage = place.createCoverage()
  }

  get hasEnded(): boolean {
    return this.#end.signal.aborted
  }

  follow({ failedTests, cancelled }: RunStatus): void {
    this.#failedTests = failedTests
    if (cancelled) this.#cancel.abort(cancelled)
  }

  /** Stops the files that are running, and hands them back to the queue. */
  end(): void {
    this.#end.abort()
    this.#cancel.abort('keyboard-input')
  }

  /** Takes files until `end`. */
  async work(): Promise<void> {
    const { workspace, pool, globalSetups } = this.place
    const { projects, coverage, incremental } = this.manifest
    try {
      for (const project of new Set([workspace.root, ...workspace.projects.filter(({ name }) => projects.has(name))]))
        if (!this.hasEnded) await untilAborted(globalSetups.setUp(project), this.#end.signal)
      await this.#coverage.open(coverage)
      if (this.hasEnded) return
      const service: Service = {
        method: 'run',
        cancel: this.#cancel.signal,
        kill: this.#end.signal,
        graceMs: workspace.root.config.teardownTimeout,
        hostSavesSnapshots: true,
        filtersOf: filtersNow,
        termsOf: project => {
          const { options, provided } = projects.get(project.name)!
          return { config: { ...project.serialize(), ...options }, provided: provideTo(project, provided) }
        },
      }
      const takeJobs = (runFile: RunFile): Promise<void> => this.#takeJobs(runFile)
      await pool.serve(service, runFile =>
        incremental ? replayOneByOne(workspace, { ...service, ...incremental }, runFile, takeJobs) : takeJobs(runFile),
      )
    } finally {
      this.#coverage.close()
    }
  }

  async #takeJobs(runFile: RunFile): Promise<void> {
    const { link, workspace } = this.place
    const lock = lockDuration(this.manifest.timeout)
    const running = new Set<Promise<unknown>>()
    const worker = new link.bullmq.Worker<FileOrder>(
      this.board.id,
      (job, token) => {
        const work = this.#process(job, token, runFile).finally(() => running.delete(work))
        running.add(work)
        return work
      },
      {
        ...link.bullmqOptions,
        concurrency: Math.max(...workspace.projects.map(({ config }) => config.maxWorkers)),
        lockDuration: lock,
        lockRenewTime: Math.ceil(lock / 3),
        stalledInterval: Math.ceil(lock / 4),
        runRetryDelay: 250,
        // BullMQ would also count the stalls of a file that was only waiting for its slot.
        maxStalledCount: Number.MAX_SAFE_INTEGER,
      },
    )
    // A lost lock only makes the file run again, and a lost connection is the agent's to notice.
    worker.on('error', () => {})
    if (!this.hasEnded) await once(this.#end.signal, 'abort')
    await link
      .ask(
        worker.pause(true).then(() => Promise.allSettled(running)),
        undefined,
        LEAVE_MS,
      )
      .catch(() => {})
    await link
      .ask(
        worker.close(true).then(() => this.board.expire()),
        undefined,
        LEAVE_MS,
      )
      .catch(() => {})
  }

  async #process(job: Job<FileOrder>, token: string | undefined, runFile: RunFile): Promise<void> {
    const { name: agent, link } = this.place
    const order = job.data
    try {
      const ran = await this.#run(job, runFile)
      if (ran && !this.hasEnded) return await this.#report(job.id!, ran)
    } catch (error) {
      if (!this.hasEnded)
        return this.board.post({ kind: 'failure', agent, job: job.id!, reason: (error as Error).message })
    }
    if (!this.hasEnded) return
    // Leaving is no fault of the file's, so the attempt does not count.
    await job.updateData(order)
    await job.moveToWait(token)
    throw new link.bullmq.WaitingError()
  }

  /** Gives `undefined` if the run was cancelled before the file's turn. */
  async #run(job: Job<FileOrder>, runFile: RunFile): Promise<Ran | undefined> {
    const order = job.data
    if (order.attempts >= this.manifest.attempts) {
      throw new TuttiError(
        'TUTTI_QUEUE_ATTEMPTS',
        `This file was given up after ${order.attempts} attempts. ` +
          'Each time, its agent died or went silent while it ran.',
      )
    }
    const specification = this.#specificationOf(order)
    const { project } = specification
    // A file whose agent died runs alone from then on, so that the guilty one takes no others with it.
    return this.#slots.use(order.attempts > 0 ? 1 : project.config.maxWorkers, async slot => {
      if (this.#cancel.signal.aborted) return undefined
      await job.updateData({ ...order, attempts: order.attempts + 1 })
      const recorder = new Recorder(project, () => this.#failedTests)
      await runFile(specification, recorder, slot)
      const { recording } = recorder
      return { recording, attachments: await packAttachments(recording, project.config.attachmentsDir) }
    })
  }

  #specificationOf(order: FileOrder): Specification {
    const { project: name, taskId, file, pool, testNamePattern, testLines, testIds, testNames, testTagsFilter } = order
    const { workspace, checkout } = this.place
    const project = workspace.projects.find(one => one.name === name && this.manifest.projects.has(name))
    if (!project) throw new TuttiError('TUTTI_UNKNOWN_PROJECT', `The run has no project "${name}".`)
    return {
      project,
      taskId,
      pool,
      moduleId: confine(checkout.folder, file),
      testLines,
      testIds,
      testNames,
      testTagsFilter,
      testNamePattern: testNamePattern && new RegExp(...testNamePattern),
    }
  }

  /** All that a file did is sent in one piece, so an agent that dies has reported nothing. */
  async #report(job: string, { recording, attachments }: Ran): Promise<void> {
    const { name: agent, checkout } = this.place
    const packed = packCoverage(recording, this.#coverage)
    await this.board.post({ kind: 'result', agent, job, folder: checkout.folder, attachments, ...packed })
    this.files++
  }
}
