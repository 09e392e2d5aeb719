import type { AnyNode } from 'acorn'
import type { Arrayable } from '../model/basic-types.js'

/** One of Istanbul's report formats, or the package or path of another. */
export type CoverageReporter =
  | 'clover'
  | 'cobertura'
  | 'html'
  | 'html-spa'
  | 'json'
  | 'json-summary'
  | 'lcov'
  | 'lcovonly'
  | 'none'
  | 'teamcity'
  | 'text'
  | 'text-lcov'
  | 'text-summary'
  | (string & {})

/** A report format and its options. */
export type CoverageReporterWithOptions = [name: CoverageReporter, options: Record<string, unknown>]

/** What coverage counts. */
export type CoverageMetric = 'statements' | 'functions' | 'branches' | 'lines'

/**
 * For each metric, the least percentage, or as a negative number the most that may be uncovered. `100: true` asks for
 * everything.
 */
export type MetricThresholds = Partial<Record<CoverageMetric, number>> & { 100?: boolean }

/** The thresholds of some files. */
export interface GroupThresholds extends MetricThresholds {
  /** `true` judges each file instead of their sum. An object holds what each file must reach, besides the sum. */
  perFile?: boolean | MetricThresholds
}

/** The coverage below which a run fails. */
export interface Thresholds extends GroupThresholds {
  /** Raises the thresholds in the config file to what was reached. A function may round each new value. */
  autoUpdate?: boolean | ((newThreshold: number, previousThreshold: number) => number)
}

/** What a custom instrumenter must obey. */
export interface InstrumenterOptions {
  /** The name of the global that holds the counters. */
  coverageVariable: string
  /** The expression that gives the global object. */
  coverageGlobalScope: string
  /** Whether that expression is evaluated through `new Function`. */
  coverageGlobalScopeFunc: boolean
  /** Methods that are not counted. */
  ignoreClassMethods: string[]
}

/** Adds Istanbul's counters to code. */
export interface CoverageInstrumenter {
  /** Gives the code with counters. */
  instrumentSync: (code: string, filename: string, inputSourceMap?: any) => string
  /** The source map of the last call. */
  lastSourceMap: () => any
  /** The empty counters of the last call. */
  lastFileCoverage: () => any
}

/** Code coverage. */
export interface CoverageOptions {
  /** Collects coverage. */
  enabled?: boolean
  /** Whether V8 counts, or counters added to the code, or `customProviderModule`. */
  provider?: 'v8' | 'istanbul' | 'custom'
  /** The module that exports a custom provider. */
  customProviderModule?: string
  /** Globs of the files to report, whether tests load them or not. By default, the loaded files are reported. */
  include?: string[]
  /** Globs of files to leave out. */
  exclude?: string[]
  /** Reports only the files with uncommitted changes, or with changes since a revision. */
  changed?: boolean | string
  /** Also reports files outside the root. */
  allowExternal?: boolean
  /** Applies `exclude` again to the sources that source maps lead to. */
  excludeAfterRemap?: boolean
  /** Names of methods that are not counted. */
  ignoreClassMethods?: string[]
  /** Leaves a node of the transformed code out of the `v8` provider's counts, alone or with all that it holds. */
  ignoreNode?: (
    node: AnyNode,
    type: 'function' | 'statement' | 'branch',
  ) => boolean | 'ignore-this-and-nested-nodes' | void
  /** Makes the `v8` provider count the Node processes and threads that tests start. */
  autoAttachSubprocess?: boolean
  /** Replaces the instrumenter of the `istanbul` provider. */
  instrumenter?: (options: InstrumenterOptions) => CoverageInstrumenter
  /** The report formats. */
  reporter?: Arrayable<CoverageReporter> | (CoverageReporter | [CoverageReporter] | CoverageReporterWithOptions)[]
  /** The folder of the reports. */
  reportsDirectory?: string
  /** The folder of the HTML report that the results page shows. */
  htmlDir?: string
  /** Empties the folder before the first run. */
  clean?: boolean
  /** Starts from nothing on each rerun. */
  cleanOnRerun?: boolean
  /** Writes reports even when tests fail. */
  reportOnFailure?: boolean
  /** Keeps which tests ran each line, for `getTestsCovering` and the results page. */
  perTest?: boolean
  /** Leaves fully covered files out of the reports. */
  skipFull?: boolean
  /** The coverage below which the run fails, overall and for globs. */
  thresholds?: Thresholds | ({ [glob: string]: GroupThresholds | number | Thresholds['autoUpdate'] } & Thresholds)
  /** For each metric, the percentages where reports turn from red to yellow and to green. */
  watermarks?: Partial<Record<CoverageMetric, [number, number]>>
  /** How many files are converted at once. */
  processingConcurrency?: number
}

/** The coverage options that always have a value. */
export type FieldsWithDefaultValues =
  | 'provider'
  | 'enabled'
  | 'clean'
  | 'cleanOnRerun'
  | 'reportsDirectory'
  | 'exclude'
  | 'reportOnFailure'
  | 'allowExternal'
  | 'processingConcurrency'
  | 'reporter'
  | 'excludeAfterRemap'
  | 'ignoreClassMethods'
  | 'skipFull'
  | 'watermarks'
  | 'autoAttachSubprocess'

/** The coverage options with their defaults. */
export type ResolvedCoverageOptions = Omit<
  CoverageOptions & Required<Pick<CoverageOptions, FieldsWithDefaultValues>>,
  'reporter'
> & {
  reporter: CoverageReporterWithOptions[]
  /** @internal Set if a custom provider has put the name of a built-in one in `provider`, to get its collector. */
  isBorrowed?: boolean
}
