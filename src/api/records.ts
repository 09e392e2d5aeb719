import type { ModuleDependency } from '../config/option-types.js'
import type { RecordedSelection } from '../discovery/specifications.js'
import type { GlobalSetups } from '../engine/global-setup.js'
import type { Specification } from '../engine/project.js'
import { filtersNow } from '../engine/request.js'
import { cacheKeyOf, type VitestCache } from '../engine/results-cache.js'
import type { OpenTerms } from '../engine/terms.js'
import type { History, Workspace } from '../executors/incremental/history.js'
import type * as selection from '../executors/incremental/selection.js'
import type { IncrementalUse } from '../model/incremental/trace.js'

export interface RecordsParts {
  workspace: Workspace
  openTerms: OpenTerms
  globalSetups: GlobalSetups
  cache: VitestCache
}

/** Answers questions from the records of earlier runs, without running a test. It loads nothing until it is asked. */
export class Records implements RecordedSelection {
  constructor(private readonly parts: RecordsParts) {}

  async plan(specifications: Specification[]): Promise<IncrementalUse[]> {
    await this.#setUp(specifications)
    return this.#ask((records, history) => records.planOf(history, specifications))
  }

  async outdated(specifications: Specification[]): Promise<Specification[]> {
    try {
      await this.#setUp(specifications)
    } catch {
      // The run tries it again, and reports it.
      return specifications
    }
    return this.#ask((records, history) => records.outdatedAmong(history, specifications))
  }

  reached(specifications: Specification[], files: string[], withFailed: boolean): Promise<Specification[]> {
    return this.#ask(async (records, history) => {
      const reached = new Set(await records.reachedAmong(history, specifications, files))
      const hasFailed = (one: Specification): boolean =>
        history.latestOf(one)?.hasFailed ?? this.parts.cache.getFileTestResults(cacheKeyOf(one))?.failed ?? true
      return specifications.filter(one => reached.has(one) || (withFailed && hasFailed(one)))
    })
  }

  dependencies(
    specifications: Specification[],
  ): Promise<{ dependencies: ModuleDependency[]; unrecorded: Specification[] }> {
    const { configFiles, root } = this.parts.workspace
    const shared = [...configFiles, ...root.config.globalSetup]
    return this.#ask((records, history) => records.recordedDependencies(history, specifications, shared))
  }

  /** Keeps what a custom pool says that a file, whose run began at `time`, has loaded. */
  addReported(specification: Specification, files: string[], time: number): Promise<void> {
    return this.#ask((records, history) => records.addReported(history, specification, files, time))
  }

  /** A global setup may write files, set variables and provide values, which are all inputs. */
  async #setUp(specifications: Specification[]): Promise<void> {
    const { workspace, openTerms, globalSetups } = this.parts
    const projects = specifications.length > 0 ? [workspace.root, ...specifications.map(({ project }) => project)] : []
    for (const project of new Set(projects))
      if (project.config.globalSetup.length > 0) await openTerms.prepare(() => globalSetups.setUp(project))
  }

  async #ask<T>(question: (records: typeof selection, history: History) => T | Promise<T>): Promise<T> {
    const { workspace, openTerms } = this.parts
    const records = await import('../executors/incremental/selection.js')
    const { History } = await import('../executors/incremental/history.js')
    return openTerms.during({}, async terms => {
      const history = new History(workspace, { termsOf: project => terms.of(project), filtersOf: filtersNow })
      try {
        return await question(records, history)
      } finally {
        history.close()
      }
    })
  }
}
