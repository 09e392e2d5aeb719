import { relative, resolve } from 'pathe'
import type { BaselineData } from './benchmark.js'
import { TuttiError } from './error.js'

/** The file that `writeResult` or `bench.from` means. It must lie inside the root. */
export function resolveResultPath(root: string, path: string): string {
  const absolute = resolve(root, path)
  if (!/^(?:\.\.(?:\/|$)|\/|\w:|$)/.test(relative(root, absolute))) return absolute
  throw new TuttiError(
    'TUTTI_INVALID_BENCHMARK_RESULTS',
    `Benchmark artifact path "${path}" resolves outside the project root (${root}). ` +
      'Give `writeResult` and `bench.from()` a file inside it.',
  )
}

/** The part of a result that is stored and reported. */
export function baselineOf({ latency, throughput, period, totalTime }: BaselineData): BaselineData {
  return { latency, throughput, period, totalTime }
}

export function isBaseline(value: unknown): value is BaselineData {
  const { latency, throughput } = Object(value) as Partial<BaselineData>
  return typeof latency?.mean === 'number' && typeof throughput === 'object' && throughput !== null
}

export function printBaseline(result: BaselineData): string {
  return `${JSON.stringify(baselineOf(result), null, 2)}\n`
}

export function parseBaseline(text: string, path: string): BaselineData {
  const refusal = (reason: string): TuttiError =>
    new TuttiError('TUTTI_INVALID_BENCHMARK_RESULTS', `Cannot read the benchmark result in ${path}: ${reason}`)
  let data: unknown
  try {
    data = JSON.parse(text.trim())
  } catch (error) {
    throw refusal(`it is not JSON (${(error as Error).message}).`)
  }
  if (isBaseline(data)) return data
  throw refusal('it lacks the `latency` and `throughput` that `writeResult` stores.')
}
