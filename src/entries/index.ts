import type * as Experimental from '../model/module-diagnostic.js'

export { EvaluatedModules } from 'vite/module-runner'
export * from '../harness/public-api.js'

export type { Experimental }
export type { Bench as BenchFactory, Task as BenchTask, TaskResult as BenchTaskResult } from 'tinybench'
export type {
  Assertion,
  AsymmetricMatchersContaining,
  DeeplyAllowMatchers,
  DiffOptions,
  AsyncExpectationResult as AsyncMatcherResult,
  ExpectationResult as MatcherResult,
  ExpectPollOptions,
  ExpectStatic,
  JestAssertion,
  Matchers,
  MatchersObject,
  MatcherState,
  RawMatcherFn as Matcher,
  SyncExpectationResult as SyncMatcherResult,
} from '../expect/index.js'
export type {
  DomainMatchResult,
  DomainSnapshotAdapter,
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
  BrowserTraceArtifact,
  FailureScreenshotArtifact,
  TestAnnotation,
  TestAnnotationArtifact,
  TestArtifact,
  TestArtifactBase,
  TestArtifactLocation,
  TestArtifactLocation as TestAnnotationLocation,
  TestArtifactRegistry,
  TestAttachment,
  VisualRegressionArtifact,
} from '../model/artifact.js'
export type {
  BaselineData,
  BenchmarkResult,
  BenchResult,
  TestBenchmark,
  TestBenchmarkTask,
} from '../model/benchmark.js'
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
export type {
  FakeTimerInstallOpts as FakeTimersConfig,
  LabelColor,
  SerializedConfig,
  TestTagDefinition,
  TestTags,
} from '../model/serialized-config.js'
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
  TaskResultAttempt as RunnerTaskResultAttempt,
  TaskState,
  Test as RunnerTestCase,
} from '../model/task.js'
export type { ContextTestEnvironment } from '../model/worker-protocol.js'
export type { BenchFunction, Benchmark, BenchmarkAPI } from '../runner/bench/declare.js'
export type { BenchOptions } from '../runner/bench/options.js'
export type {
  Bench,
  BenchFn,
  BenchFnOptions,
  BenchFromSource,
  BenchmarkGroup,
  BenchmarkProvider,
  BenchRegistration,
  BenchRegistrationInput,
  BenchRunOptions,
  BenchRunOptions as BenchCompareOptions,
  BenchStorage,
} from '../runner/bench/types.js'
export type { SuiteAPI, SuiteCollector, SuiteFactory, TestAPI, TestFunction } from '../runner/types/api.js'
export type { SuiteOptions, TaskCustomOptions, TestOptions } from '../runner/types/options.js'
export type {
  TaskEventPack as RunnerTaskEventPack,
  TaskResultPack as RunnerTaskResultPack,
  TryOptions as TestTryOptions,
  VitestRunner as VitestTestRunner,
  VitestRunnerConfig as TestRunnerConfig,
} from '../runner/types/runner.js'
