import type { File } from './task.js'

/**
 * The time that each retirement cost: until the same slot took its next file, and what that file then spent on
 * starting.
 */
export function retirementCosts(files: File[]): { file: File; next: File; cost: number }[] {
  const previous = new Map<number, File>()
  const costs: { file: File; next: File; cost: number }[] = []
  for (const file of files.toSorted((a, b) => a.worker!.startTime - b.worker!.startTime)) {
    const { slot, startTime } = file.worker!
    const before = previous.get(slot)
    if (before?.worker?.retirement) {
      const wait = Math.max(0, startTime - before.worker.endTime)
      costs.push({ file: before, next: file, cost: wait + (file.prepareDuration ?? 0) + (file.environmentLoad ?? 0) })
    }
    previous.set(slot, file)
  }
  return costs
}
