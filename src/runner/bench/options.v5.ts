// This file replaces `options.ts` in the package for Vitest 5.1.
import type { FnOptions } from 'tinybench6'

/** The hooks and settings of one function that is measured. */
export type BenchOptions = FnOptions
