import { type Deferred, deferred } from '../deferred.js'
import type { Eventually } from '../module-source.js'
import type { PackageRecord } from './package-record.js'

/** The modules that one walk over static imports has entered, and whose cycle it has not left. */
export type Walk = Turn[]

/** Where a module stands in the order of evaluation. */
export interface Turn {
  readonly record: PackageRecord
  /** Until the walk leaves its cycle. */
  walk: Walk | undefined
  readonly depth: number
  /** The least depth that its imports lead back to. */
  reachesBack: number
  /** The module by which its cycle was entered, and which ends last. */
  cycleRoot: Turn | undefined
  /** How many of its imports have yet to end. */
  awaitedImports: number
  waiters?: Turn[]
  /** Modules that become free at the same moment run in the order in which they began to wait. */
  rank: number
  /** An import that it waits for failed while the walk was held up in another. */
  failure?: { error: unknown }
  end?: Deferred<void>
}

/** How the order has a module run. */
export interface Bodies {
  /** Gives a promise if the module has top-level `await`. */
  run: (record: PackageRecord) => unknown
  succeed: (record: PackageRecord) => void
  fail: (record: PackageRecord, error: unknown) => void
}

/**
 * The language's order of evaluation: a module with top-level `await` holds up those that import it, and no others.
 * The modules of a cycle end, or fail, together.
 */
export class EvaluationOrder {
  #ranks = 0

  constructor(private readonly bodies: Bodies) {}

  enter(record: PackageRecord, walk: Walk): void {
    const depth = walk.length
    walk[depth] = record.turn = {
      record,
      walk,
      depth,
      reachesBack: depth,
      cycleRoot: undefined,
      awaitedImports: 0,
      rank: 0,
    }
  }

  /** Notes an import that the walk has come back from. */
  depend({ turn }: PackageRecord, imported: PackageRecord): void {
    const isSameCycle = imported.turn.walk === turn.walk
    if (isSameCycle && imported.turn.reachesBack < turn.reachesBack) turn.reachesBack = imported.turn.reachesBack
    const awaited = imported.turn.cycleRoot ?? imported.turn
    const { state } = awaited.record
    if (state.kind === 'failed') throw state.error
    if (state.kind !== 'awaiting') return
    turn.awaitedImports++
    ;(awaited.waiters ??= []).push(turn)
  }

  /** Runs a module whose imports have all been walked, or leaves it to run when they have ended. */
  leave(record: PackageRecord): void {
    const { turn } = record
    if (turn.failure) throw turn.failure.error
    if (turn.awaitedImports > 0 || record.definition.compiled.topLevelAwait) {
      record.state = { kind: 'awaiting' }
      turn.rank = ++this.#ranks
      if (turn.awaitedImports === 0) this.#start(turn)
    } else {
      this.bodies.run(record)
      this.bodies.succeed(record)
    }
    if (turn.reachesBack < turn.depth) return
    for (const walk = turn.walk!; walk.length > turn.depth;) {
      const member = walk.pop()!
      member.walk = undefined
      member.cycleRoot = turn
    }
  }

  /** A module failed during the walk, and with it those that lead back to it. */
  abandon({ turn }: PackageRecord, error: unknown): void {
    for (const member of turn.walk!.splice(turn.depth)) this.#fail(member, error)
  }

  /** The end of a module that has been walked, and of its cycle. */
  endOf({ turn }: PackageRecord): Eventually<void> {
    const root = turn.cycleRoot ?? turn
    const { state } = root.record
    if (state.kind === 'failed') throw state.error
    return state.kind === 'awaiting' ? (root.end ??= deferred()).promise : undefined
  }

  #start(turn: Turn): void {
    ;(this.bodies.run(turn.record) as Promise<unknown>).then(
      () => this.#release(turn),
      error => this.#fail(turn, error),
    )
  }

  #release(ended: Turn): void {
    if (hasFailed(ended)) return
    this.#succeed(ended)
    for (const turn of freedBy(ended)) {
      if (hasFailed(turn)) continue
      if (turn.record.definition.compiled.topLevelAwait) this.#start(turn)
      else this.#runFreed(turn)
    }
  }

  #runFreed(turn: Turn): void {
    try {
      this.bodies.run(turn.record)
    } catch (error) {
      return this.#fail(turn, error)
    }
    this.#succeed(turn)
  }

  #succeed(turn: Turn): void {
    this.bodies.succeed(turn.record)
    turn.end?.resolve()
  }

  #fail(first: Turn, error: unknown): void {
    const failing = new Set([first])
    for (const turn of failing) {
      if (hasFailed(turn)) continue
      this.bodies.fail(turn.record, error)
      turn.end?.reject(error)
      for (const waiter of turn.waiters ?? []) {
        if (waiter.record.state.kind === 'evaluating') waiter.failure ??= { error }
        else failing.add(waiter)
      }
    }
  }
}

const hasFailed = ({ record }: Turn): boolean => record.state.kind === 'failed'

/** The modules that have nothing left to wait for, once those among them without `await` have run. */
function freedBy(ended: Turn): Turn[] {
  const freed: Turn[] = []
  const ending = [ended]
  for (const { waiters = [] } of ending) {
    for (const waiter of waiters) {
      if (hasFailed(waiter.cycleRoot ?? waiter)) continue
      if (--waiter.awaitedImports > 0 || waiter.record.state.kind !== 'awaiting') continue
      freed.push(waiter)
      if (!waiter.record.definition.compiled.topLevelAwait) ending.push(waiter)
    }
  }
  return freed.sort((a, b) => a.rank - b.rank)
}
