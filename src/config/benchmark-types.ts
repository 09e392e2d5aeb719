import type { Arrayable } from '../model/basic-types.js'

/** The built-in reporters of benchmarks. */
export type BenchmarkBuiltinReporters = 'default' | 'verbose'

/** Benchmarks. */
export interface BenchmarkOptions {
  /** Globs of benchmark files. */
  include?: string[]
  /** Globs of files that are never benchmarks. */
  exclude?: string[]
  /** Globs of sources that may hold benchmarks behind `import.meta.vitest`. */
  includeSource?: string[]
  /** Reporters, as names, paths or instances. */
  reporters?: Arrayable<BenchmarkBuiltinReporters | object | (string & {})>
  /** Where reporters write. */
  outputFile?: string | Record<string, string>
  /** A file of earlier results to compare with. */
  compare?: string
  /** The file that results are written to. */
  outputJson?: string
  /** Keeps every sample in the results. */
  includeSamples?: boolean
}
