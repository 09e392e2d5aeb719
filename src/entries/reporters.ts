export type { ReportedHookContext, Reporter, TestRunEndReason } from '../api/reporter.js'
export type { BenchmarkBuiltinReporters } from '../host/config/benchmark-types.js'
export * from '../reporters/index.js'
