import { readFileSync } from 'node:fs'

/** The text of a file, or the empty string when it cannot be read. */
export function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}
