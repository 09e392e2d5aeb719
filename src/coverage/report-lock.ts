import { createHash } from 'node:crypto'
import { rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'pathe'
import { TuttiError } from '../model/error.js'
import { readIfThere } from '../system/read-if-there.js'

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

function claim(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: 'wx' })
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false
    throw error
  }
}

/** Claims a folder of reports for this process, and gives the function that frees it. A dead owner has no claim. */
export function lockReportFolder(folder: string): () => void {
  // The folder itself is emptied, and gets published.
  const path = join(tmpdir(), `tutti-coverage-${createHash('sha256').update(folder).digest('hex').slice(0, 32)}.lock`)
  const free = (): void => rmSync(path, { force: true })
  while (!claim(path)) {
    const owner = Number(readIfThere(path))
    if (owner === process.pid) return () => {}
    if (owner > 0 && isRunning(owner)) {
      throw new TuttiError(
        'TUTTI_REPORTS_DIRECTORY_IN_USE',
        `The coverage report directory "${folder}" is already in use by another Vitest process (pid ${owner}). ` +
          'Each run would delete the reports of the other. Set a different "coverage.reportsDirectory" for each, ' +
          'or start one after the other.',
      )
    }
    free()
  }
  return free
}
