import type * as Vite from 'vite'

export {
  createServer as createViteServer,
  esbuildVersion,
  isCSSRequest,
  isFileLoadingAllowed,
  isFileServingAllowed,
  parseAst,
  parseAstAsync,
  rollupVersion,
  version as viteVersion,
} from 'vite'
export type { Vite }

export { createVitest } from '../cli/start-vitest.js'
export type { VitestOptions } from '../api/create-vitest.js'
export { generateFileHash } from '../api/file-hash.js'
export type { Report } from '../api/report-folder.js'
export { PluginHarness } from '../api/plugin-harness.js'
export { resolveConfig, type ResolvedViteConfig } from '../api/resolve-config.js'
export { ForeignSpecificationError, InstanceClosedError, UnknownProjectError } from '../api/errors.js'
export type { ConfigReload } from '../api/lifecycle.js'
export type { OnServerRestartHandler, OnTestsRerunHandler } from '../api/listeners.js'
export { VitestPackageInstaller } from '../api/package-installer.js'
export {
  experimental_getRunnerTask,
  type TestCase,
  type TestCollection,
  type TestModule,
  type TestSuite,
} from '../api/reported-tasks.js'
export type * from '../api/reported-types.js'
export type {
  ReportedHookContext,
  Reporter,
  TaskResultPack as RunnerTaskResultPack,
  VitestEvent,
} from '../api/extensions/reporter.js'
export type { TestRunEndReason } from '../model/outcome.js'
export type * from '../api/run-types.js'
export type * from '../api/extensions/browser-server-types.js'
export type * from '../api/extensions/browser-types.js'
export {
  BaseCoverageProvider,
  type CoverageProvider,
  type CoverageProviderModule,
} from '../api/extensions/coverage-provider.js'
export type * from '../api/extensions/pool-types.js'
export type {
  BenchmarkUserOptions,
  BrowserConfigOptions,
  BrowserInstanceOption,
  ReportersOption,
  ResolvedBrowserOptions,
  SequenceOptions,
  TestSequencer,
  TestSequencerConstructor,
} from '../api/options.js'
export type { SerializedTestProject, TestProject, TestProject as WorkspaceProject } from '../api/test-project.js'
export type { TestSpecification } from '../api/test-specification.js'
export { createDebugger, getFilePoolName, isValidApiRequest, resolveFsAllow, rolldownVersion } from '../api/tooling.js'
export type { Vitest } from '../api/vitest.js'

export { createCLI } from '../cli/create-cli.js'
export { registerConsoleShortcuts } from '../cli/keys.js'
export { type CliParseOptions, parseCLI } from '../cli/parse.js'
export { startVitest } from '../cli/start-vitest.js'

export type { BenchmarkBuiltinReporters } from '../config/benchmark-types.js'
export type {
  BrowserBuiltinProvider,
  BrowserProvider,
  BrowserProviderCloseOptions,
  BrowserScript,
  BrowserTraceOptions,
  BrowserTraceViewMode,
  ToMatchScreenshotComparators,
} from '../config/browser-types.js'
export type * from '../config/coverage-types.js'
export type {
  CoverageOptions as BaseCoverageOptions,
  CoverageOptions as CoverageIstanbulOptions,
  CoverageOptions as CoverageV8Options,
  CoverageOptions as CustomProviderOptions,
} from '../config/coverage-types.js'
export type {
  BuiltinEnvironment,
  BuiltinReporterName,
  CSSModuleScopeStrategy,
  CSSOptions,
  DepsOptimizationOptions,
  DepsOptions,
  EnvironmentOptions,
  ExperimentalOptions,
  InspectorOptions,
  JSDOMOptions,
  OnUnhandledErrorCallback,
  OutputFile,
  ProjectName,
  ReporterName,
  ReporterWithOptions,
  ResolveSnapshotPathHandler,
  ResolveSnapshotPathHandlerContext,
  ServerDepsOptions,
  ServerOptions,
  InstanceVCSProvider,
  ModuleDependency,
  ModulesResolver,
  VCSProvider,
  VCSProviderOptions,
  VitestEnvironment,
  WatcherTriggerPattern,
} from '../config/option-types.js'
export type { BuiltinPool, Pool, WorkerRequest, WorkerResponse } from '../config/pool-types.js'
export { resolveApiServerConfig } from '../config/resolve-features.js'
export { GitVCSProvider } from '../discovery/git.js'
export { MtimeVCSProvider } from '../discovery/mtime.js'
export type { IncrementalUse } from '../model/incremental/trace.js'
export type { IncrementalOptions, ScaleOptions } from '../config/scale-types.js'
export { VitestPlugin } from '../api/tooling.js'
export type * from '../config/typecheck-types.js'
export type {
  CliOptions,
  InlineConfig,
  ProjectConfig,
  ResolvedConfig,
  ResolvedProjectConfig,
  UserConfig as TestUserConfig,
  UserWorkspaceConfig,
} from '../api/options.js'
export type { VitestRunMode } from '../config/types.js'
export type { ApiConfig, UIOptions } from '../config/ui-types.js'
export type {
  CacheKeyIdGenerator,
  CacheKeyIdGeneratorContext,
  VitestPluginContext,
} from '../api/extensions/vite-augmentation.js'
export { createViteLogger } from '../config/vite-logger.js'
export type { ReportContext } from '../coverage/provider.js'
export type { TestHistory } from '../engine/test-history.js'
export type { CachedTestFileResult } from '../engine/file-history.js'
export { GitNotFoundError, TestsNotFoundError } from '../discovery/errors.js'
export { disableDefaultColors } from '../text/colors.js'
export { escapeTestName } from '../text/escape-test-name.js'
export {
  ForksPoolWorker,
  ThreadsPoolWorker,
  VmForksPoolWorker,
  VmThreadsPoolWorker,
} from '../executors/pool/pool-workers.js'
export { createMethodsRPC } from '../api/extensions/methods-rpc.js'
export { BaseSequencer } from '../api/extensions/sequencers.js'
export { TypecheckPoolWorker } from '../api/extensions/typecheck-worker.js'
export type * from '../executors/typecheck/types.js'

export type { RuntimeConfig } from '../harness/vi-types.js'
export type { ContextRPC as WorkerContext } from '../harness/worker-state.js'

export { BrowserConnectionError, type SerializedError, TuttiError } from '../model/error.js'
export type { CancelReason, TestExecutionMethod as TestExecutionType, WorkerUse } from '../model/events.js'
export type * from '../model/advice.js'
export type * from '../model/explanation.js'
export type { SourceModuleDiagnostic } from '../model/module-diagnostic.js'
export type { FailureKind } from '../model/outcome.js'
export type { Reservation } from '../system/reserved-stdout.js'
export type { RunWarning } from '../model/run-warning.js'
export { distDir, rootDir } from '../system/package-paths.js'
export type { RuntimeRPC } from '../model/pool-rpc.js'
export type { SequenceHooks, SequenceSetupFiles } from '../model/serialized-config.js'
export type { SerializedTestSpecification, TestSpecificationOptions } from '../model/specification.js'
export type { BrowserTraceViewOptions } from '../model/browser-trace.js'
export type {
  File as RunnerTestFile,
  Suite as RunnerTestSuite,
  Task as RunnerTask,
  TaskResult as RunnerTaskResult,
  Test as RunnerTestCase,
} from '../model/task.js'
export { version } from '../model/version.js'

export * from '../reporters/index.js'
export { Logger } from '../api/logger.js'
