import { readFileSync } from 'node:fs'
import { fullNameOf } from '../../api/printing/layout.js'
import type { BenchmarkResult } from '../../model/benchmark.js'
import { TuttiError } from '../../model/error.js'
import { walkTasks } from '../../model/task-tree.js'
import type { File, Suite, Task } from '../../model/task.js'

/** A file without a version was written by Vitest, and has the fields of version 1. */
const VERSION = 1

/** The statistics that a table shows, and so that a stored benchmark must have. */
export const STATISTICS = ['hz', 'min', 'max', 'mean', 'p75', 'p99', 'p995', 'p999', 'rme'] as const

type StoredBenchmark = BenchmarkResult & { id: string }

/** What `outputJson` writes and `compare` reads. */
export interface BenchmarkResults {
  version?: number
  files: { filepath: string; projectName?: string; groups: { fullName: string; benchmarks: StoredBenchmark[] }[] }[]
}

/** The file and the suites in it that directly hold a benchmark with a result. */
export function measuredGroups(file: File): Suite[] {
  return walkTasks(file).filter(
    (task): task is Suite => task.type === 'suite' && task.tasks.some(child => child.result?.benchmark),
  )
}

export function printResults(files: File[]): string {
  const results: BenchmarkResults = {
    version: VERSION,
    files: files.map(file => ({
      filepath: file.filepath,
      projectName: file.projectName || undefined,
      groups: measuredGroups(file).map(group => ({
        fullName: fullNameOf(group),
        benchmarks: group.tasks.flatMap(({ id, result }) =>
          result?.benchmark ? [{ id, ...result.benchmark, samples: [] }] : [],
        ),
      })),
    })),
  }
  return `${JSON.stringify(results, null, 2)}\n`
}

function isListOf<Item>(list: Item[] | undefined, isSound: (item: Item) => boolean): boolean {
  return Array.isArray(list) && list.every(item => typeof item === 'object' && item !== null && isSound(item))
}

/** JSON writes an infinite or undefined statistic as `null`. */
function isSoundBenchmark(benchmark: StoredBenchmark): boolean {
  return (
    typeof benchmark.name === 'string' &&
    STATISTICS.every(key => typeof benchmark[key] === 'number' || benchmark[key] === null)
  )
}

export function readResults(path: string): BenchmarkResults {
  const refusal = (reason: string): TuttiError =>
    new TuttiError('TUTTI_INVALID_BENCHMARK_RESULTS', `Cannot compare with ${path}: ${reason}`)
  let results: BenchmarkResults | null
  try {
    results = JSON.parse(readFileSync(path, 'utf8')) as BenchmarkResults | null
  } catch (error) {
    throw refusal(`it cannot be read as JSON (${(error as Error).message}).`)
  }
  if ((results?.version ?? VERSION) > VERSION)
    throw refusal(`it has version ${results?.version} of the format, and this release reads up to version ${VERSION}.`)
  if (
    results &&
    isListOf(results.files, file => isListOf(file.groups, group => isListOf(group.benchmarks, isSoundBenchmark)))
  )
    return results
  throw refusal('it does not hold the results that --outputJson writes.')
}

/**
 * An id is a position, which moves when a benchmark is added above. So names decide, and the id only among equal names.
 */
export function findBaseline({ files }: BenchmarkResults, task: Task): BenchmarkResult | undefined {
  const groupName = fullNameOf(task.suite ?? task.file)
  const namesakes = files
    .filter(({ projectName }) => !projectName || projectName === task.file.projectName)
    .flatMap(file => file.groups.filter(group => group.fullName === groupName))
    .flatMap(group => group.benchmarks.filter(({ name }) => name === task.name))
  return namesakes.find(({ id }) => id === task.id) ?? namesakes[0]
}
