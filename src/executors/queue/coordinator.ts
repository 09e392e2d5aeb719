import { randomUUID } from 'node:crypto'
import type { Queue } from 'bullmq'
import { relative } from 'pathe'
import type { Execution, Executor } from '../../engine/executor.js'
import type { Projects, Specification } from '../../engine/project.js'
import { type CoverageTarget, sharedCoverageOptions } from '../../engine/remote-coverage.js'
import type { Terms } from '../../engine/terms.js'
import { TuttiError } from '../../model/error.js'
import { Board } from './board.js'
import { Checkout } from './checkout.js'
import { listReasons, takeFingerprint } from './fingerprint.js'
import { Link } from './link.js'
import { Playback } from './playback.js'
import {
  type FileOrder,
  lockDuration,
  type Manifest,
  type Message,
  RELEASE,
  RUN_OPTIONS,
  type RunStatus,
} from './protocol.js'

/** How long one read waits for results, and so how late a cancellation may be passed on. */
const READ_MS = 100
/** The keys expire anyway, so a run does not wait long to remove them. */
const TIDY_MS = 2000
const JOBS_PER_REQUEST = 500

function pick<From, Key extends keyof From>(from: From, keys: readonly Key[]): Pick<From, Key> {
  return Object.fromEntries(keys.map(key => [key, from[key]])) as Pick<From, Key>
}

async function describeRun(
  { root, projects }: Projects,
  checkout: Checkout,
  { termsOf }: Execution,
): Promise<Manifest> {
  const { coverage, queueTimeout, queueAttempts } = root.config
  const describe = ({ config, provided }: Terms) => ({ options: pick(config, RUN_OPTIONS), provided })
  return {
    fingerprint: await takeFingerprint(checkout, projects),
    projects: new Map(projects.map(project => [project.name, describe(termsOf(project))])),
    coverage: { ...sharedCoverageOptions(coverage), enabled: termsOf(root).config.coverage.enabled },
    timeout: queueTimeout,
    attempts: queueAttempts,
    incremental: termsOf(root).replays ? { verify: root.config.incremental.verify } : undefined,
  }
}

function orderOf(specification: Specification, { filtersOf }: Execution, folder: string): FileOrder {
  const { project, moduleId, pool, taskId } = specification
  const { testNamePattern: pattern, ...filters } = filtersOf(specification)
  return {
    ...filters,
    project: project.name,
    file: relative(folder, moduleId),
    taskId,
    pool,
    testNamePattern: pattern && [pattern.source, pattern.flags],
    attempts: 0,
  }
}

/** One run on the shared queue. It adds a job for each file, and plays back the first result of each. */
class Coordinator implements Executor {
  readonly #board: Board
  readonly #queue: Queue<FileOrder>
  readonly #status: RunStatus = { version: RELEASE, failedTests: 0 }
  readonly #pending = new Map<string, Specification>()
  readonly #refusals = new Set<string>()
  readonly #heartbeat: NodeJS.Timeout
  #jobs = 0
  #attendedAt = 0

  constructor(
    private readonly workspace: Projects,
    private readonly link: Link,
    private readonly checkout: Checkout,
    private readonly playback: Playback,
    private readonly kill: AbortSignal,
  ) {
    this.#board = new Board(link, randomUUID())
    this.#queue = new link.bullmq.Queue(this.#board.id, {
      ...link.bullmqOptions,
      streams: { events: { maxLen: 100 } },
    })
    // The next request fails with the same cause.
    this.#queue.on('error', () => {})
    // It also beats while a reporter is slow, and while only local files run.
    this.#heartbeat = setInterval(() => this.#renew().catch(() => {}), lockDuration(this.#timeout))
  }

  async announce(execution: Execution): Promise<void> {
    await this.#ask(this.#board.describe(await describeRun(this.workspace, this.checkout, execution)))
    await this.#renew()
  }

  async execute(execution: Execution): Promise<void> {
    try {
      await this.#enqueue(execution)
      this.#attendedAt = performance.now()
      while (this.#pending.size > 0) {
        await this.#publish(execution)
        if (!(await this.#receive())) await this.#checkProgress()
      }
    } catch (error) {
      if (!this.kill.aborted) throw error
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat)
    const tidy = async (): Promise<void> => {
      await this.#board.withdraw()
      await this.#queue.obliterate({ force: true })
      await this.#queue.close()
    }
    await this.link.ask(tidy(), undefined, TIDY_MS).catch(() => {})
    this.link.close()
    this.playback.saveSnapshots()
  }

  get #timeout(): number {
    return this.workspace.root.config.queueTimeout
  }

  #ask<T>(answer: Promise<T>): Promise<T> {
    return this.link.ask(answer, this.kill)
  }

  async #renew(): Promise<void> {
    if (await this.#ask(this.#board.renew(this.#status, this.#timeout))) return
    throw new TuttiError(
      'TUTTI_QUEUE_FAILED',
      `Redis at ${this.link.address} has lost this run. ` +
        'It was restarted without persistence, flushed, or it evicts keys.',
    )
  }

  async #enqueue(execution: Execution): Promise<void> {
    const { specifications } = execution
    for (let at = 0; at < specifications.length; at += JOBS_PER_REQUEST) {
      const jobs = specifications.slice(at, at + JOBS_PER_REQUEST).map(specification => {
        const jobId = `file-${this.#jobs++}`
        this.#pending.set(jobId, specification)
        return {
          name: 'file',
          data: orderOf(specification, execution, this.checkout.folder),
          opts: { jobId, removeOnComplete: true, removeOnFail: true },
        }
      })
      await this.#ask(this.#queue.addBulk(jobs))
      await this.#ask(this.#board.expireJobs(jobs.map(({ opts }) => opts.jobId)))
    }
    await this.#renew()
  }

  /** Tells the agents of new failures, for `bail`, and of a cancellation. */
  async #publish({ sink, cancel }: Execution): Promise<void> {
    const failedTests = await sink.countFailedTests()
    const cancelled = cancel.aborted ? String(cancel.reason) : undefined
    if (failedTests === this.#status.failedTests && cancelled === this.#status.cancelled) return
    Object.assign(this.#status, { failedTests, cancelled })
    if (cancelled) await this.#ask(this.#queue.drain())
    await this.#renew()
  }

  /** Gives whether anything came. */
  async #receive(): Promise<boolean> {
    const messages = await this.#ask(this.#board.take(READ_MS))
    for (const message of messages) this.#handle(message)
    return messages.length > 0
  }

  #handle(message: Message): void {
    if (message.kind === 'refusal') {
      const text = `The agent ${message.agent} cannot take part:${listReasons(message.reasons)}`
      if (!this.#refusals.has(text)) this.workspace.root.output.warn(text)
      return void this.#refusals.add(text)
    }
    this.#attendedAt = performance.now()
    const specification = this.#pending.get(message.job)
    this.#pending.delete(message.job)
    if (message.kind === 'result') this.playback.play(message, specification)
    else if (specification) this.playback.fail(specification, message.reason)
  }

  /** Ends the wait for results that cannot come. */
  async #checkProgress(): Promise<void> {
    const [{ wait, active }, isAttended] = await this.#ask(
      Promise.all([this.#queue.getJobCounts('wait', 'active'), this.#board.isAttended()]),
    )
    if (wait + active === 0 || (this.#status.cancelled && !isAttended)) return this.#giveUp()
    if (isAttended) this.#attendedAt = performance.now()
    if (performance.now() - this.#attendedAt < this.#timeout) return
    const advice =
      this.#refusals.size > 0
        ? [...this.#refusals].join('\n')
        : 'Start `tutti agent` with the same --queue and --queueName, or raise "queueTimeout".'
    throw new TuttiError(
      'TUTTI_QUEUE_NO_AGENT',
      `No agent has served the queue at ${this.link.address} for ${this.#timeout / 1000} s. ` +
        `Files that have not run: ${this.#pending.size}.\n${advice}`,
    )
  }

  async #giveUp(): Promise<void> {
    // An agent posts a result before it completes the job, so the last ones are there by now.
    while (await this.#receive());
    await this.#renew()
    if (!this.#status.cancelled)
      for (const specification of this.#pending.values())
        this.playback.fail(specification, 'The job of this file left the queue without a result.')
    this.#pending.clear()
  }
}

/**
 * Announces a run on the queue. The executor takes the files of that run, in any number of groups, and `close` ends it.
 */
export async function openQueue(
  workspace: Projects,
  execution: Execution,
  coverage: CoverageTarget | undefined,
): Promise<Executor | undefined> {
  const { sink, cancel, kill } = execution
  const checkout = await Checkout.find(workspace)
  const playback = new Playback(sink, checkout.folder, coverage)
  let coordinator: Coordinator | undefined
  try {
    coordinator = new Coordinator(workspace, await Link.open(workspace.root, cancel), checkout, playback, kill)
    await coordinator.announce(execution)
    return coordinator
  } catch (error) {
    await coordinator?.close()
    if (!cancel.aborted) throw error
    return undefined
  }
}
