import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import type { Profiler } from 'node:inspector'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { isAbsolute, join, normalize } from 'pathe'
import { changesOf, type ScriptHits } from '../model/coverage.js'
import { carryCounts, offsetPairs } from '../model/mapped-counts.js'
import { isRegularFile } from './is-file.js'

/** The folder, inside that of coverage files, that other processes write to. */
export const SUBPROCESS_FOLDER = 'subprocesses'

/** What Node knows of a script that has a source map. */
interface CachedMap {
  lineLengths: number[]
  data: { sources: string[]; mappings: string } | null
}

/** What Node writes to `NODE_V8_COVERAGE` when a process or thread ends. */
interface Dump {
  'result': Profiler.ScriptCoverage[]
  'source-map-cache'?: Record<string, CachedMap | undefined>
}

function startsOf(lineLengths: number[]): number[] {
  let offset = 0
  return [0, ...lineLengths.slice(0, -1).map(length => (offset += length + 1))]
}

function pathOf(url: string): string {
  return url.startsWith('file:') ? normalize(fileURLToPath(url)) : url
}

/** The counts at offsets of the file's own text, unless a loader changed that text and left no way back. */
function changesInFile({ url, functions }: Profiler.ScriptCoverage, map: CachedMap | undefined): number[] | undefined {
  const file = pathOf(url)
  const text = readFileSync(file, 'utf8')
  const changes = changesOf(functions)
  const source = map?.data?.sources.findIndex(one => pathOf(one) === file) ?? -1
  const plain = text.replace(/^\uFEFF/, '')
  if (source >= 0) {
    const lines = startsOf(plain.split(/[\n\u2028\u2029]/).map(line => line.length))
    return carryCounts(
      changes,
      offsetPairs(map!.data!.mappings, source, startsOf(map!.lineLengths), lines),
      'generated',
    )
  }
  const length = functions.reduce((end, { ranges }) => Math.max(end, ranges[0].endOffset), 0)
  // Node blanks out types, which moves nothing, and then names the file in a comment.
  const added = [0, ...[url, fileURLToPath(url)].map(name => `\n\n//# sourceURL=${name}`.length)]
  const fits = (own: string): boolean => added.some(extra => [extra, extra + 1].includes(length - own.length))
  if (text !== plain && added.includes(length - text.length))
    return changes.map((value, at) => (at % 2 ? value : Math.max(0, value - 1)))
  return fits(plain) ? changes : undefined
}

function hitsOf(dump: Dump): ScriptHits[] {
  return dump.result.flatMap(script => {
    const url = isAbsolute(script.url) ? pathToFileURL(script.url).href : script.url
    if (!url.startsWith('file:') || url.includes('/node_modules/') || !isRegularFile(pathOf(url))) return []
    const changes = changesInFile({ ...script, url }, dump['source-map-cache']?.[url])
    return changes ? { id: pathOf(url), rules: 'subprocess' as const, changes } : []
  })
}

function readDump(path: string): Dump | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Dump
  } catch {
    // Its process is still writing it, or was killed while it did.
    return undefined
  }
}

/** Reads and removes the counts that processes and threads have left in a folder, at any depth. */
export function takeSubprocessHits(folder: string): ScriptHits[] {
  if (!existsSync(folder)) return []
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(name => name.endsWith('.json'))
  return names.flatMap(name => {
    const dump = readDump(join(folder, name))
    if (!dump) return []
    rmSync(join(folder, name))
    return hitsOf(dump)
  })
}
