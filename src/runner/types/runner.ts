import type { TestAnnotation, TestArtifact } from '../../model/artifact.js'
import type { TestContext } from '../../model/context.js'
import type { CancelReason, ImportDuration, TaskUpdateEvent } from '../../model/events.js'
import type { TaskResultPack } from '../../model/pool-rpc.js'
import type { DiffOptions } from '../../model/print-options.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { File, Suite, Test } from '../../model/task.js'

/** The part of the config that decides how tests are collected and run. */
export interface VitestRunnerConfig extends Pick<
  SerializedConfig,
  | 'dialect'
  | 'root'
  | 'name'
  | 'setupFiles'
  | 'passWithNoTests'
  | 'testNamePattern'
  | 'lastFailed'
  | 'allowOnly'
  | 'sequence'
  | 'chaiConfig'
  | 'maxConcurrency'
  | 'testTimeout'
  | 'hookTimeout'
  | 'retry'
  | 'repeats'
  | 'taskTitleValueFormatTruncate'
  | 'includeTaskLocation'
  | 'tags'
  | 'tagsFilter'
  | 'strictTags'
> {
  /** How the errors of tests print a difference. */
  diffOptions?: DiffOptions
}

/** Why a file is imported. */
export type VitestRunnerImportSource = 'collect' | 'setup'

export type { TaskResultPack }

/** A task's id, with the step that it took. */
export type TaskEventPack = [
  id: string,
  event: TaskUpdateEvent,
  data: { annotation?: TestAnnotation | undefined; artifact?: TestArtifact | undefined } | undefined,
]

/** Which try of a test is meant. Both count from 0. */
export interface TryOptions {
  /** How many attempts have failed before this one. */
  retry: number
  /** How many repetitions came before this one. */
  repeats: number
}

/** What the `runner` option names: it imports files, and may take part in every step of a run. */
export interface VitestRunner {
  /** The config of the project. */
  config: VitestRunnerConfig
  /** The pool's name, which files are marked with. */
  pool?: string
  /** The Vite environment's name, which files are marked with. */
  viteEnvironment?: string
  /** Evaluates a test file or a setup file. */
  importFile: (filepath: string, source: VitestRunnerImportSource) => unknown
  /** Called before any file is imported. */
  onBeforeCollect?: (paths: string[]) => unknown
  /** Called with a file that has no tasks yet. */
  onCollectStart?: (file: File) => unknown
  /** Called once the files have their tasks. */
  onCollected?: (files: File[]) => unknown
  /** Called before the collected files run. */
  onBeforeRunFiles?: (files: File[]) => unknown
  /** Called after they have run. */
  onAfterRunFiles?: (files: File[]) => unknown
  /** Called before a suite or file has a result. */
  onBeforeRunSuite?: (suite: Suite) => unknown
  /** Called once a suite or file has its result. */
  onAfterRunSuite?: (suite: Suite) => unknown
  /** Called before a test has a result. It may change the test's `mode`. */
  onBeforeRunTask?: (test: Test) => unknown
  /** Called before each try, ahead of the `beforeEach` hooks. */
  onBeforeTryTask?: (test: Test, options: TryOptions) => unknown
  /** Called after a body that did not throw. An error fails the try. */
  onAfterTryTask?: (test: Test, options: TryOptions) => unknown
  /** Called after each try, ahead of the `afterEach` hooks. */
  onTaskFinished?: (test: Test) => unknown
  /** Called after each try and all of its hooks. */
  onAfterRetryTask?: (test: Test, options: TryOptions) => unknown
  /** Called once a test has its result. */
  onAfterRunTask?: (test: Test) => unknown
  /** Runs the tasks of a suite in place of the usual way. The suite's hooks still run. */
  runSuite?: (suite: Suite) => Promise<void>
  /** Runs a test in place of its body. Its hooks still run. */
  runTask?: (test: Test) => Promise<void>
  /** Called at each step of a task. */
  onTaskUpdate?: (packs: TaskResultPack[], events: TaskEventPack[]) => Promise<void>
  /** Sees an annotation before the reporters do, and may replace it. */
  onTestAnnotate?: (test: Test, annotation: TestAnnotation) => Promise<TestAnnotation>
  /** Sees an artifact before the reporters do, and may replace it. */
  onTestArtifactRecord?: <Artifact extends TestArtifact>(test: Test, artifact: Artifact) => Promise<Artifact>
  /** Called when the run is cancelled. */
  cancel?: (reason: CancelReason) => unknown
  /** Adds to the context of a test. */
  extendTaskContext?: (context: TestContext) => TestContext
  /** Gives the value of an `injected` fixture. */
  injectValue?: (key: string) => unknown
  /** Gives the load times that a collected file is marked with. */
  getImportDurations?: () => Record<string, ImportDuration>
  /** Gives the milliseconds spent so far in waiting for the host to resolve and transform modules. */
  getModuleFetchDuration?: () => number
  /** Is handed the function that tears down worker fixtures. */
  onCleanupWorkerContext?: (cleanup: () => unknown) => void
}

/** The default export of the module that the `runner` option names. */
export type VitestRunnerConstructor = new (config: VitestRunnerConfig) => VitestRunner
