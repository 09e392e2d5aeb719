import type { Advice } from '../../model/advice.js'
import { formatTime, plural } from '../../text/amounts.js'
import { addCost, costliest, type Costs, sum, type Timings } from './timings.js'

const MOST_ROWS = 8

export function packageOf(path: string): string | undefined {
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1]
}

/** The slowest packages, each with all that it brings in, and the sources whose own code is slow to load. */
export function importAdvice(timings: Timings): Advice[] {
  const costs = new Map<string, Costs>()
  const importers = new Map<string, Map<string, Costs>>()
  const setupFiles = new Set<string>()
  for (const file of timings.files) {
    const { importDurations = {} } = file
    for (const path of timings.projects.get(file)!.config.setupFiles) setupFiles.add(timings.pathOf(path))
    for (const [path, { external, importer = file.filepath, selfTime, totalTime }] of Object.entries(importDurations)) {
      if (importDurations[importer]?.external) continue
      const subject = (external && packageOf(path)) || timings.pathOf(path)
      const cost = external ? totalTime : selfTime
      addCost(costs, subject, file, cost)
      if (!importers.has(subject)) importers.set(subject, new Map())
      addCost(importers.get(subject)!, importer, file, cost)
    }
  }
  return costliest(costs)
    .slice(0, MOST_ROWS)
    .map(subject => {
      const ofFiles = costs.get(subject)!
      const files = costliest(importers.get(subject)!).map(path => timings.pathOf(path))
      const isOwn = setupFiles.has(subject) || files[0] === subject
      const time = `${formatTime(sum(ofFiles.values()))} to load in ${plural(ofFiles.size, 'test file')}`
      return timings.advice(ofFiles, {
        kind: 'import',
        subject,
        finding: `${subject} takes ${time}${isOwn ? '' : `, mostly through ${files[0]}`}.`,
        action: isOwn
          ? 'Move its work into the tests that need it, or into a global setup.'
          : 'Where tests do not use it, load it with import() when it is needed, or give vi.mock a factory for it.',
        basis: 'at-most',
        files: isOwn ? [subject] : files,
      })
    })
}
