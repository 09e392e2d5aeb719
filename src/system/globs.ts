import { createRequire } from 'node:module'
import { isAbsolute, resolve } from 'pathe'
import { glob } from 'tinyglobby'
import { relativePath } from '../model/relative-path.js'
import { topOf } from './platform.js'

type Micromatch = typeof import('micromatch')

const matchers = new Map<string, (path: string) => boolean>()

export function matcherOf(pattern: string): (path: string) => boolean {
  // A plain run matches no single file, and need not load the library.
  if (!matchers.has(pattern))
    matchers.set(pattern, (createRequire(import.meta.url)('micromatch') as Micromatch).matcher(pattern, { dot: true }))
  return matchers.get(pattern)!
}

/** Whether a file matches any of the globs, which are absolute or start from `folder`. */
export function matchesAny(file: string, globs: readonly string[], folder: string): boolean {
  const path = relativePath(folder, file)
  return globs.some(pattern => pattern !== '' && matcherOf(pattern)(isAbsolute(pattern) ? file : path))
}

/** A pattern may name a folder. */
export function withContents(patterns: readonly string[]): string[] {
  return patterns.flatMap(pattern =>
    pattern.endsWith('/**') ? [pattern] : [pattern, `${pattern.replace(/\/$/, '')}/**`],
  )
}

function isNegated(pattern: string): boolean {
  return pattern.startsWith('!') && !pattern.startsWith('!(')
}

/** Whether `findFiles` would give this file, were it on disk. */
export function isSelected(
  file: string,
  include: readonly string[],
  exclude: readonly string[],
  folder: string,
): boolean {
  const wanted = include.filter(pattern => !isNegated(pattern))
  if (wanted.length === 0 || !matchesAny(file, wanted, folder)) return false
  const negated = include.filter(isNegated).map(pattern => pattern.slice(1))
  const ignored = [...exclude.filter(pattern => !isNegated(pattern)), ...negated]
  return !matchesAny(file, withContents(ignored), folder)
}

/** Absolute paths, sorted. */
export async function findFiles(
  include: readonly string[],
  exclude: readonly string[],
  folder: string,
): Promise<string[]> {
  if (include.length === 0) return []
  const found = await glob(include, { cwd: folder, ignore: withContents(exclude), dot: true, expandDirectories: false })
  return found.map(path => resolve(folder, path)).sort()
}

/** Whether a change of this file calls for every test. */
export function forcesRerun(file: string, triggers: readonly string[], root: string): boolean {
  const globs = triggers.flatMap(pattern => [pattern, pattern.replace(/\/\*\*$/, '')])
  const anywhere = globs.filter(pattern => pattern.startsWith('**'))
  return matchesAny(file, globs, root) || matchesAny(file, anywhere, topOf(file))
}
