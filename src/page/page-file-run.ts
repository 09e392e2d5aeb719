import { dirname, resolve } from 'pathe'
import { createModuleLoader } from '../evaluator/module-loader.js'
import type { Harness, Platform } from '../harness/platform.js'
import { type CustomCoverageModule, startCustomCoverage, takeCounters } from '../model/coverage.js'
import { withoutFrames } from '../model/error.js'
import type { FileMeasurements, RunEvent, UserConsoleLog } from '../model/events.js'
import { epochNow, now, sleep, startTimer } from '../model/real-time.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import { serializeError } from '../text/serialize-error.js'
import { type CurrentPage, host } from './current-page.js'
import type { FrameJob } from './frame-link.js'
import type { PageRegistry } from './page-registry.js'
import { PageRunner } from './page-runner.js'
import type { StackMapper } from './stack-traces.js'

/** Milliseconds that events may wait for others to travel with. */
const BATCH_TIME = 20

const snapshots: SnapshotEnvironment = {
  getVersion: () => '1',
  getHeader: () => '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html',
  resolvePath: path => host.snapshotPath(path),
  resolveRawPath: async (testPath, rawPath) => resolve(dirname(testPath), rawPath),
  readSnapshotFile: path => host.readSnapshot(path),
  saveSnapshotFile: (path, content) => host.writeSnapshot(path, content),
  removeSnapshotFile: path => host.writeSnapshot(path, null),
}

export interface PageFileParts {
  job: FrameJob
  page: CurrentPage
  harness: Harness
  registry: PageRegistry
  stacks: StackMapper
}

/** One test file in a frame, from its first import to its last event. */
export class PageFileRun {
  #events: RunEvent[] = []
  #stopTimer: (() => void) | undefined
  #stopStallTimer: (() => void) | undefined
  #hasEnded = false

  constructor(private readonly parts: PageFileParts) {}

  async execute(): Promise<FileMeasurements> {
    const { harness, registry } = this.parts
    const { specification, method, fileId } = this.parts.job
    const { config } = this.parts.job.setup
    registry.testFile = specification.filepath
    try {
      const takeCoverage = config.coverage.enabled && method === 'run' ? await this.#startCoverage() : undefined
      await Promise.race([harness.runFile(this.#platform(), specification, method), this.#stall()])
      if (takeCoverage)
        this.#emit({
          type: 'coverage',
          meta: {
            coverage: await takeCoverage(),
            environment: 'client',
            projectName: config.name,
            testFiles: [specification.filepath],
          },
        })
    } catch (error) {
      this.#emit({ type: 'lost', fileId, error: serializeError(error) })
    }
    if (config.isolate) await harness.dispose().catch(error => this.reportUnhandled('Teardown Error', error))
    // The browser reports a rejection in the last test in a later task.
    await sleep(0)
    this.#flush()
    this.#hasEnded = true
    const spans = registry.timer.take(config.experimental.importDurations.limit)
    return {
      importDurations: Object.fromEntries(
        spans.map(({ file, selfTime, totalTime, external, importer }) => [
          file,
          { selfTime, totalTime, external, importer },
        ]),
      ),
    }
  }

  log(type: UserConsoleLog['type'], text: string): void {
    const { harness } = this.parts
    const { fileId, setup } = this.parts.job
    const origin = setup.config.printConsoleTrace ? new Error('origin').stack?.replace(/^Error.*\n/, '') : undefined
    this.#emit({
      type: 'log',
      log: {
        type,
        content: `${text}\n`,
        taskId: harness.currentTask()?.id ?? fileId,
        browser: true,
        time: epochNow(),
        size: 1,
        origin,
      },
    })
  }

  reportUnhandled(kind: string, thrown: unknown): void {
    const task = this.parts.harness.currentTask()
    const origin = {
      VITEST_TEST_PATH: this.parts.job.specification.filepath,
      ...(task?.type === 'test' && { VITEST_TEST_NAME: task.name }),
    }
    this.#emit({ type: 'unhandled-error', kind, error: { ...serializeError(thrown), ...origin } })
  }

  /**
   * A file that awaits forever while it loads has no timeout of its own, and leaves the page able to answer the host.
   */
  #stall(): Promise<never> {
    const { registry } = this.parts
    const { specification } = this.parts.job
    const { config } = this.parts.job.setup
    return new Promise((_, reject) => {
      const check = (): void => {
        if (registry.fetching > 0) return wait()
        const message =
          `${registry.evaluator.stalled.join(', ') || specification.filepath} did not finish ` +
          `loading in ${config.hookTimeout}ms.\nIf it needs that long, raise "hookTimeout".`
        reject(withoutFrames(new Error(message)))
      }
      const wait = (): void => void (this.#stopStallTimer = startTimer(check, config.hookTimeout))
      if (config.hookTimeout > 0 && config.browser.headless && !config.inspector.enabled) wait()
    })
  }

  /** V8's counts are read by the host. */
  async #startCoverage(): Promise<(() => unknown) | undefined> {
    const { coverage } = this.parts.job.setup.config
    const { provider, customProviderModule } = coverage
    if (provider !== 'custom') return provider === 'istanbul' ? () => takeCounters(coverage) : undefined
    return startCustomCoverage(
      (await this.parts.registry.evaluator.import(customProviderModule!)).default as CustomCoverageModule,
      this.parts.job.setup.config,
    )
  }

  #emit(event: RunEvent): void {
    if (this.#hasEnded) return
    if (event.type === 'collected' || event.type === 'lost') this.#stopStallTimer?.()
    this.parts.stacks.within(event)
    this.#events.push(event)
    this.#stopTimer ??= startTimer(() => this.#flush(), BATCH_TIME)
  }

  #flush(): void {
    const { link, attempts } = this.parts.page
    this.#stopTimer?.()
    this.#stopTimer = undefined
    if (!this.#hasEnded) link.host.emit(this.#events.splice(0), attempts.at(-1))
  }

  #platform(): Platform {
    const { registry } = this.parts
    const { setup, provided } = this.parts.job
    const { attempts } = this.parts.page
    const afterEvents = <T>(ask: () => Promise<T>): Promise<T> => {
      this.#flush()
      return ask()
    }
    return {
      config: setup.config,
      provided,
      metaEnv: registry.metaEnv,
      environment: 'browser',
      viteEnvironment: 'client',
      modules: createModuleLoader(registry.evaluator, {
        resolve: name => host.resolve(name, undefined),
        locate: host.locate,
        willImport: id => registry.willImport(id),
        nextTurn: () => sleep(0),
      }),
      snapshots,
      createRunner: config => new PageRunner(config),
      emit: event => this.#emit(event),
      flush: async () => this.#flush(),
      recordArtifact: (testId, artifact) => afterEvents(() => host.recordArtifact(testId, artifact)),
      countFailedTests: () => afterEvents(() => host.countFailedTests()),
      // The host has to know before the code runs: a page that hangs or crashes tells nothing more.
      beginAttempt: attempt => {
        const running = { ...attempt, start: now() }
        attempts.push(running)
        this.#flush()
        return () => void attempts.splice(attempts.indexOf(running), 1)
      },
      heapUsed: () => (performance as { memory?: { usedJSHeapSize: number } }).memory?.usedJSHeapSize,
    }
  }
}
