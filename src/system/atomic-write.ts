import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { threadId } from 'node:worker_threads'

/**
 * Writes a file so that a reader, or a crash, finds the old content or the new. It creates the folder, and keeps links
 * and modes.
 */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  const existing = statSync(path, { throwIfNoEntry: false })
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  if (existing && !existing.isFile()) return writeFileSync(path, content)
  const target = existing ? realpathSync(path) : path
  const draft = join(dirname(target), `.${basename(target).slice(0, 60)}.${process.pid}-${threadId}.tmp`)
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(draft, content)
    if (existing) chmodSync(draft, existing.mode)
    renameSync(draft, target)
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
}
