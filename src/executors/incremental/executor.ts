import { setImmediate } from 'node:timers/promises'
import type { Execution, Executor } from '../../engine/executor.js'
import type { Specification } from '../../engine/project.js'
import { createDebug } from '../../system/debug.js'
import type { WorkerPool } from '../pool/worker-pool.js'
import { type Finding, History, type Workspace } from './history.js'
import { type Known, play, reportOf } from './playback.js'
import { Results } from './results.js'
import { Witness } from './witness.js'

const debug = createDebug('tutti:incremental')

const FILES_IN_A_TURN = 8

/** What is left after some files ran, and whether any of those may have changed the disk. */
interface Round {
  left: Known[]
  mayHaveWritten: boolean
}

const isKnown = (finding: Finding): finding is Known => finding.kind === 'known'

/** Some of the items, chosen by chance. Any share above 0 takes at least one. */
function sample<Item>(items: Item[], share: number): Set<Item> {
  const shuffled = items.map(item => ({ item, rank: Math.random() })).sort((a, b) => a.rank - b.rank)
  return new Set(shuffled.slice(0, Math.ceil(items.length * share)).map(({ item }) => item))
}

/** Comparing hardly ever waits, and would keep the host from answering the workers that have begun. */
async function inTurns<Item, Result>(items: Item[], work: (some: Item[]) => Promise<Result[]>): Promise<Result[]> {
  const turns: Promise<Result[]>[] = []
  for (let at = 0; at < items.length; at += FILES_IN_A_TURN) {
    await setImmediate()
    turns.push(work(items.slice(at, at + FILES_IN_A_TURN)))
    // A failure is reported below.
    turns.at(-1)!.catch(() => {})
  }
  return (await Promise.all(turns)).flat()
}

/** For a file that runs. Without `replays`, it is only recorded, and reporters hear nothing of that. */
export function witnessOf(finding: Finding, history: History, cancel: AbortSignal, replays: boolean): Witness {
  const reason = isKnown(finding) ? 'it was chosen to verify its record' : finding.reason
  const expected = replays && isKnown(finding) ? Results.of(reportOf(finding).recording) : undefined
  debug?.('%s runs: %s', finding.specification.moduleId, reason)
  return new Witness({ history, finding, expected, cancel, reason: replays ? reason : undefined })
}

/** Runs files on the workers and records what they use. With `replays`, it runs only those that have no good record. */
export class IncrementalExecutor implements Executor {
  constructor(
    private readonly workspace: Workspace,
    private readonly workers: WorkerPool,
    private readonly replays: boolean,
  ) {}

  async execute(execution: Execution): Promise<void> {
    const history = new History(this.workspace, execution)
    try {
      for (const known of await this.#runUnknown(execution, history)) {
        if (execution.cancel.aborted) return
        debug?.('%s is replayed', known.specification.moduleId)
        play(known, execution.sink)
        history.touch(known.entry)
      }
    } finally {
      history.close()
    }
  }

  async close(): Promise<void> {}

  /** Gives the files that are left to replay. They come last, since a file that runs may change their inputs. */
  async #runUnknown(execution: Execution, history: History): Promise<Known[]> {
    let waiting = execution.specifications
    for (let share = this.replays ? this.workspace.root.config.incremental.verify : 1; ; share = 0) {
      const { left, mayHaveWritten } = await this.#runRound({ ...execution, specifications: waiting }, history, share)
      if (!mayHaveWritten || left.length === 0 || execution.cancel.aborted) return left
      waiting = left.map(({ specification }) => specification)
      history.lookAgain()
    }
  }

  /** The files that are sure to run start at once, while the records of the others are compared with the disk. */
  async #runRound(execution: Execution, history: History, share: number): Promise<Round> {
    const { specifications, cancel } = execution
    const witnesses = new Map<Specification, Witness>()
    const admit = (findings: Finding[]): Specification[] => {
      for (const finding of findings)
        witnesses.set(finding.specification, witnessOf(finding, history, cancel, this.replays))
      return findings.map(({ specification }) => specification)
    }
    const findAll = (some: readonly Specification[]): Promise<Finding[]> =>
      Promise.all(some.map(one => history.find(one)))
    // With one worker, files may count on the order that the sequencer gave them.
    const isOrdered = specifications.some(({ project }) => project.config.maxWorkers === 1)
    const sure = new Set(isOrdered ? [] : specifications.filter(one => !history.mayKnow(one)))
    const first = admit(await findAll([...sure]))
    let left: Known[] = []
    const findOthers = async (): Promise<Specification[]> => {
      const rest = specifications.filter(one => !sure.has(one))
      const findings = await (first.length > 0 ? inTurns(rest, findAll) : findAll(rest))
      const verified = sample(findings.filter(isKnown), share)
      left = findings.filter(isKnown).filter(known => !verified.has(known))
      return admit(findings.filter(finding => !isKnown(finding) || verified.has(finding)))
    }
    const others = findOthers()
    const [now, later] = first.length > 0 ? [first, others] : [await others, undefined]
    if (now.length > 0)
      await this.workers.execute({ ...execution, specifications: now }, { later, witnessOf: one => witnesses.get(one) })
    return { left, mayHaveWritten: [...witnesses.values()].some(witness => witness.mayHaveWritten) }
  }
}
