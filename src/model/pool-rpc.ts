import type { TestArtifact } from './artifact.js'
import type { BaselineData, TestBenchmark } from './benchmark.js'
import type { AfterSuiteRunMeta, AsyncLeak, CancelReason, TaskUpdateEvent, UserConsoleLog } from './events.js'
import type { SnapshotResult } from './snapshot.js'
import type { File, TaskMeta, TaskResult } from './task.js'

/** The new result and meta of a raw task. */
export type TaskResultPack = [id: string, result: TaskResult | undefined, meta: TaskMeta]

/** A step of a raw task. */
export type TaskEventPack = [id: string, event: TaskUpdateEvent, data?: unknown]

/** What a custom pool can ask of the host. Every argument and result is plain data. */
export interface RuntimeRPC {
  /** A file is about to be imported. */
  onQueued: (file: File) => Promise<void>
  /** The tasks of these files are known. */
  onCollected: (files: File[]) => Promise<void>
  /** Tasks have new results. Without `events`, each step is told from the result. */
  onTaskUpdate: (packs: TaskResultPack[], events?: TaskEventPack[]) => Promise<void>
  /** A test recorded an artifact. */
  onTaskArtifactRecord: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  /** A test measured something with its `bench`. */
  onTestBenchmark: (testId: string, benchmark: TestBenchmark) => Promise<void>
  /** The benchmark result at a path from the root, or `null`. */
  readBenchmarkResult: (path: string) => Promise<BaselineData | null>
  /** Stores a benchmark result at a path from the root. */
  writeBenchmarkResult: (path: string, data: BaselineData) => Promise<void>
  /** A test wrote to the console. */
  onUserConsoleLog: (log: UserConsoleLog) => Promise<void>
  /** An error belongs to no test. */
  onUnhandledError: (error: unknown, type: string) => Promise<void>
  /** Resources outlived their file. */
  onAsyncLeaks: (leaks: AsyncLeak[]) => Promise<void>
  /** A file has loaded these modules. With `experimental.recordDependencies`, they select it from then on. */
  onTestModuleDependencies: (filepath: string, dependencies: string[]) => Promise<void>
  /** A file's coverage is ready. */
  onAfterSuiteRun: (meta: AfterSuiteRunMeta) => Promise<void>
  /** A file's snapshots are saved. */
  snapshotSaved: (result: SnapshotResult) => Promise<void>
  /** Cancels the run. */
  onCancel: (reason: CancelReason) => void
  /** How many tests of the run have failed. */
  getCountOfFailedTests: () => Promise<number>
  /** The snapshot file of a test file. */
  resolveSnapshotPath: (testPath: string) => string
  /** Resolves an import as the project's Vite does. */
  resolve: (
    id: string,
    importer?: string,
    environment?: string,
  ) => Promise<{ id: string; file: string; url: string } | null>
  /** Gives a module for Vite's module runner. */
  fetch: (
    id: string,
    importer?: string,
    environment?: string,
    options?: { cached?: boolean; startOffset?: number },
  ) => Promise<unknown>
  /** Gives a module's code after the project's plugins. */
  transform: (id: string) => Promise<{ code?: string }>
}

/** What the host can ask of a custom pool's worker. */
export interface RunnerRPC {
  /** Tells it to start no more tests. */
  onCancel: (reason: CancelReason) => void
}
