import { readFileSync, statSync } from 'node:fs'
import { join } from 'pathe'
import { relativePath } from '../model/relative-path.js'
import type { File } from '../model/task.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import type { Specification } from './project.js'

const FORMAT = 1

/** How a file did in its last run. */
export interface SuiteResultCache {
  /** Whether anything in it failed. */
  failed: boolean
  /** The milliseconds that it took, with its imports and environment. */
  duration: number
}

export function cacheKeyOf({ project, moduleId }: Specification): string {
  return `${project.name}:${relativePath(project.globalConfig.root, moduleId)}`
}

/** The milliseconds that a file took, with its imports and environment. */
export function durationOf(file: File): number {
  const { environmentLoad = 0, setupDuration = 0, collectDuration = 0, result } = file
  return Math.round(environmentLoad + setupDuration + collectDuration + (result?.duration ?? 0))
}

function readResults(path: string): [string, SuiteResultCache][] {
  try {
    const { format, results } = JSON.parse(readFileSync(path, 'utf8')) as {
      format: number
      results: [string, SuiteResultCache][]
    }
    return format === FORMAT
      ? results.filter(([, { failed, duration }]) => typeof failed === 'boolean' && duration >= 0)
      : []
  } catch {
    return []
  }
}

/**
 * What earlier runs learned about each file. A key is the project's name, a colon, and the file's path from the root.
 */
export class VitestCache {
  readonly #path: string | undefined
  readonly #results: Map<string, SuiteResultCache>

  constructor(
    private readonly root: string,
    location: { dir: string } | false,
  ) {
    this.#path = location ? join(location.dir, 'results.json') : undefined
    this.#results = new Map(this.#path ? readResults(this.#path) : [])
  }

  /** How a file did in its last run. */
  getFileTestResults(key: string): SuiteResultCache | undefined {
    return this.#results.get(key)
  }

  /** A file's size in bytes. */
  getFileStats(key: string): { size: number } | undefined {
    // Both the name and the path may hold colons.
    for (const { index } of key.matchAll(/:/g)) {
      const stats = statSync(join(this.root, key.slice(index + 1)), { throwIfNoEntry: false })
      if (stats) return { size: stats.size }
    }
    return undefined
  }

  /** @internal */
  record(files: ReadonlyMap<File, Specification>): void {
    for (const [file, specification] of files) {
      this.#results.set(cacheKeyOf(specification), {
        failed: file.result?.state === 'fail',
        duration: durationOf(file),
      })
    }
    if (!this.#path || files.size === 0) return
    try {
      writeFileAtomically(this.#path, JSON.stringify({ format: FORMAT, results: [...this.#results] }))
    } catch {
      // Without the cache, the next run only starts its files in another order.
    }
  }

  /** @internal */
  clear(): void {
    this.#results.clear()
  }
}
