import { formatTime, plural } from '../../api/printing/layout.js'
import type { File } from '../../model/task.js'

const NAMED_FILES = 3
/** Below this many milliseconds, or this share of the workers' time, nobody would notice. */
const NOTICEABLE = { time: 250, share: 0.1 }

/**
 * The time that each retirement cost: until the same slot took its next file, and what that file then spent on
 * starting.
 */
function costsOf(files: File[]): { file: File; cost: number }[] {
  const previous = new Map<number, File>()
  const costs: { file: File; cost: number }[] = []
  for (const file of files.toSorted((a, b) => a.worker!.startTime - b.worker!.startTime)) {
    const { slot, startTime } = file.worker!
    const before = previous.get(slot)
    if (before?.worker?.retirement) {
      const wait = Math.max(0, startTime - before.worker.endTime)
      costs.push({ file: before, cost: wait + (file.prepareDuration ?? 0) + (file.environmentLoad ?? 0) })
    }
    previous.set(slot, file)
  }
  return costs
}

/** One line that names the files whose workers had to be replaced, if that slowed the run. */
export function retirementLine(allFiles: File[]): string | undefined {
  const files = allFiles.filter(file => file.worker)
  const costs = costsOf(files).sort((a, b) => b.cost - a.cost)
  const lost = costs.reduce((sum, { cost }) => sum + cost, 0)
  const busy = files.reduce((sum, { worker }) => sum + worker!.endTime - worker!.startTime, 0)
  if (lost < NOTICEABLE.time || lost < busy * NOTICEABLE.share) return undefined
  const named = costs
    .slice(0, NAMED_FILES)
    .map(({ file }) => `${file.name} (${file.worker!.retirement})`)
    .join(', ')
  const rest = costs.length > NAMED_FILES ? ` and ${costs.length - NAMED_FILES} more` : ''
  return `${formatTime(lost)} went to replacing ${plural(costs.length, 'worker')} after ${named}${rest}`
}
