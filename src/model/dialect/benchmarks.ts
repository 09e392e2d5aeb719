import type { Differences } from './differences.js'

/** How benchmarks are run. */
export interface BenchmarkBehaviours {
  /**
   * Whether `tutti bench` runs benchmark files as tests, in projects named `bench` and with Vite's mode `test`, while
   * `createVitest('benchmark')` ignores its mode. Otherwise both measure what the top-level `bench` declares.
   */
  benchmarksAreTests: boolean
  /** Whether the JSON report gives `benchmarks: []` to a test that measured nothing, and does not leave the key out. */
  reportsEmptyBenchmarks: boolean
}

export const benchmarkDifferences: Differences<BenchmarkBehaviours> = {
  benchmarksAreTests: [false, true],
  reportsEmptyBenchmarks: [false, true],
}
