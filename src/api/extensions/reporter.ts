import type { TestBenchmark } from '../../model/benchmark.js'
import type { TestAnnotation, TestArtifact } from '../../model/artifact.js'
import type { Awaitable } from '../../model/basic-types.js'
import type { SerializedError } from '../../model/error.js'
import type { UserConsoleLog } from '../../model/events.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import type { TaskEventPack, TaskResultPack } from '../../model/pool-rpc.js'
import type { File } from '../../model/task.js'
import type { TestCase, TestModule, TestSuite } from '../reported-tasks.js'
import type { TestProject } from '../test-project.js'
import type { TestSpecification } from '../test-specification.js'
import type { Vitest } from '../vitest.js'

/** The hooks that are running, and what they run for. */
export type ReportedHookContext =
  | { readonly name: 'beforeAll' | 'afterAll'; readonly entity: TestSuite | TestModule }
  | { readonly name: 'beforeEach' | 'afterEach'; readonly entity: TestCase }

export type { TaskEventPack, TaskResultPack }

/** Hears what happens in a run. A hook that returns a promise holds back the next hook until it settles. */
export interface Reporter {
  /** The instance is about to be used. */
  onInit?: (vitest: Vitest) => unknown
  /** A project's browser is ready. */
  onBrowserInit?: (project: TestProject) => Awaitable<unknown>
  /** A run begins. */
  onTestRunStart?: (specifications: ReadonlyArray<TestSpecification>) => Awaitable<unknown>
  /** A module is about to be imported. It has no children yet. */
  onTestModuleQueued?: (testModule: TestModule) => Awaitable<unknown>
  /** A module's suites and tests are known. */
  onTestModuleCollected?: (testModule: TestModule) => Awaitable<unknown>
  /** A module's tests begin. */
  onTestModuleStart?: (testModule: TestModule) => Awaitable<unknown>
  /** A suite begins, or is about to be reported as skipped. */
  onTestSuiteReady?: (testSuite: TestSuite) => Awaitable<unknown>
  /** A test begins, or is about to be reported as skipped. */
  onTestCaseReady?: (testCase: TestCase) => Awaitable<unknown>
  /** The hooks of one kind begin. */
  onHookStart?: (hook: ReportedHookContext) => Awaitable<unknown>
  /** The hooks of one kind have ended. */
  onHookEnd?: (hook: ReportedHookContext) => Awaitable<unknown>
  /** A test called `annotate`. */
  onTestCaseAnnotate?: (testCase: TestCase, annotation: TestAnnotation) => Awaitable<unknown>
  /** A test has run or compared benchmarks. */
  onTestCaseBenchmark?: (testCase: TestCase, benchmark: TestBenchmark) => Awaitable<unknown>
  /** A test recorded an artifact. */
  onTestCaseArtifactRecord?: (testCase: TestCase, artifact: TestArtifact) => Awaitable<unknown>
  /** A test wrote to the console. */
  onUserConsoleLog?: (log: UserConsoleLog) => Awaitable<unknown>
  /** A test has its result. Every test of a module gets here exactly once. */
  onTestCaseResult?: (testCase: TestCase) => Awaitable<unknown>
  /** A suite and everything in it have their results. */
  onTestSuiteResult?: (testSuite: TestSuite) => Awaitable<unknown>
  /** A module is done, and its diagnostic is complete. */
  onTestModuleEnd?: (testModule: TestModule) => Awaitable<unknown>
  /** The run's coverage is ready. The built-in providers give Istanbul's `CoverageMap`. */
  onCoverage?: (coverage: unknown) => Awaitable<unknown>
  /** The run is over. `testModules` holds only the modules of this run. */
  onTestRunEnd?: (
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError>,
    reason: TestRunEndReason,
  ) => Awaitable<unknown>
  /** The coverage provider has written its reports, which it does after `onTestRunEnd`. */
  onFinishedReportCoverage?: () => Awaitable<unknown>
  /** The instance waits for changes. */
  onWatcherStart?: (files?: File[], errors?: unknown[]) => Awaitable<unknown>
  /** These test files are about to run again, because of `trigger`. */
  onWatcherRerun?: (files: string[], trigger?: string) => Awaitable<unknown>
  /** A test file was deleted. */
  onTestRemoved?: (trigger?: string) => Awaitable<unknown>
  /** The config is about to be loaded again. */
  onServerRestart?: (reason?: string) => Awaitable<unknown>
  /** A changed config could not be loaded, so the old one stays in use. */
  onConfigError?: (error: Error) => Awaitable<unknown>
  /** The worker of a module has opened its inspector, to which a debugger can attach at `url`. */
  onInspectorOpen?: (url: string, testModule: TestModule) => Awaitable<unknown>
  /** Something kept the process alive past `teardownTimeout`. */
  onProcessTimeout?: () => Awaitable<unknown>
  /**
   * The raw tasks of these files are known.
   * @deprecated Use `onTestModuleCollected`.
   */
  onCollected?: (files: File[]) => Awaitable<unknown>
  /**
   * Raw tasks have new results.
   * @deprecated Use the hooks of modules, suites and cases.
   */
  onTaskUpdate?: (packs: TaskResultPack[], events: TaskEventPack[]) => Awaitable<unknown>
  /**
   * The run is over.
   * @deprecated Use `onTestRunEnd`. A reporter that has both hears only that one.
   */
  onFinished?: (files: File[], errors: unknown[], coverage?: unknown) => Awaitable<unknown>
}

/** A reporter hook as a value, for `vitest.events()`. Its fields are the hook's arguments. */
export type VitestEvent =
  | { type: 'init'; vitest: Vitest }
  | { type: 'browserInit'; project: TestProject }
  | { type: 'testRunStart'; specifications: ReadonlyArray<TestSpecification> }
  | { type: 'testModuleQueued' | 'testModuleCollected' | 'testModuleStart' | 'testModuleEnd'; testModule: TestModule }
  | { type: 'testSuiteReady' | 'testSuiteResult'; testSuite: TestSuite }
  | { type: 'testCaseReady' | 'testCaseResult'; testCase: TestCase }
  | { type: 'hookStart' | 'hookEnd'; context: ReportedHookContext }
  | { type: 'testCaseAnnotate'; testCase: TestCase; annotation: TestAnnotation }
  | { type: 'testCaseArtifactRecord'; testCase: TestCase; artifact: TestArtifact }
  | { type: 'userConsoleLog'; log: UserConsoleLog }
  | { type: 'coverage'; coverage: unknown }
  | {
      type: 'testRunEnd'
      testModules: ReadonlyArray<TestModule>
      unhandledErrors: ReadonlyArray<SerializedError>
      reason: TestRunEndReason
    }
  | { type: 'watcherStart'; files?: File[]; errors?: unknown[] }
  | { type: 'watcherRerun'; files: string[]; trigger?: string }
  | { type: 'testRemoved'; trigger?: string }
  | { type: 'serverRestart'; reason?: string }
  | { type: 'configError'; error: Error }
  | { type: 'inspectorOpen'; url: string; testModule: TestModule }
  | { type: 'processTimeout' }
