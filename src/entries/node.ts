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

export { createVitest, resolveConfig, type VitestOptions } from '../api/create-vitest.js'
export { ForeignSpecificationError, InstanceClosedError, UnknownProjectError } from '../api/errors.js'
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
  TestRunEndReason,
  TestRunResult,
  VitestEvent,
} from '../api/reporter.js'
export type { CollectOptions } from '../api/run-commands.js'
export type { AgentOptions, RunOptions } from '../api/session.js'
export type { SerializedTestProject, TestProject, TestProject as WorkspaceProject } from '../api/test-project.js'
export type { TestSpecification } from '../api/test-specification.js'
export { createDebugger, getFilePoolName, isValidApiRequest, resolveFsAllow, rolldownVersion } from '../api/tooling.js'
export type { Vitest } from '../api/vitest.js'

export { registerConsoleShortcuts } from '../cli/keys.js'
export { type CliParseOptions, parseCLI } from '../cli/parse.js'
export { startVitest } from '../cli/start-vitest.js'

export type * from '../config/benchmark-types.js'
export type * from '../config/browser-types.js'
export type * from '../config/coverage-types.js'
export type {
  CoverageOptions as BaseCoverageOptions,
  CoverageOptions as CoverageIstanbulOptions,
  CoverageOptions as CoverageV8Options,
  CoverageOptions as CustomProviderOptions,
} from '../config/coverage-types.js'
export type * from '../config/option-types.js'
export type * from '../config/pool-types.js'
export { resolveApiServerConfig } from '../config/resolve-features.js'
export type { ScaleOptions } from '../config/scale-types.js'
export { VitestPlugin } from '../config/server.js'
export type * from '../config/typecheck-types.js'
export type {
  CliOptions,
  InlineConfig,
  ProjectConfig,
  ResolvedConfig,
  ResolvedProjectConfig,
  UserConfig as TestUserConfig,
  UserWorkspaceConfig,
  VitestRunMode,
} from '../config/types.js'
export type { ApiConfig } from '../config/ui-types.js'
export type {
  CacheKeyIdGenerator,
  CacheKeyIdGeneratorContext,
  VitestPluginContext,
} from '../config/vite-augmentation.js'
export { createViteLogger } from '../config/vite-logger.js'
export { BaseCoverageProvider } from '../coverage/base-provider.js'
export { GitNotFoundError, TestsNotFoundError } from '../discovery/errors.js'
export { escapeTestName } from '../discovery/escape-test-name.js'
export {
  ForksPoolWorker,
  ThreadsPoolWorker,
  VmForksPoolWorker,
  VmThreadsPoolWorker,
} from '../executors/pool/pool-workers.js'
export { createMethodsRPC } from '../engine/methods-rpc.js'
export { BaseSequencer } from '../engine/sequencers.js'
export { TypecheckPoolWorker } from '../executors/typecheck/pool-worker.js'
export type * from '../executors/typecheck/types.js'

export type { RuntimeConfig } from '../harness/vi-types.js'
export type { ContextRPC as WorkerContext } from '../harness/worker-state.js'

export { type SerializedError, TuttiError } from '../model/error.js'
export type { CancelReason, TestExecutionMethod as TestExecutionType, WorkerUse } from '../model/events.js'
export type { SourceModuleDiagnostic } from '../model/module-diagnostic.js'
export { distDir, rootDir } from '../system/package-paths.js'
export type { RuntimeRPC } from '../model/pool-rpc.js'
export type { SequenceHooks, SequenceSetupFiles } from '../model/serialized-config.js'
export type { SerializedTestSpecification, TestSpecificationOptions } from '../model/specification.js'
export { generateFileHash } from '../model/task-tree.js'
export type {
  File as RunnerTestFile,
  Suite as RunnerTestSuite,
  Task as RunnerTask,
  TaskResult as RunnerTaskResult,
  Test as RunnerTestCase,
} from '../model/task.js'
export { version } from '../model/version.js'

export * from '../reporters/index.js'
export type { Logger } from '../reporters/logger.js'
