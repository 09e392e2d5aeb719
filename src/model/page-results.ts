import type { DoctorReport } from './advice.js'
import type { ExplainResult } from './explanation.js'
import type {
  PageCoverage,
  PageDiagnosis,
  PageModule,
  PageProgress,
  PageRun,
  PageTask,
  PageUpdate,
  PageVerdict,
} from './results-page.js'

/** A task, and where it hangs. A module has no parent. */
export interface PageNode {
  task: PageTask
  parent: PageNode | undefined
  module: PageModule
}

export function* walkPageTasks(task: PageTask): Generator<PageTask, undefined, void> {
  yield task
  for (const child of task.children ?? []) yield* walkPageTasks(child)
}

/** The sum of updates. The server and its pages each keep one, and so agree. */
export class PageResults {
  run: PageRun = { status: 'idle', startTime: 0, duration: 0, moduleIds: [], errors: [] }
  progress: PageProgress = { failed: 0, passed: 0, skipped: 0, total: 0 }
  verdict: PageVerdict = { ok: true, isIncomplete: false, failures: [] }
  coverage: PageCoverage | undefined
  doctor: DoctorReport | undefined
  explained: ExplainResult | undefined
  diagnosis: PageDiagnosis | undefined
  readonly modules = new Map<string, PageModule>()
  readonly nodes = new Map<string, PageNode>()

  /** Whether a run or a diagnosis has the turn. */
  get isBusy(): boolean {
    return this.run.status === 'running' || Boolean(this.diagnosis && 'progress' in this.diagnosis)
  }

  apply(update: PageUpdate): void {
    const {
      run,
      progress,
      verdict,
      modules = [],
      tasks = [],
      removed = [],
      coverage,
      doctor,
      explained,
      diagnosis,
    } = update
    if (doctor) this.doctor = doctor
    if (explained !== undefined) this.explained = explained ?? undefined
    if (diagnosis !== undefined) this.diagnosis = diagnosis ?? undefined
    if (run) this.run = run
    if (progress) this.progress = progress
    if (verdict) this.verdict = verdict
    if (coverage !== undefined) this.coverage = coverage ?? undefined
    for (const id of removed) this.#remove(id)
    for (const module of modules) {
      this.#remove(module.id)
      this.modules.set(module.id, module)
      this.#index(module, undefined, module)
    }
    for (const task of tasks) {
      const known = this.nodes.get(task.id)?.task
      if (known) Object.assign(known, task)
    }
  }

  /** One update that brings empty results to where these are. */
  asUpdate(): PageUpdate {
    const { run, progress, verdict, coverage, doctor, explained, diagnosis } = this
    return { run, progress, verdict, coverage, doctor, explained, diagnosis, modules: [...this.modules.values()] }
  }

  #index(task: PageTask, parent: PageNode | undefined, module: PageModule): void {
    const node = { task, parent, module }
    this.nodes.set(task.id, node)
    for (const child of task.children ?? []) this.#index(child, node, module)
  }

  #remove(moduleId: string): void {
    const module = this.modules.get(moduleId)
    if (module) for (const { id } of walkPageTasks(module)) this.nodes.delete(id)
    this.modules.delete(moduleId)
  }
}
