import type { TaskResult } from 'tinybench'

/** The statistics of one benchmark. Times are in milliseconds. */
export interface BenchmarkResult extends TaskResult {
  /** The benchmark's name. */
  name: string
  /** Its place among the benchmarks of its suite. The fastest has 1. */
  rank: number
  /** How often it was measured. `samples` is empty without `includeSamples`. */
  sampleCount: number
  /** The middle one of the samples. */
  median: number
}
