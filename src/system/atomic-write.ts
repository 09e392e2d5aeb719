import { chmodSync, copyFileSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { threadId } from 'node:worker_threads'
import { IS_WINDOWS } from './platform.js'

const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY']

/** Gives whether the file has moved. Windows refuses while another program has either file open. */
function tryRename(from: string, to: string): boolean {
  try {
    renameSync(from, to)
    return true
  } catch (error) {
    if (IS_WINDOWS && HELD_OPEN.includes((error as NodeJS.ErrnoException).code!)) return false
    throw error
  }
}

/** Most programs let a file that they have open be moved aside. The others let it be written over, or nothing at all. */
function replace(target: string, draft: string): void {
  if (tryRename(draft, target)) return
  const old = `${draft}.old`
  const hasMoved = tryRename(target, old)
  if (hasMoved && tryRename(draft, target)) return rmSync(old, { force: true })
  if (hasMoved) renameSync(old, target)
  copyFileSync(draft, target)
  rmSync(draft, { force: true })
}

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
    replace(target, draft)
  } catch (error) {
    rmSync(draft, { force: true })
    throw error
  }
}
