import { type Dirent, lstatSync, realpathSync, type Stats } from 'node:fs'
import { A_FILE, A_FOLDER, type NamesInput, NOTHING } from '../model/inputs.js'
import { fileStamp } from './file-stamp.js'

const OPTIONS = { throwIfNoEntry: false }
const realpath = realpathSync.native

/** The path without links, or `undefined` if nothing is there. */
export function realPathOf(path: string): string | undefined {
  try {
    const real = realpath(path)
    return real.startsWith('/') ? real : real.replaceAll('\\', '/')
  } catch {
    return undefined
  }
}

export function pathIn(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`
}

/** What a `NamesInput` records of an entry of a folder. */
export function describeEntry(entry: Dirent | Stats | undefined, folder: string, name: string): string {
  if (!entry) return NOTHING
  if (entry.isSymbolicLink()) return realPathOf(pathIn(folder, name)) ?? NOTHING
  return entry.isDirectory() ? A_FOLDER : A_FILE
}

function describeName(folder: string, name: string): string {
  try {
    return describeEntry(lstatSync(pathIn(folder, name), OPTIONS), folder, name)
  } catch {
    return NOTHING
  }
}

export function lookAtNames(folder: string, names: string[]): NamesInput {
  const stamp = fileStamp(folder)
  return { kind: 'names', path: folder, names, found: names.map(name => describeName(folder, name)), stamp }
}

/** Whether the names are what they were. If so, the input takes `stamp`, which the folder has now. */
export function areNamesCurrent(input: NamesInput, stamp: string | undefined): boolean {
  const { path, names, found } = input
  if (!found) return false
  if (stamp !== undefined && stamp === input.stamp) return true
  if (names.some((name, index) => describeName(path, name) !== found[index])) return false
  input.stamp = stamp
  return true
}
