import { statSync } from 'node:fs'

const { now } = Date
const { parseFloat } = Number
const OPTIONS = { throwIfNoEntry: false }

export const MISSING = 'missing'

/**
 * File systems keep time coarsely, so a second write soon after the first may leave the same stamp. Those that keep
 * fractions of a second tick at least every 16 ms, and the others every one or two seconds.
 */
function hasSettled(changedAt: number, time: number): boolean {
  return time - changedAt >= (changedAt % 1000 === 0 ? 2000 : 100)
}

/**
 * Text that changes whenever the file or the folder's listing does, also when size and modification time are kept.
 * It is `undefined` while the last change is too recent for that promise.
 */
export function fileStamp(path: string): string | undefined {
  const time = now()
  try {
    const stats = statSync(path, OPTIONS)
    if (!stats) return MISSING
    return hasSettled(stats.ctimeMs, time) ? `${stats.ctimeMs} ${stats.size} ${stats.ino}` : undefined
  } catch {
    return MISSING
  }
}

/** Whether what has this stamp is known not to have been written since `time`. */
export function isUnchangedSince(stamp: string | undefined, time: number): boolean {
  return stamp === MISSING || (stamp !== undefined && hasSettled(parseFloat(stamp), time))
}
