import { statSync } from 'node:fs'

/** Whether the path leads to a regular file. One that cannot be looked at does not. */
export function isRegularFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}
