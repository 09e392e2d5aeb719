import { readIfThere } from '../system/read-if-there.js'
import { usageError } from './flags.js'

/** In `tutti list --json a.test.js`, a word that was meant as a filter is the flag's path. */
export function refuseToReplace(path: string): void {
  if (/^\s*(?:[[{]|$)/.test(readIfThere(path)) && !/\.[cm]?[jt]sx?$/.test(path)) return
  throw usageError(`--json would write to ${path}, which is not a JSON file. To filter by it, put it before --json.`)
}
