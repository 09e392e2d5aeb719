import type { TaskResult } from 'tinybench'
import type {
  Statistics,
  TaskResultCompleted,
  TaskResultRuntimeInfo,
  TaskResultTimestampProviderInfo,
} from 'tinybench6'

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

/** What is stored of a measurement. Times are in milliseconds. */
export interface BaselineData {
  /** The statistics of the time that one call takes. */
  latency: Statistics
  /** The statistics of calls per second. */
  throughput: Statistics
  /** The mean time of one call. */
  period: number
  /** The time of all calls together. */
  totalTime: number
}

/** What running a registration of the context's `bench` gives. */
export interface BenchResult extends TaskResultCompleted, TaskResultRuntimeInfo, TaskResultTimestampProviderInfo {
  /** The name that it was registered with. */
  name: string
}

/** One row of a benchmark's table. */
export interface TestBenchmarkTask extends BaselineData {
  /** The name that it was registered with. */
  name: string
  /** Its place by mean latency. The fastest has 1. */
  rank: number
  /** Whether it is also compared across projects. */
  perProject?: boolean
  /** Whether it came from `bench.from`, and was not measured now. */
  fromStore?: boolean
}

/** The outcome of one `run` or `compare` in a test. */
export interface TestBenchmark {
  /** The `name` among the options of the run, or else the test's. */
  name: string
  /** Its rows, the fastest first. */
  tasks: TestBenchmarkTask[]
}

/** What a worker knows of the option `benchmark`. */
export interface SerializedBenchmarkConfig {
  /** Whether this project runs benchmark files as tests, so that the context's `bench` works. */
  enabled: boolean
  /** Keeps every sample in the results of the context's `bench`. */
  retainSamples: boolean
  /** The same for the top-level `bench`. */
  includeSamples: boolean
  /** The path of a module that exports what measures. */
  provider: string | undefined
  /** For providers to read. Tutti has no such warning, since a module's exports are plain properties. */
  suppressExportGetterWarnings: boolean
  /** What `${projectName}` stands for in the path of a stored result: the name without `(bench)`. */
  projectName: string
}
