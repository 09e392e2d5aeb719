import { formatTime, plural } from '../../api/printing/layout.js'
import { retirementCosts } from '../../model/retirement-costs.js'
import type { File } from '../../model/task.js'

const NAMED_FILES = 3
/** Below this many milliseconds, or this share of the workers' time, nobody would notice. */
const NOTICEABLE = { time: 250, share: 0.1 }

/** One line that names the files whose workers had to be replaced, if that slowed the run. */
export function retirementLine(allFiles: File[]): string | undefined {
  const files = allFiles.filter(file => file.worker)
  const costs = retirementCosts(files).sort((a, b) => b.cost - a.cost)
  const lost = costs.reduce((sum, { cost }) => sum + cost, 0)
  const busy = files.reduce((sum, { worker }) => sum + worker!.endTime - worker!.startTime, 0)
  // A new worker also compiles its packages again, which no file's times tell apart from its own work.
  const isUsual = costs.length * 2 >= files.length
  if (lost < NOTICEABLE.time || (lost < busy * NOTICEABLE.share && !isUsual)) return undefined
  const named = costs
    .slice(0, NAMED_FILES)
    .map(({ file }) => `${file.name} (${file.worker!.retirement})`)
    .join(', ')
  const rest = costs.length > NAMED_FILES ? ` and ${costs.length - NAMED_FILES} more` : ''
  return `${formatTime(lost)} went to replacing ${plural(costs.length, 'worker')} after ${named}${rest}`
}
