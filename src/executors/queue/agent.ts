import { randomBytes } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as delay } from 'node:timers/promises'
import { relative } from 'pathe'
import { invalidOption } from '../../config/values.js'
import { TuttiError } from '../../model/error.js'
import { Board } from './board.js'
import { Checkout } from './checkout.js'
import { findDifferences, listReasons, takeFingerprint } from './fingerprint.js'
import { Link } from './link.js'
import { type Fingerprint, lockDuration, RELEASE, type RunStatus } from './protocol.js'
import { Shift, type Workplace } from './shift.js'

/** How often an agent looks for new runs, and for news of those that it has joined. */
const POLL_MS = 250

/** What an agent needs of its instance. */
export interface AgentRequest extends Pick<Workplace, 'workspace' | 'pool' | 'globalSetups' | 'createCoverage'> {
  configFiles: ReadonlySet<string>
  once: boolean
  signal: AbortSignal
}

/** Watches the queue for runs that match its checkout, and serves them one at a time, oldest first. */
class Agent {
  /** The runs that it has joined. It serves the first, and tells the others that an agent is there. */
  readonly #shifts = new Map<string, Shift>()
  readonly #refused = new Set<string>()
  #current: Promise<void> | undefined
  #lastRefusal: string | undefined
  #served = 0

  /** `loaded` holds the sources as they were when the config was loaded. */
  constructor(
    private readonly place: Workplace,
    private readonly request: AgentRequest,
    private readonly loaded: Fingerprint['sources'],
  ) {}

  async serve(): Promise<void> {
    const { workspace, link, name } = this.place
    const { once, signal } = this.request
    const deadline = once ? performance.now() + workspace.root.config.queueTimeout : Infinity
    workspace.root.output.log(`The agent ${name} is waiting for runs at ${link.address}.`)
    try {
      while (!signal.aborted && !(once && this.#served > 0)) {
        await this.#poll()
        if (this.#shifts.size === 0 && !this.#current && performance.now() > deadline) return this.#leaveUnused()
        if (!this.#current) this.#startNext()
        await delay(POLL_MS, undefined, { signal })
      }
    } catch (error) {
      if (!signal.aborted) throw error
    } finally {
      for (const shift of this.#shifts.values()) shift.end()
      await this.#current
    }
  }

  #ask<T>(answer: Promise<T>): Promise<T> {
    return this.place.link.ask(answer, this.request.signal)
  }

  async #poll(): Promise<void> {
    const listed = await this.#ask(Board.list(this.place.link))
    for (const id of this.#refused) if (!listed.includes(id)) this.#refused.delete(id)
    for (const id of new Set([...this.#shifts.keys(), ...listed])) {
      const board = new Board(this.place.link, id)
      const status = await this.#ask(board.status())
      if (!status) {
        this.#shifts.get(id)?.end()
        this.#shifts.delete(id)
        if (listed.includes(id)) await this.#ask(Promise.all([board.unlist(), board.expire()]))
        continue
      }
      const shift = this.#shifts.get(id) ?? (await this.#join(board, status))
      if (!shift) continue
      shift.follow(status)
      await this.#ask(board.attend(Math.max(lockDuration(shift.manifest.timeout), POLL_MS * 4)))
    }
  }

  async #join(board: Board, status: RunStatus): Promise<Shift | undefined> {
    const hasHadRun = this.#shifts.size + this.#served > 0 || this.#current !== undefined
    if (this.#refused.has(board.id) || (this.request.once && hasHadRun)) return undefined
    if (status.version !== RELEASE)
      return this.#refuse(board, [`the run uses Tutti ${status.version}, and the agent ${RELEASE}`])
    const manifest = await this.#ask(board.manifest())
    if (!manifest) return undefined
    const { checkout, workspace } = this.place
    const fingerprint = await takeFingerprint(checkout, workspace.projects)
    const edited = [...this.request.configFiles]
      .map(file => relative(checkout.folder, file))
      .filter(path => this.loaded.get(path)?.hash !== fingerprint.sources.get(path)?.hash)
    const reasons = [
      ...edited.map(path => `${path} has changed since the agent started`),
      ...findDifferences(manifest.fingerprint, fingerprint),
    ]
    if (reasons.length > 0) return this.#refuse(board, reasons)
    const shift = new Shift(this.place, board, manifest)
    this.#shifts.set(board.id, shift)
    return shift
  }

  async #refuse(board: Board, reasons: string[]): Promise<undefined> {
    this.#lastRefusal = `This agent cannot take part in the run ${board.id}:${listReasons(reasons)}`
    this.#refused.add(board.id)
    this.#shifts.delete(board.id)
    this.place.workspace.root.output.warn(this.#lastRefusal)
    await this.#ask(board.post({ kind: 'refusal', agent: this.place.name, reasons }))
  }

  #startNext(): void {
    const [shift] = this.#shifts.values()
    if (shift) this.#current = this.#work(shift).finally(() => (this.#current = undefined))
  }

  async #work(shift: Shift): Promise<void> {
    const { output } = this.place.workspace.root
    output.log(`Joined the run ${shift.board.id}.`)
    try {
      await shift.work()
      this.#served++
      output.log(`Left the run ${shift.board.id}. Files run here: ${shift.files}.`)
    } catch (error) {
      // If Redis is the trouble, the next poll says so.
      await this.#refuse(shift.board, [
        `the agent could not get ready: ${error instanceof Error ? error.message : String(error)}`,
      ]).catch(() => {})
    }
  }

  #leaveUnused(): void {
    if (this.#served > 0) return
    if (this.#lastRefusal)
      throw new TuttiError('TUTTI_QUEUE_REFUSED', `No run that this agent could serve came. ${this.#lastRefusal}`)
    this.place.workspace.root.output.log(`No run came in ${this.place.workspace.root.config.queueTimeout / 1000} s.`)
  }
}

/** Serves the queue until the signal, or with `once` until a run has ended. */
export async function serveQueue(request: AgentRequest): Promise<void> {
  const { workspace, signal } = request
  if (!workspace.root.config.queue)
    throw invalidOption('An agent needs the option "queue". Add --queue redis://host:6379.')
  request.pool.warmUp()
  const checkout = await Checkout.find(workspace)
  const loaded = await checkout.digest()
  const link = await Link.open(workspace.root, signal).catch(error =>
    signal.aborted ? undefined : Promise.reject(error),
  )
  if (!link) return
  try {
    await new Agent(
      { ...request, link, checkout, name: `${hostname()}-${randomBytes(3).toString('hex')}` },
      request,
      loaded,
    ).serve()
  } finally {
    link.close()
  }
}
