import type { DevEnvironment } from 'vite'
import type { ResolvedCoverageOptions } from '../config/coverage-types.js'
import type { Handle } from '../config/handle.js'
import type { Awaitable } from '../model/basic-types.js'
import type { AfterSuiteRunMeta } from '../model/events.js'

/** What a provider knows of the run that it reports. */
export interface ReportContext {
  /** Whether the run had every test file, so that untested files belong in the report. */
  allTestsRun?: boolean
}

/** The host's side of a way to measure coverage. */
export interface Provider {
  /** The name that the report's heading shows. */
  name: string
  /** Its version. */
  version?: string
  /** Called once, before anything else. */
  initialize: (ctx: Handle) => Awaitable<void>
  /** Gives the options, with the provider's own defaults. */
  resolveOptions: () => ResolvedCoverageOptions
  /** Forgets what was collected, and with `true` empties the report folder. */
  clean: (clean?: boolean) => Awaitable<void>
  /** Takes what a worker measured for a file. */
  onAfterSuiteRun: (meta: AfterSuiteRunMeta) => Awaitable<void>
  /** Called before each run. */
  onTestRunStart?: (specifications: readonly Handle[]) => Awaitable<void>
  /** Called instead of `reportCoverage` when tests failed and `reportOnFailure` is off. */
  onTestFailure?: () => Awaitable<void>
  /** Gives the result that reporters get in `onCoverage`. */
  generateCoverage: (context: ReportContext) => unknown
  /** Writes the reports. */
  reportCoverage: (coverage: unknown, context: ReportContext) => Awaitable<void>
  /** Reports the sum of the results of several shards. */
  mergeReports?: (coverages: unknown[]) => Awaitable<void>
  /** Changes a module after every other plugin. */
  onFileTransform?: (
    code: string,
    id: string,
    pluginContext: any,
  ) => Awaitable<string | { code?: string; map?: any } | null | undefined | void>
  /** Whether `onFileTransform` changes this module. */
  requiresTransform?: (id: string) => boolean
  /** For a cache that holds the results of `onFileTransform`. Tutti's holds none, so that hook runs in every process. */
  getModuleCacheData?: (environment: DevEnvironment, id: string) => unknown
  /** Takes back what `getModuleCacheData` gave, where `onFileTransform` is skipped. Tutti never skips it. */
  restoreModuleCacheData?: (environment: DevEnvironment, id: string, data: unknown) => void
  /** Called by `vitest.enableCoverage()`. */
  onEnabled?: () => Awaitable<void>
}
