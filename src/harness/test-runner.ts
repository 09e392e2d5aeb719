import type * as Tinybench from 'tinybench'
import { beginTest, createExpect, endTest, type ExpectStatic } from '../expect/index.js'
import { finishSnapshots, snapshotClient } from '../expect/snapshot/index.js'
import { clearAllMocks, resetAllMocks } from '../mock/mock-function.js'
import { restoreAllMocks } from '../mock/spy-on.js'
import { unstubAllEnvs, unstubAllGlobals } from '../mock/stubs.js'
import type { TestContext } from '../model/context.js'
import type { CancelReason } from '../model/events.js'
import { remember } from '../model/remember.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { createSideTable } from '../model/side-table.js'
import { createFileTask, isFile, walkTests } from '../model/task-tree.js'
import type { File, Suite, Task, Test } from '../model/task.js'
import { getBenchFn, getBenchOptions } from '../runner/bench/declare.js'
import { asksForBench, runBenchmarks } from '../runner/bench/measure.js'
import type { Bench } from '../runner/bench/types.js'
import { createChainable } from '../runner/collect/chain.js'
import { matchesTags } from '../runner/collect/collect-file.js'
import { getCurrentSuite } from '../runner/collect/collector.js'
import { createTaskCollector } from '../runner/collect/declare.js'
import { cancelRun } from '../runner/run/run-files.js'
import { getCurrentTest } from '../runner/state.js'
import { getFn, getHooks, setFn, setHooks } from '../runner/task-data.js'
import type { TryOptions, VitestRunner, VitestRunnerImportSource } from '../runner/types/runner.js'
import { addBench, warnOfUnusedBenchmarks } from './context-bench.js'
import { currentFile } from './current-file.js'
import { inject } from './inject.js'
import { endTimeline } from './timeline.js'

declare module '../model/context.js' {
  interface TestContext {
    /** An `expect` that belongs to this test. Concurrent tests need it for snapshots and assertion counts. */
    readonly expect: ExpectStatic
    /** Registers functions to measure and compare. It works only in a benchmark file. */
    readonly bench: Bench
  }
}

const expects = createSideTable<Test, ExpectStatic>()

function expectOfContext(this: TestContext): ExpectStatic {
  return remember(expects, this.task, () => createExpect(this.task))
}

function importFile(filepath: string, source: VitestRunnerImportSource): Promise<unknown> {
  // Where files share their modules, a setup file has run before, and a test file may have been imported by another.
  const { modules, config } = currentFile()
  return modules.import(filepath, { again: source === 'setup' || config.isolate === false })
}

function resetMocks(config: SerializedConfig): void {
  if (config.restoreMocks) restoreAllMocks()
  if (config.mockReset) resetAllMocks()
  if (config.clearMocks) clearAllMocks()
  if (config.unstubEnvs) unstubAllEnvs()
  if (config.unstubGlobals) unstubAllGlobals()
}

/** Runs test files, with `expect`, snapshots and mocks. Extend it for the `runner` option. */
export class TestRunner implements VitestRunner {
  /** Makes a function with all the members of `test`. */
  static createTaskCollector: typeof createTaskCollector = createTaskCollector
  /** Gives a function modifiers like those of `test`. */
  static createChainable: typeof createChainable = createChainable
  /** The suite whose body is running. */
  static getCurrentSuite: typeof getCurrentSuite = getCurrentSuite
  /** The test that is running. */
  static getCurrentTest: typeof getCurrentTest = getCurrentTest
  /** The hooks of a suite or file. */
  static getSuiteHooks: typeof getHooks = getHooks
  /** Replaces the hooks of a suite or file. */
  static setSuiteHooks: typeof setHooks = setHooks
  /** The body of a test. */
  static getTestFn: typeof getFn = getFn
  /** Replaces the body of a test. */
  static setTestFn: typeof setFn = setFn
  /** Whether a test with these tags would pass the tags filter of this run. */
  static matchesTags: typeof matchesTags = matchesTags
  /** Makes the task of a file that has not been collected. */
  static createFileTask: typeof createFileTask = createFileTask
  /** The code that a benchmark measures. */
  static getBenchFn: typeof getBenchFn = getBenchFn
  /** The options that a benchmark was declared with. */
  static getBenchOptions: typeof getBenchOptions = getBenchOptions

  /** The pool's name. */
  pool: string = currentFile().config.pool
  /** The name of the Vite environment that transforms the file. */
  viteEnvironment: string = currentFile().platform.viteEnvironment

  constructor(
    /** The config of the project. */
    public config: SerializedConfig,
  ) {}

  /** Evaluates a test file or a setup file. */
  importFile(filepath: string, source: VitestRunnerImportSource): unknown {
    return importFile(filepath, source)
  }

  /** Gives the value of an `injected` fixture. */
  injectValue(key: string): unknown {
    return inject(key as never)
  }

  /** Adds `expect` and `bench` to the context of a test. */
  extendTaskContext(context: TestContext): TestContext {
    return addBench(Object.defineProperty(context, 'expect', { configurable: true, get: expectOfContext }))
  }

  /** Cancels the run of this file. */
  cancel(reason: CancelReason): void {
    cancelRun(reason)
  }

  /** Does nothing. It is here for subclasses that call it. */
  onCollectStart(_file: File): void {}

  /** Reads the snapshots of a file. */
  async onBeforeRunSuite(suite: Suite): Promise<void> {
    if (!isFile(suite) || suite.mode !== 'run' || suite.tasks.length === 0) return
    await snapshotClient.setup(suite.filepath, {
      ...this.config.snapshotOptions,
      snapshotEnvironment: currentFile().snapshots,
      textsThatRan: currentFile().modules.textsOf,
    })
  }

  /** Writes the snapshots of a file. */
  async onAfterRunSuite(suite: Suite): Promise<void> {
    if (!isFile(suite) || !snapshotClient.snapshotStateMap.has(suite.filepath)) return
    currentFile().platform.emit({ type: 'snapshots', result: await finishSnapshots(suite) })
  }

  /** Does nothing. It is here for subclasses that call it. */
  async onBeforeRunTask(_test: Task): Promise<void> {}

  /** Resets what the config asks for, the assertion counts, and the snapshots of an earlier try. */
  onBeforeTryTask(test: Task, _options?: TryOptions): void {
    resetMocks(this.config)
    snapshotClient.clearTest(test.file.filepath, test.id)
    beginTest(test as Test)
  }

  /** Checks the assertion counts, and that every benchmark ran. */
  onAfterTryTask(test: Test): void {
    warnOfUnusedBenchmarks(test)
    endTest(test)
  }

  /** Reports the timeline of a try that failed. */
  async onAfterRetryTask(test: Test, options: TryOptions): Promise<void> {
    await endTimeline(test, options)
  }

  /** Does nothing. It is here for subclasses that call it. */
  onAfterRunTask(_test: Task): void {}

  /** Does nothing. It is here for subclasses that call it. */
  onAfterRunFiles(_files?: File[]): void {}

  /** Gives the milliseconds spent so far in waiting for the host to resolve and transform modules. */
  getModuleFetchDuration(): number {
    return currentFile().platform.durations?.fetch ?? 0
  }
}

/** Runs benchmark files: what the top-level `bench` declares, and the tests that take `bench` from their context. */
export class BenchmarkRunner extends TestRunner {
  /** Loads the library that measures. */
  importTinybench(): Promise<typeof Tinybench> {
    return import('tinybench')
  }

  /** Reads the snapshots of a file only if it has tests to run. */
  override async onBeforeRunSuite(suite: Suite): Promise<void> {
    if (isFile(suite) && walkTests(suite).some(asksForBench)) await super.onBeforeRunSuite(suite)
  }

  /** Measures the benchmarks of a suite. */
  async runSuite(suite: Suite): Promise<void> {
    await runBenchmarks(suite, await this.importTinybench(), this.config.benchmark.includeSamples)
  }
}
