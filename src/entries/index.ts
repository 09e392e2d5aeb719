import type * as Experimental from '../model/module-diagnostic.js'

export { EvaluatedModules } from 'vite/module-runner'
export * from '../harness/public-api.js'

export type { Experimental }
export type {
  Bench as BenchFactory,
  Options as BenchOptions,
  Task as BenchTask,
  TaskResult as BenchTaskResult,
} from 'tinybench'
export type {
  Assertion,
  AsymmetricMatchersContaining,
  DeeplyAllowMatchers,
  DiffOptions,
  ExpectationResult as MatcherResult,
  ExpectPollOptions,
  ExpectStatic,
  JestAssertion,
  Matchers,
  MatcherState,
  RawMatcherFn as Matcher,
} from '../expect/index.js'
export type {
  SnapshotData,
  SnapshotMatchOptions,
  SnapshotSerializer,
  SnapshotStateOptions,
} from '../expect/snapshot/index.js'
export type { AssertType, ExpectTypeOf } from '../harness/type-assertions.js'
export type { RuntimeConfig, VitestUtils } from '../harness/vi-types.js'
export type {
  ContextRPC,
  SerializedCoverageConfig,
  SerializedRootConfig,
  WorkerGlobalState,
} from '../harness/worker-state.js'
export type {
  Mock,
  MockContext,
  MockInstance,
  MockResult,
  MockResultIncomplete,
  MockResultReturn,
  MockResultThrow,
  MockSettledResult,
  MockSettledResultFulfilled,
  MockSettledResultIncomplete,
  MockSettledResultRejected,
} from '../mock/types/mock.js'
export type { Mocked, MockedClass, MockedFunction, MockedObject } from '../mock/types/mocked.js'
export type {
  TestAnnotation,
  TestAnnotationArtifact,
  TestArtifact,
  TestArtifactBase,
  TestArtifactLocation,
  TestArtifactRegistry,
  TestAttachment,
} from '../model/artifact.js'
export type { BenchmarkResult } from '../model/benchmark.js'
export type { OnTestFailedHandler, OnTestFinishedHandler, ProvidedContext, TestContext } from '../model/context.js'
export type { ParsedStack, SerializedError, TestError } from '../model/error.js'
export type {
  AfterSuiteRunMeta,
  CancelReason,
  ImportDuration,
  TestExecutionMethod,
  UserConsoleLog,
} from '../model/events.js'
export type { ModuleGraphData } from '../model/module-graph.js'
export type { RunnerRPC, RuntimeRPC } from '../model/pool-rpc.js'
export type { LabelColor, SerializedConfig, TestTags } from '../model/serialized-config.js'
export type { SnapshotResult, SnapshotSummary, SnapshotUpdateState, UncheckedSnapshot } from '../model/snapshot.js'
export type { SerializedTestSpecification } from '../model/specification.js'
export type {
  File as RunnerTestFile,
  RunMode,
  Suite as RunnerTestSuite,
  Task as RunnerTask,
  TaskBase as RunnerTaskBase,
  TaskMeta,
  TaskResult as RunnerTaskResult,
  TaskState,
  Test as RunnerTestCase,
} from '../model/task.js'
export type { ContextTestEnvironment } from '../model/worker-protocol.js'
export type { BenchFunction, Benchmark, BenchmarkAPI } from '../runner/bench/declare.js'
export type { SuiteAPI, SuiteCollector, SuiteFactory, TestAPI, TestFunction } from '../runner/types/api.js'
export type { SuiteOptions, TaskCustomOptions, TestOptions } from '../runner/types/options.js'
export type {
  TaskEventPack as RunnerTaskEventPack,
  TaskResultPack as RunnerTaskResultPack,
  VitestRunner as VitestTestRunner,
  VitestRunnerConfig as TestRunnerConfig,
} from '../runner/types/runner.js'
