import type { Differences } from './differences.js'

/** How benchmarks are run. */
export interface BenchmarkBehaviours {
  /**
   * Whether `tutti bench` and `createVitest('benchmark')` run benchmark files as tests, in projects named `bench` and
   * with Vite's mode `test`, and not in a mode of their own that measures what the top-level `bench` declares.
   */
  benchmarksAreTests: boolean
}

export const benchmarkDifferences: Differences<BenchmarkBehaviours> = {
  benchmarksAreTests: [false, true],
}
