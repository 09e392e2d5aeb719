import { existsSync, readFileSync } from 'node:fs'
import { join } from 'pathe'
import { isRecord } from '../config/kinds.js'
import { TuttiError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'

/** Milliseconds by the project's name, a colon, and the file's path from the root. */
export type Durations = Map<string, number>

const FORMAT = 'tutti-durations'
const VERSION = 1

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0)

function parseJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''))
  } catch (error) {
    throw new TuttiError('TUTTI_INVALID_DURATIONS', `Cannot read the durations in ${path}: ${(error as Error).message}`)
  }
}

/** Gives `undefined` if there is no such file. A damaged one is refused, since shards that guessed could disagree. */
export function readDurations(path: string | undefined): Durations | undefined {
  if (!path || !existsSync(path)) return undefined
  const refuse = (problem: string): TuttiError => new TuttiError('TUTTI_INVALID_DURATIONS', `${path} ${problem}`)
  const stored = parseJson(path)
  if (!isRecord(stored) || stored.format !== FORMAT || typeof stored.version !== 'number')
    throw refuse('is not a file of durations. Name another path, and write it with --updateDurations.')
  if (stored.version > VERSION)
    throw refuse(`has version ${stored.version} of the format, and this Tutti reads up to ${VERSION}. Update Tutti.`)
  if (!isRecord(stored.files)) throw refuse('is damaged: it has no "files".')
  const entries = Object.entries(stored.files)
  const wrong = entries.find(([, duration]) => !Number.isFinite(duration) || (duration as number) < 0)
  if (wrong) throw refuse(`is damaged: the duration of "${wrong[0]}" is not a number of milliseconds.`)
  return new Map(entries as [string, number][])
}

/** Adds durations to the file, and drops those of test files that are gone. */
export function updateDurations(path: string, root: string, measured: Durations): void {
  // Both the name and the path may hold colons.
  const isOnDisk = (key: string): boolean =>
    [...key.matchAll(/:/g)].some(({ index }) => existsSync(join(root, key.slice(index + 1))))
  const kept = [...(readDurations(path) ?? [])].filter(([key]) => isOnDisk(key))
  const files = Object.fromEntries([...new Map([...kept, ...measured])].sort(([a], [b]) => byText(a, b)))
  writeFileAtomically(path, `${JSON.stringify({ format: FORMAT, version: VERSION, files }, null, 2)}\n`)
}

/**
 * Deals the longest item first, each to the part with the least time so far. One without a record counts as the
 * average.
 */
export function cutByTime<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
  durations: Durations,
  count: number,
): Item[][] {
  // Sorted before anything is summed, so that the order of discovery cannot change a rounding.
  const keyed = items.map(item => ({ item, key: keyOf(item) })).sort((a, b) => byText(a.key, b.key))
  const known = keyed.flatMap(({ key }) => durations.get(key) ?? [])
  const average = known.reduce((sum, duration) => sum + duration, 0) / (known.length || 1)
  const weighed = keyed
    .map(({ item, key }) => ({ item, weight: Math.max(durations.get(key) ?? average, 1) }))
    .sort((a, b) => b.weight - a.weight)
  const parts = Array.from({ length: count }, () => ({ items: [] as Item[], load: 0 }))
  for (const { item, weight } of weighed) {
    const lightest = parts.reduce((best, part) => (part.load < best.load ? part : best))
    lightest.items.push(item)
    lightest.load += weight
  }
  return parts.map(part => part.items)
}
