import { isAbsolute, relative, resolve } from 'pathe'
import { TuttiError } from '../model/error.js'
import { realPathOf } from '../system/folder-names.js'

/** A piece of a path, or a whole path with a line. */
export interface FileFilter {
  path: string
  line?: number
}

export function parseFilter(filter: string): FileFilter {
  if (/:\d+-\d+$/.test(filter)) {
    throw new TuttiError(
      'VITEST_RANGE_LOCATION_FILTER_PROVIDED',
      `Found "-" in location filter ${filter}. ` +
        'Ranges are not supported: name each line, as in a.test.ts:10 a.test.ts:25.',
    )
  }
  const [, path, line] = /^(.+):(\d+)$/.exec(filter) ?? []
  return line ? { path, line: Number(line) } : { path: filter }
}

/** The filters that stand for one, for an instance that has its own working directory. */
export function startingFrom(cwd: string | undefined, filter: FileFilter): FileFilter[] {
  const path = cwd && realPathOf(resolve(cwd, filter.path))
  if (!path) return [filter]
  return filter.line === undefined ? [filter, { path }] : [{ ...filter, path }]
}

export function hasLineFilter(filters: readonly string[]): boolean {
  return filters.some(filter => /:\d+$/.test(filter))
}

/** Tells whether a file is, or lies in, what one of the filters names, whatever links lead to either. */
function sameOnDisk(filters: readonly string[]): (file: string) => boolean {
  const named = filters.flatMap(filter => realPathOf(resolve(filter)) ?? [])
  return file => {
    const real = named.length > 0 && `${realPathOf(file)}/`
    return !!real && named.some(path => real.startsWith(`${path}/`))
  }
}

/** A keyboard types `é` as one character, and macOS may store it as two. */
function fold(path: string): string {
  return path.normalize().toLowerCase()
}

/** A typed path, in the form of Unicode in which it exists. */
export function asOnDisk(path: string): string {
  return [path, path.normalize('NFD'), path.normalize('NFC')].find(realPathOf) ?? path
}

/** The files whose path holds any of the filters, in any case. A filter may also start from the working directory. */
export function filterFiles(files: string[], filters: readonly string[], folder: string): string[] {
  if (filters.length === 0) return files
  const pieces = filters
    .flatMap(filter => {
      const fromFolder = relative(folder, filter)
      return [filter.replaceAll('\\', '/'), fromFolder && filter.endsWith('/') ? `${fromFolder}/` : fromFolder]
    })
    .map(fold)
  const isNamed = sameOnDisk(filters)
  return files.filter(file => {
    const path = fold(relative(folder, file))
    return (
      pieces.some(piece => path.includes(piece)) ||
      filters.some(filter => isAbsolute(filter) && file.startsWith(filter)) ||
      isNamed(file)
    )
  })
}
