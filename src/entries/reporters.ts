export type { ReportedHookContext, Reporter } from '../api/extensions/reporter.js'
export type { TestRunEndReason } from '../model/outcome.js'
export type { BenchmarkBuiltinReporters } from '../config/benchmark-types.js'
export * from '../reporters/index.js'
