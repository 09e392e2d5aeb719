import type { Specification } from '../../engine/project.js'
import { filtersNow } from '../../engine/request.js'
import { History, whyNeverReplayed } from '../../executors/incremental/history.js'
import type { FileWitness } from '../../executors/pool/file-job.js'
import { runsOnWorkers } from '../../executors/pool/launch.js'
import type { Advice } from '../../model/advice.js'
import { formatTime, plural } from '../../text/amounts.js'
import type { Lab } from '../lab.js'
import { addCost, type Costs, sum, timeOf, type Timings } from './timings.js'

/** Finds out which files an incremental run could replay, and keeps no record. */
export class ReplayCheck {
  /** By the id of a file. */
  readonly #obstacles = new Map<string, string>()
  readonly #traceable = new Set<Specification>()

  static async of(lab: Lab, specifications: Specification[]): Promise<ReplayCheck> {
    const check = new ReplayCheck()
    const history = new History(lab.equipment.workspace, { termsOf: one => lab.termsOf(one), filtersOf: filtersNow })
    for (const one of specifications) {
      const present = runsOnWorkers(one) ? history.presentOf(one) : undefined
      const obstacle = present
        ? (present.obstacle ?? (await present.declarations.of(one.moduleId)).exclusion)
        : whyNeverReplayed(one.pool)
      if (obstacle) check.#obstacles.set(one.taskId, obstacle)
      if (present && !present.untraceable) check.#traceable.add(one)
    }
    history.close()
    return check
  }

  readonly witnessOf = (specification: Specification): FileWitness => ({
    isTraced: this.#traceable.has(specification),
    watch: calls => calls,
    hear: events => events,
    traced: trace => {
      if (trace?.opaque && !this.#obstacles.has(specification.taskId))
        this.#obstacles.set(specification.taskId, trace.opaque)
    },
  })

  advice(timings: Timings): Advice[] {
    const byReason = new Map<string, Costs>()
    for (const file of timings.files) addCost(byReason, this.#obstacles.get(file.id) ?? '', file, timeOf(file))
    if (timings.root.config.incremental.enabled) byReason.delete('')
    return [...byReason].map(([reason, costs]) => {
      const amount = `${plural(costs.size, 'file')} (${formatTime(sum(costs.values()))})`
      const row = reason
        ? {
            subject: reason,
            finding: `Incremental runs cannot replay ${amount}: ${reason}.`,
            action: 'Mock that, or move the tests that need it into files of their own.',
          }
        : {
            subject: 'incremental: true',
            finding: `Incremental runs could replay ${amount} while their inputs stay the same.`,
            action: 'Run with --incremental.',
            files: [],
          }
      return timings.advice(costs, { kind: 'incremental', basis: 'at-most', ...row })
    })
  }
}
