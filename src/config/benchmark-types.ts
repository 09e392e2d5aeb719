import type { Arrayable } from '../model/basic-types.js'

/** The built-in reporters of benchmarks. */
export type BenchmarkBuiltinReporters = 'default' | 'verbose'

/** Benchmarks. */
export interface BenchmarkOptions {
  /** Also runs the benchmark files as tests, in a project of their own that comes last. */
  enabled?: boolean
  /** Runs those projects and no others. `tutti bench` sets it. */
  only?: boolean
  /** The path of a module whose default export is a `BenchmarkProvider`. */
  provider?: string
  /** Keeps every sample in the results of the context's `bench`. */
  retainSamples?: boolean
  /** Passed to a provider. Tutti has no such warning, since a module's exports are plain properties. */
  suppressExportGetterWarnings?: boolean
  /**
   * In a project that runs benchmarks, the name of the project that it was made from.
   * @internal
   */
  projectName?: string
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
  /** Keeps every sample in the results of the top-level `bench`. */
  includeSamples?: boolean
}
