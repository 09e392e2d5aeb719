import { readFileSync, statSync } from 'node:fs'
import { join } from 'pathe'
import { relativePath } from '../model/relative-path.js'
import type { File } from '../model/task.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { type CachedTestFileResult, historyAfter } from './file-history.js'
import type { Specification } from './project.js'

const FORMAT = 1

export function cacheKeyOf({ project, moduleId }: Pick<Specification, 'project' | 'moduleId'>): string {
  return `${project.name}:${relativePath(project.globalConfig.root, moduleId)}`
}

/** A file's type tests have a history of their own. */
function historyKeyOf(specification: Specification): string {
  return cacheKeyOf(specification) + (specification.pool === 'typescript' ? '?types' : '')
}

function isResult({ failed, duration, failedTests = [] }: CachedTestFileResult): boolean {
  return typeof failed === 'boolean' && duration >= 0 && failedTests.every(name => typeof name === 'string')
}

function readResults(path: string): [string, CachedTestFileResult][] {
  try {
    const { format, results } = JSON.parse(readFileSync(path, 'utf8')) as {
      format: number
      results: [string, CachedTestFileResult][]
    }
    return format === FORMAT ? results.filter(([, result]) => isResult(result)) : []
  } catch {
    return []
  }
}

/**
 * What earlier runs learned about each file. A key is the project's name, a colon, and the file's path from the root.
 */
export class VitestCache {
  readonly #path: string | undefined
  readonly #results: Map<string, CachedTestFileResult>

  constructor(
    private readonly root: string,
    location: { dir: string } | false,
  ) {
    this.#path = location ? join(location.dir, 'results.json') : undefined
    this.#results = new Map(this.#path ? readResults(this.#path) : [])
  }

  /** How the file of a specification did in earlier runs. */
  getTestSpecificationResult(specification: Specification): CachedTestFileResult | undefined {
    return this.#results.get(historyKeyOf(specification))
  }

  /** The same, by the file's key. */
  getFileTestResults(key: string): CachedTestFileResult | undefined {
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
      const key = historyKeyOf(specification)
      this.#results.set(key, historyAfter(file, this.#results.get(key), specification.project.config.failOnFlaky))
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
