import { BaseCoverageProvider as Base } from '../../coverage/base-provider.js'
import type { Provider } from '../../coverage/provider.js'
import type { Awaitable } from '../../model/basic-types.js'
import type { TestSpecification } from '../test-specification.js'
import type { Vitest } from '../vitest.js'

/** The host's side of a way to measure coverage. */
export interface CoverageProvider extends Provider {
  /** Called once, before anything else. */
  initialize: (ctx: Vitest) => Awaitable<void>
  /** Called before each run, with its files. */
  onTestRunStart?: (specifications: ReadonlyArray<TestSpecification>) => Awaitable<void>
}

/** The default export of `customProviderModule`. The host calls `getProvider`, and workers call the rest. */
export interface CoverageProviderModule {
  /** Makes the provider. */
  getProvider: () => Awaitable<CoverageProvider>
  /** Called before a test file. */
  startCoverage?: (options: { isolate: boolean; autoAttachSubprocess: boolean; reportsDirectory: string }) => unknown
  /** Called after a test file. Its result goes to `onAfterSuiteRun`. */
  takeCoverage?: (options?: {
    moduleExecutionInfo?: Map<string, { startOffset: number }>
    coverageFilesDirectory: string
  }) => unknown
  /** Called after `takeCoverage`. */
  stopCoverage?: (options: { isolate: boolean }) => unknown
}

/** What providers of Istanbul's `CoverageMap` share: choosing files, writing reports, thresholds and merging. */
export const BaseCoverageProvider = Base<Vitest>

/** A provider that builds on the class of this name. */
export type BaseCoverageProvider = Base<Vitest>
