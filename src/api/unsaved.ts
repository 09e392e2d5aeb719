import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'pathe'
import type { Unsaved } from '../model/unsaved.js'
import { realPathOf } from '../system/folder-names.js'
import { readIfThere } from '../system/read-if-there.js'

/** Also for a file that is yet to be made, in a folder that may be too. */
function futureRealPath(path: string): string {
  return realPathOf(path) ?? join(futureRealPath(dirname(path)), basename(path))
}

/** A copy of the texts that are not what the disk holds, each by the path that was given and by its real one. */
export function differingTexts(given: Unsaved = {}, root: string): Unsaved | undefined {
  const entries = Object.entries(given).flatMap(([name, text]) => {
    const path = resolve(root, name)
    return existsSync(path) && readIfThere(path) === text ? [] : [path, futureRealPath(path)].map(one => [one, text])
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}
