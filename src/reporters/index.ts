import { type BlobOptions, BlobReporter } from './blob.js'
import { DefaultReporter, type DefaultReporterOptions } from './default.js'
import { DotReporter } from './dot.js'
import { GithubActionsReporter, type GithubActionsReporterOptions } from './github-actions.js'
import { HangingProcessReporter } from './hanging-process.js'
import { type HTMLOptions, HtmlReporter } from './html.js'
import { type JsonOptions, JsonReporter } from './json.js'
import { type JUnitOptions, JUnitReporter } from './junit.js'
import { MinimalReporter } from './minimal.js'
import { type NdjsonOptions, NdjsonReporter } from './ndjson.js'
import { TapFlatReporter, TapReporter } from './tap.js'
import { TreeReporter } from './tree.js'
import { VerboseReporter } from './verbose.js'

export { type BaseOptions, BaseReporter } from './base.js'
export { BenchmarkReporter, BenchmarkReportsMap, VerboseBenchmarkReporter } from './benchmark/reporter.js'
export type { JsonAttempt } from './attempts.js'
export type { JsonAssertionResult, JsonTestResult, JsonTestResults } from './json.js'
export type { NdjsonEnd, NdjsonFailure } from './ndjson-lines.js'
export type { ClassnameTemplateVariables, SuiteNameTemplateVariables } from './junit-names.js'
export type {
  BlobOptions,
  DefaultReporterOptions,
  GithubActionsReporterOptions,
  HTMLOptions,
  JsonOptions,
  JUnitOptions,
  NdjsonOptions,
}
export {
  MinimalReporter as AgentReporter,
  BlobReporter,
  DefaultReporter,
  DotReporter,
  GithubActionsReporter,
  HangingProcessReporter,
  HtmlReporter,
  JsonReporter,
  JUnitReporter,
  MinimalReporter,
  NdjsonReporter,
  TapFlatReporter,
  TapReporter,
  TreeReporter,
  VerboseReporter,
}

/** The reporters that come with Tutti, by name. */
export const ReportersMap = {
  'default': DefaultReporter,
  'agent': MinimalReporter,
  'minimal': MinimalReporter,
  'blob': BlobReporter,
  'verbose': VerboseReporter,
  'dot': DotReporter,
  'json': JsonReporter,
  'ndjson': NdjsonReporter,
  'html': HtmlReporter,
  'tap': TapReporter,
  'tap-flat': TapFlatReporter,
  'junit': JUnitReporter,
  'tree': TreeReporter,
  'hanging-process': HangingProcessReporter,
  'github-actions': GithubActionsReporter,
}

/** The name of a reporter that comes with Tutti. */
export type BuiltinReporters = keyof typeof ReportersMap

/** The options of each of those reporters. */
export type BuiltinReporterOptions = {
  [Name in BuiltinReporters]: NonNullable<ConstructorParameters<(typeof ReportersMap)[Name]>[0]>
}
