import { join } from 'pathe'
import { hashText } from '../model/file-hash.js'
import { isFlaky, namesOf, walkTests } from '../model/task-tree.js'
import type { File, Test } from '../model/task.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { readIfThere } from '../system/read-if-there.js'
import type { Project, Specification } from './project.js'
import { cacheKeyOf } from './results-cache.js'

const VERSION = 1
const KEPT_RUNS = 20

/** How a test did in its last runs, of which 20 are kept. */
export interface TestHistory {
  /** How many there were. A run that skipped or replayed it does not count. */
  runs: number
  /** In how many it failed, at least on its first attempt. */
  failures: number
}

/**
 * By the hash of a test's name, a bit for each run, set if it failed, with the latest last and a 1 before the first.
 * A file's are stored as one text, so that only the files that run are taken apart.
 */
type Results = Map<string, number>

function unpack(text: unknown): Results {
  const pairs = typeof text === 'string' ? text.split(' ').map(pair => pair.split(':')) : []
  return new Map(pairs.map(([key, bits]) => [key, Number.parseInt(bits, 36) || 1]))
}

function withRun(bits = 1, hasFailed: boolean): number {
  const longer = (bits << 1) | Number(hasFailed)
  const full = 1 << KEPT_RUNS
  return longer >= 2 * full ? (longer & (full - 1)) | full : longer
}

/** Namesakes are told apart by their order. */
function keysOf(file: File): Map<Test, string> {
  const counts = new Map<string, number>()
  const keyOf = (test: Test): string => {
    const hash = (Number(hashText(test.fullTestName ?? namesOf(test).join(' > '))) >>> 0).toString(36)
    const count = counts.get(hash) ?? 0
    counts.set(hash, count + 1)
    return count > 0 ? `${hash}.${count}` : hash
  }
  return new Map(walkTests(file).map(test => [test, keyOf(test)]))
}

/** The latest results of every test, in memory and in the cache. */
export class TestHistories {
  readonly #path: string | undefined
  readonly #ofTrees = new WeakMap<File, Map<Test, number | undefined>>()
  #files: Record<string, string> | undefined

  constructor(location: { dir: string } | false) {
    this.#path = location ? join(location.dir, 'test-history.json') : undefined
  }

  of(test: Test, project: Project): TestHistory {
    if (!this.#ofTrees.has(test.file)) {
      const results = unpack(this.#all[cacheKeyOf({ project, moduleId: test.file.filepath })])
      this.#ofTrees.set(test.file, new Map([...keysOf(test.file)].map(([one, key]) => [one, results.get(key)])))
    }
    const runs = (this.#ofTrees.get(test.file)!.get(test) ?? 1).toString(2).slice(1)
    return { runs: runs.length, failures: runs.replaceAll('0', '').length }
  }

  record(ended: ReadonlyMap<File, Specification>): void {
    const ran = [...ended].filter(
      ([file]) => file.tasks.length > 0 && !file.incremental?.replayed && !file.meta.typecheck,
    )
    if (ran.length === 0) return
    for (const [file, specification] of ran) this.#add(file, cacheKeyOf(specification))
    try {
      if (this.#path) writeFileAtomically(this.#path, JSON.stringify({ version: VERSION, files: this.#all }))
    } catch {
      // A cache that cannot be written fails no run.
    }
  }

  clear(): void {
    this.#files = {}
  }

  /** The tests that the file no longer has are forgotten. */
  #add(file: File, name: string): void {
    const earlier = unpack(this.#all[name])
    const pairs: string[] = []
    for (const [test, key] of keysOf(file)) {
      const state = test.result?.state
      const hasRun = state === 'pass' || state === 'fail'
      const bits = hasRun ? withRun(earlier.get(key), state === 'fail' || isFlaky(test)) : earlier.get(key)
      if (bits) pairs.push(`${key}:${bits.toString(36)}`)
    }
    this.#all[name] = pairs.join(' ')
    this.#ofTrees.delete(file)
  }

  get #all(): Record<string, string> {
    return (this.#files ??= this.#read())
  }

  /** One that is damaged, or from a later release, starts anew. */
  #read(): Record<string, string> {
    try {
      const { version, files } = JSON.parse(readIfThere(this.#path ?? '')) as { version: number; files: object }
      return version === VERSION ? { ...files } : {}
    } catch {
      return {}
    }
  }
}
