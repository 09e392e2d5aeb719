// `options.v5.ts` replaces this file in the package for Vitest 5.1.
import type { Options } from 'tinybench'

/** The options of the top-level `bench`. */
export type BenchOptions = Options
