import type { Platform } from '../../harness/platform.js'
import { harness } from '../../harness/resident.js'
import { withoutFrames } from '../../model/error.js'
import type { CancelReason, RunEvent, TestExecutionMethod } from '../../model/events.js'
import { sleep } from '../../model/real-time.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { Task } from '../../model/task.js'
import type { HostCalls, ProjectSetup, WorkerExecuteContext } from '../../model/worker-protocol.js'
import { serializeError } from '../../text/serialize-error.js'
import { clearInterval, setInterval } from '../clock.js'
import { ConcurrentTasks } from '../concurrent-tasks.js'
import { CapturedConsole } from '../console.js'
import { metaDefinesOf } from '../meta-defines.js'
import { startCoverage } from './coverage.js'
import { type Registry, VITE_ENVIRONMENT } from './registry.js'
import { VitestSnapshotEnvironment } from './snapshots.js'

const FLUSH_MS = 40

export interface FileRunParts {
  context: WorkerExecuteContext
  setup: ProjectSetup
  registry: Registry
  calls: HostCalls
}

/** What needs Node, and so would be ignored here. */
function unsupported({ coverage, detectAsyncLeaks }: SerializedConfig, environment: string): string | undefined {
  if (environment !== 'node') return `The environment "${environment}"`
  if (coverage.enabled && coverage.perTest) return 'The option "coverage.perTest"'
  return detectAsyncLeaks ? 'The option "detectAsyncLeaks"' : undefined
}

/** One test file in workerd, from its first import to its last event. */
export class FileRun {
  readonly #config: SerializedConfig
  readonly #console: CapturedConsole
  readonly #concurrent = new ConcurrentTasks()
  /** A handler of the Worker may log too. It cannot use the connection, so events wait for the run to send them. */
  readonly #events: RunEvent[] = []
  #running = false
  #cancelled: CancelReason | undefined

  constructor(private readonly parts: FileRunParts) {
    // Tests can reach the config, and change it.
    this.#config = structuredClone(parts.setup.config)
    this.#console = new CapturedConsole({
      currentTaskId: () => this.#currentTask?.id ?? parts.context.tutti.fileId,
      withOrigin: !!this.#config.printConsoleTrace,
      onLog: log => void this.#events.push({ type: 'log', log }),
    })
  }

  /** Resolves to the events that have not been sent. */
  async execute(method: TestExecutionMethod): Promise<RunEvent[]> {
    if (!this.#config.disableConsoleIntercept) globalThis.console = this.#console.console
    const flushing = setInterval(() => this.#flush(), FLUSH_MS)
    try {
      await this.#run(method)
    } catch (error) {
      this.#emit({ type: 'lost', fileId: this.parts.context.tutti.fileId, error: serializeError(error) })
    }
    if (this.#config.isolate !== false)
      await harness.dispose().catch(error => this.reportUnhandled('Teardown Error', error))
    // A rejection in the last test is reported in a later task.
    await sleep(1)
    clearInterval(flushing)
    this.#console.flush()
    return this.#events.splice(0)
  }

  cancel(reason: CancelReason): void {
    this.#cancelled = reason
    if (this.#running) harness.cancel(reason)
  }

  reportUnhandled(kind: string, thrown: unknown): void {
    const task = this.#currentTask
    const origin = {
      VITEST_TEST_PATH: this.parts.context.files[0].filepath,
      ...(task?.type === 'test' && { VITEST_TEST_NAME: task.name }),
    }
    this.#emit({ type: 'unhandled-error', kind, error: { ...serializeError(thrown), ...origin } })
  }

  async #run(method: TestExecutionMethod): Promise<void> {
    const { context, registry } = this.parts
    const [specification] = context.files
    const obstacle = unsupported(this.#config, context.environment.name)
    if (obstacle) throw withoutFrames(new Error(`${obstacle} needs Node, and this file runs in workerd.`))
    registry.testFile = specification.filepath
    const takeCoverage = this.#config.coverage.enabled ? await startCoverage(this.#config, registry) : undefined
    this.#running = true
    const finished = harness.runFile(this.#platform(), specification, method)
    if (this.#cancelled) this.cancel(this.#cancelled)
    await finished
    if (!takeCoverage || method !== 'run') return
    const origin = {
      environment: VITE_ENVIRONMENT,
      projectName: this.#config.name,
      testFiles: [specification.filepath],
    }
    this.#emit({ type: 'coverage', meta: { coverage: await takeCoverage(), ...origin } })
  }

  get #currentTask(): Task | undefined {
    return this.#running ? (this.#concurrent.current ?? harness.currentTask()) : undefined
  }

  #emit(event: RunEvent): void {
    this.#console.flush()
    this.#events.push(event)
  }

  #flush(): void {
    this.#console.flush()
    if (this.#events.length > 0) this.parts.calls.emit(this.#events.splice(0))
  }

  #platform(): Platform {
    const { context, setup, registry, calls } = this.parts
    const afterEvents = <T>(ask: () => Promise<T>): Promise<T> => {
      this.#flush()
      return ask()
    }
    return {
      config: this.#config,
      provided: context.providedContext,
      metaEnv: registry.metaEnv,
      metaDefines: metaDefinesOf(setup.defineExpressions),
      viteEnvironment: VITE_ENVIRONMENT,
      modules: registry.loader,
      snapshots: new VitestSnapshotEnvironment(),
      emit: event => this.#emit(event),
      flush: async () => this.#flush(),
      recordArtifact: (testId, artifact) => afterEvents(() => calls.recordArtifact(testId, artifact)),
      countFailedTests: () => afterEvents(() => calls.countFailedTests()),
      beginAttempt: () => () => {},
      followTask: (task, work) => this.#concurrent.follow(task, work),
      heapUsed: () => undefined,
    }
  }
}
