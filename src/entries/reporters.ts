export type { ReportedHookContext, Reporter, TestRunEndReason } from '../api/reporter.js'
export * from '../reporters/index.js'
