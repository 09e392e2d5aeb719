import { statSync } from 'node:fs'

const { now } = Date
const OPTIONS = { throwIfNoEntry: false }

// File systems keep time coarsely, so a second write soon after the first may leave the same stamp.
const SETTLING_MS = 2000

export const MISSING = 'missing'

/**
 * Text that changes whenever the file does, also when its size and modification time are kept.
 * It is `undefined` while the file is too new for that promise.
 */
export function fileStamp(path: string): string | undefined {
  try {
    const stats = statSync(path, OPTIONS)
    if (!stats) return MISSING
    return now() - stats.ctimeMs < SETTLING_MS ? undefined : `${stats.ctimeMs} ${stats.size} ${stats.ino}`
  } catch {
    return MISSING
  }
}
