export type { ReportedHookContext, Reporter, TestRunEndReason } from '../api/reporter.js'
export type { BenchmarkBuiltinReporters } from '../config/benchmark-types.js'
export * from '../reporters/index.js'
