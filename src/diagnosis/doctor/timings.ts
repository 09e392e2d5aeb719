import type { Project } from '../../engine/project.js'
import type { Advice, DoctorReport } from '../../model/advice.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'
import type { File } from '../../model/task.js'
import type { SourceGraph } from '../../modules/source-graph.js'

/** Milliseconds, for each of some files. */
export type Costs = Map<File, number>

export function sum(numbers: Iterable<number>): number {
  let total = 0
  for (const number of numbers) total += number
  return total
}

export function addCost<Key>(costs: Map<Key, Costs>, key: Key, file: File, cost: number): void {
  const known = remember(costs, key, () => new Map())
  known.set(file, (known.get(file) ?? 0) + cost)
}

/** The keys of a table of costs, from the costliest. */
export function costliest<Key>(costs: Map<Key, Costs>): Key[] {
  const totals = new Map([...costs].map(([key, ofFiles]) => [key, sum(ofFiles.values())]))
  return [...totals.keys()].sort((a, b) => totals.get(b)! - totals.get(a)!)
}

function phasesOf(file: File): DoctorReport['phases'] {
  const { worker, environmentLoad = 0, setupDuration = 0, collectDuration = 0, prepareDuration = 0 } = file
  const own = {
    environment: environmentLoad,
    setup: setupDuration,
    import: collectDuration,
    tests: file.result?.duration ?? 0,
  }
  const overhead = worker ? worker.endTime - worker.startTime - sum(Object.values(own)) : prepareDuration
  return { worker: Math.max(0, overhead), ...own }
}

export function timeOf(file: File): number {
  return sum(Object.values(phasesOf(file)))
}

/** The files of a suite as they ran, and what it would mean if some took less. */
export class Timings {
  readonly files: File[]
  readonly workers: number
  readonly #times: Costs

  constructor(
    readonly root: Project,
    readonly projects: ReadonlyMap<File, Project>,
  ) {
    this.files = [...projects.keys()].filter(file => !file.incremental?.replayed && !file.meta.typecheck)
    const limits = new Set(this.files.map(file => projects.get(file)!.config.maxWorkers))
    this.workers = Math.max(1, Math.min(Math.max(...limits), this.files.length))
    this.#times = new Map(this.files.map(file => [file, timeOf(file)]))
  }

  get phases(): DoctorReport['phases'] {
    const all = this.files.map(phasesOf)
    const total = (phase: keyof DoctorReport['phases']): number => Math.round(sum(all.map(phases => phases[phase])))
    return {
      worker: total('worker'),
      environment: total('environment'),
      setup: total('setup'),
      import: total('import'),
      tests: total('tests'),
    }
  }

  /** Workers share the files, but no run is shorter than its longest file. */
  durationWithout(costs: Costs = new Map()): number {
    const times = [...this.#times].map(([file, time]) => Math.max(0, time - (costs.get(file) ?? 0)))
    return Math.round(times.reduce((longest, time) => Math.max(longest, time), sum(times) / this.workers))
  }

  /** A file from a merged report or a custom pool may name an environment that is not there. */
  graphOf(file: File): SourceGraph | undefined {
    const { modules, vite } = this.projects.get(file)!
    const name = file.viteEnvironment ?? 'ssr'
    return vite.environments[name] && modules.graph(name)
  }

  pathOf(path: string): string {
    return relativePath(this.root.config.root, path)
  }

  /** A row whose saving is that of these costs. Unless it names files, it has theirs, from the costliest. */
  advice(costs: Costs, row: Omit<Advice, 'saving' | 'files'> & Partial<Advice>): Advice {
    const files = [...costs].sort(([, a], [, b]) => b - a).map(([file]) => this.pathOf(file.filepath))
    return { saving: this.durationWithout() - this.durationWithout(costs), files: [...new Set(files)], ...row }
  }
}
