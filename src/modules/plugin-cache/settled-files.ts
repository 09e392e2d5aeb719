import { dirname, join } from 'pathe'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { isUnchangedSince, MISSING } from '../../system/file-stamp.js'
import { isCurrent, readInput } from '../inputs/disk-inputs.js'
import { NotCacheable } from './rule.js'

const firstSeen = new Map<string, FileInput>()

/** Where a tool that searches upwards from a folder looks for files of these names. */
export function placesAbove(folder: string, names: string[]): string[] {
  const own = names.map(name => join(folder, name))
  return dirname(folder) === folder ? own : [...own, ...placesAbove(dirname(folder), names)]
}

/**
 * The digests of files that a tool reads once in a process. It may hold an earlier state of one that has changed since
 * the process began, and then nothing can be stored or trusted.
 */
export function describeSettled(paths: string[]): string {
  const inputs = paths.map(path => remember(firstSeen, path, () => readInput(path).input))
  const changed = inputs.find(input => !isUnchangedSince(input.stamp, performance.timeOrigin) || !isCurrent(input))
  if (changed) throw new NotCacheable(`${changed.path} has changed since this process began`)
  return inputs.flatMap(({ path, digest }) => (digest === MISSING ? [] : path + digest)).join()
}
