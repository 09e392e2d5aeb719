import type { PageResults } from '../../model/page-results.js'
import { PHASES, type PageModule, type PageTiming } from '../../model/results-page.js'

export type TimedModule = PageModule & { timing: PageTiming }

/** Files that ran one after another. */
export interface Lane {
  label: string
  modules: TimedModule[]
}

/** A worker reads whole milliseconds, so one file may seem to begin just before the last has ended. */
const SLACK_MS = 2

export function durationOf({ phases }: Pick<PageTiming, 'phases'>): number {
  return PHASES.reduce((sum, phase) => sum + phases[phase], 0)
}

export function endOf(timing: PageTiming): number {
  return timing.start + durationOf(timing)
}

/**
 * The timed files of the latest run, slowest first. The type tests of a project share one run of the checker, which
 * counts once.
 */
export function timedModules({ run, modules }: PageResults): TimedModule[] {
  const timed = run.moduleIds
    .map(id => modules.get(id))
    // A file that waits for its turn still has the times of its last run.
    .filter(
      (module): module is TimedModule =>
        module?.timing !== undefined && (run.status !== 'running' || module.timing.start >= run.startTime),
    )
  const checks = new Map(
    timed.filter(module => module.isTypecheck).map(module => [module.project, { ...module, name: 'Type check' }]),
  )
  return [...timed.filter(module => !module.isTypecheck), ...checks.values()].sort(
    (a, b) => durationOf(b.timing) - durationOf(a.timing),
  )
}

function labelOf({ timing: { worker }, isTypecheck }: TimedModule): string {
  if (worker) return `Worker ${worker.slot}`
  return isTypecheck ? 'Types' : 'Other'
}

/** A lane for each worker. Files that overlap in one, as those of merged shards do, get further lanes. */
export function lanesOf(modules: TimedModule[]): Lane[] {
  const lanes: Lane[] = []
  for (const module of modules.toSorted((a, b) => a.timing.start - b.timing.start)) {
    const label = labelOf(module)
    const lane = lanes.find(
      one => one.label === label && endOf(one.modules.at(-1)!.timing) <= module.timing.start + SLACK_MS,
    )
    if (lane) lane.modules.push(module)
    else lanes.push({ label, modules: [module] })
  }
  return lanes.sort(
    (a, b) => b.label[0].localeCompare(a.label[0]) || a.label.localeCompare(b.label, 'en', { numeric: true }),
  )
}

/** Round times from 0 to `length`, about `count` of them. None is so near the end that its label would be cut. */
export function ticksOf(length: number, count: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(length / count))
  const step = magnitude * ([1, 2, 5].find(factor => factor * magnitude * count >= length) ?? 10)
  return Array.from({ length: Math.round(length / step) }, (_, index) => index * step)
}
