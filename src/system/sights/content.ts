import { readFileSync, statSync } from 'node:fs'
import { MISSING } from '../file-stamp.js'
import { type Portable, shortDigest } from './portable.js'

/** What a device or a pipe holds cannot be looked at twice. */
export const SPECIAL = 'special'

/** The digest of a file, or why it cannot be read. One that names the root is the same only in this checkout. */
export function describeContent(path: string, { root }: Portable): string {
  try {
    const status = statSync(path, { throwIfNoEntry: false })
    if (!status) return MISSING
    if (!status.isFile()) return status.isDirectory() ? 'folder' : SPECIAL
    const content = readFileSync(path)
    return shortDigest(content.includes(root) ? shortDigest(content) + root : content)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    return code === 'ENOTDIR' ? MISSING : (code ?? SPECIAL)
  }
}
