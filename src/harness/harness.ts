import { configureExpect } from '../expect/index.js'
import { undoAutospies } from '../mock/automock.js'
import { setMockHost } from '../mock/host.js'
import { ModuleMocks } from '../mock/module-mocks.js'
import { restoreAllMocks } from '../mock/spy-on.js'
import { unstubAllEnvs, unstubAllGlobals } from '../mock/stubs.js'
import { fakeClock, isFakeTimers, useRealTimers } from '../mock/timers.js'
import type { FileSpecification, TestExecutionMethod } from '../model/events.js'
import { cancelRun, collectTests, startTests, tearDownWorkerFixtures } from '../runner/run/run-files.js'
import { beginRun, getCurrentTask, getCurrentTest, type RunnerHost } from '../runner/state.js'
import { testStateOf } from '../runner/test-state.js'
import { traceStep } from './timeline.js'
import { type CurrentFile, setCurrentFile } from './current-file.js'
import { installGlobals } from './globals.js'
import type { Harness, Platform } from './platform.js'
import { TestRunner } from './test-runner.js'
import { sparingUnsaved } from './unsaved-snapshots.js'
import { createRunner, loadDiffOptions, loadSnapshotModules } from './user-modules.js'
import { createWarnings } from './warnings.js'

function createRunnerHost({ platform, config }: CurrentFile): RunnerHost {
  let failures = 0
  return {
    emit: event => platform.emit(event),
    recordArtifact: (testId, artifact) => platform.recordArtifact(testId, artifact),
    beginAttempt: attempt => platform.beginAttempt(attempt),
    heapUsed: () => (config.logHeapUsage ? platform.heapUsed() : undefined),
    followTask: platform.followTask,
    readSource: async filepath => platform.config.unsaved?.[filepath] ?? platform.snapshots.readSnapshotFile(filepath),
    realPathOf: filepath => platform.modules.fileOf(filepath) ?? filepath,
    async testFailed() {
      if (!config.bail) return
      await platform.flush()
      if (Math.max(++failures, await platform.countFailedTests()) >= config.bail) cancelRun('test-failure')
    },
  }
}

function enterFile(platform: Platform, filepath: string): CurrentFile {
  const { modules, metaEnv, snapshots } = platform
  const config = { ...platform.config }
  const file = { filepath, platform, config, modules, snapshots, mocks: new ModuleMocks(modules) }
  setCurrentFile(file)
  setMockHost({ config, modules, metaEnv })
  modules.intercept(file.mocks)
  configureExpect({
    config,
    currentTest: getCurrentTest,
    testPath: () => filepath,
    environment: platform.environment ?? 'node',
    advanceFakeTimers: ms => isFakeTimers() && fakeClock().tick(ms),
    checkAtEnd: (test, check) => void testStateOf(test).onFinished.push(check),
    traceStep,
    warnOnce: createWarnings(platform),
  })
  installGlobals(file)
  return file
}

/** Spies go first: one on a fake timer would put that timer back. */
function removeFakes(): void {
  restoreAllMocks()
  undoAutospies()
  useRealTimers()
}

async function runFile(
  platform: Platform,
  specification: FileSpecification,
  method: TestExecutionMethod,
): Promise<void> {
  const file = enterFile(platform, specification.filepath)
  // The user's own runner is not loaded yet, and the run can be cancelled meanwhile.
  beginRun(new TestRunner(file.config), createRunnerHost(file))
  try {
    const runner = await createRunner(file)
    const diffOptions = (runner.config.diffOptions = await loadDiffOptions(file))
    configureExpect({ diffOptions })
    await loadSnapshotModules(file)
    const { unsaved } = platform.config
    if (unsaved) file.snapshots = sparingUnsaved(file.snapshots, unsaved, file.filepath)
    await (method === 'run' ? startTests : collectTests)([specification], runner)
  } finally {
    file.mocks.clear()
    removeFakes()
  }
}

async function dispose(): Promise<void> {
  try {
    await tearDownWorkerFixtures()
  } finally {
    removeFakes()
    unstubAllGlobals()
    unstubAllEnvs()
  }
}

export const harness: Harness = {
  runFile,
  cancel: cancelRun,
  currentTask: getCurrentTask,
  dispose,
}
