import { readdirSync, readFileSync } from 'node:fs'
import { dirname, normalize } from 'pathe'
import { fileStamp, isUnchangedSince } from '../../system/file-stamp.js'
import { findPackage } from '../../system/find-package.js'
import { isRegularFile } from '../../system/is-file.js'
import { shortDigest } from '../../system/sights/portable.js'
import type { Contents } from './contents.js'

const NEVER_LOADED = /\.(?:d\.[cm]?ts|map|md)$/
const LISTS = ['dependencies', 'optionalDependencies', 'peerDependencies']

/** A package, with all that it depends on. */
export interface LibraryState {
  digest: string
  /** Whether none of its files has been written since a time. */
  isOlderThan: (time: number) => boolean
}

function filesIn(folder: string, prefix = ''): string[] {
  return readdirSync(`${folder}/${prefix}`, { withFileTypes: true }).flatMap(entry => {
    if (!entry.isDirectory()) return NEVER_LOADED.test(entry.name) ? [] : prefix + entry.name
    return entry.name === 'node_modules' ? [] : filesIn(folder, `${prefix}${entry.name}/`)
  })
}

function manifestIn(folder: string): Record<string, object | undefined> {
  return JSON.parse(readFileSync(`${folder}/package.json`, 'utf8').replace(/^\uFEFF/, ''))
}

/** A manifest that only sets the `type` of a folder has no name. */
export function packageAround(folder: string): string | undefined {
  if (isRegularFile(`${folder}/package.json`) && manifestIn(folder).name) return folder
  return dirname(folder) === folder ? undefined : packageAround(dirname(folder))
}

/** Node itself loads a DOM library, and tells nothing of it. So any file of its packages counts. */
export function lookAtLibrary(entry: string, contents: Contents): LibraryState {
  const folder = packageAround(dirname(entry))
  if (!folder) throw new Error('it is in no package')
  return lookAtPackages([folder], contents)
}

/** `skipped` names the dependencies that are left out. */
export function lookAtPackages(first: string[], contents: Contents, skipped: string[] = []): LibraryState {
  const folders = new Set(first)
  const [lines, stamps] = [[] as string[], [] as (string | undefined)[]]
  for (const folder of folders) {
    for (const name of filesIn(folder).sort()) {
      const stamp = fileStamp(`${folder}/${name}`)
      stamps.push(stamp)
      lines.push(`${name} ${contents.of(`${folder}/${name}`, stamp)}`)
    }
    const manifest = manifestIn(folder)
    for (const name of LISTS.flatMap(list => Object.keys(manifest[list] ?? {}))) {
      const found = name.startsWith('@types/') || skipped.includes(name) ? undefined : findPackage(name, folder)
      if (found) folders.add(normalize(found))
      lines.push(`${name} ${found ? [...folders].indexOf(normalize(found)) : 'missing'}`)
    }
  }
  const isOlderThan = (time: number): boolean => stamps.every(stamp => isUnchangedSince(stamp, time))
  return { digest: shortDigest(lines.join('\n')), isOlderThan }
}
