import type { Profiler } from 'node:inspector'
import { describeFile, type Execution } from '../../engine/executor.js'
import { readFileComments } from '../../engine/file-comments.js'
import { hitsOf, type ScriptHits } from '../../model/coverage.js'
import { BrowserConnectionError, plainError, type SerializedError } from '../../model/error.js'
import type { FileMeasurements, RunEvent } from '../../model/events.js'
import { moduleIdOf, moduleUrlOf, type PageAttempt, type PageSetup, SCRIPT_PREFIX } from '../../model/page-protocol.js'
import type { DevToolsSession } from './driver.js'
import { type Caller, createHostCalls, deliver } from './host-calls.js'

const PING_INTERVAL = 500
/** Milliseconds that a page may stay silent past the timeout of what it is running. */
const GRACE = 3000
const HEARTBEAT_INTERVAL = 15_000

type Ending =
  | { kind: 'done'; measurements: FileMeasurements }
  | { kind: 'lost'; message: string; isDisconnected?: boolean }
  | { kind: 'killed' }

function errorOf({ message, isDisconnected }: Extract<Ending, { kind: 'lost' }>): SerializedError {
  if (!isDisconnected) return plainError(message)
  const { name, code } = new BrowserConnectionError(message)
  return { ...plainError(message), name, code }
}

/** One file on its way through a page. */
export class PageFileJob {
  #attempt: PageAttempt | undefined
  readonly #undo: (() => void)[] = []

  constructor(
    private readonly caller: Caller,
    private readonly setup: PageSetup,
    private readonly execution: Execution,
    private readonly isLast: () => boolean,
  ) {}

  /** Gives every event of the file but `queued`. A page that cannot go on is closed. */
  async run(): Promise<void> {
    const { session } = this.caller
    const { taskId: fileId } = this.caller.specification
    session.calls = createHostCalls(this.caller, (events, attempt) => {
      this.#attempt = attempt
      if (events.length > 0) this.#emit(events)
    })
    const ending = await Promise.race([
      this.#execute().catch((error: Error): Ending => ({ kind: 'lost', message: error.message })),
      session.gone.then((): Ending => ({
        kind: 'lost',
        message: `The page crashed, was closed or navigated away while ${this.#activity}.`,
        isDisconnected: true,
      })),
      this.#hang(),
      this.#freeze(),
      new Promise<Ending>(resolve => this.#onAbort(this.execution.kill, () => resolve({ kind: 'killed' }))),
    ])
    session.calls = undefined
    for (const undo of this.#undo) undo()
    if (ending.kind === 'lost')
      this.#emit([{ type: 'lost', fileId, taskId: this.#attempt?.taskId, error: errorOf(ending) }])
    this.#emit([{ type: 'finished', fileId, measurements: ending.kind === 'done' ? ending.measurements : {} }])
    if (ending.kind !== 'done') await session.close()
  }

  get #activity(): string {
    return this.#attempt ? `this ${this.#attempt.kind} was running` : 'it was loading or leaving this file'
  }

  async #execute(): Promise<Ending> {
    const { session } = this.caller
    const { project, moduleId, taskId } = this.caller.specification
    const { method, cancel } = this.execution
    const { coverage, setupFiles } = this.setup.config
    const profiler =
      coverage.enabled && coverage.provider === 'v8' && method === 'run' ? await session.profiler() : undefined
    const { tags } = readFileComments(moduleId, 'browser', project.modules.unsaved?.[moduleId])
    const specification = describeFile(this.caller.specification, this.execution, tags)
    const modules = await deliver(this.caller, [...setupFiles, moduleId])
    if (this.setup.config.inspector.waitForDebugger) await this.#breakAtStart()
    const running = session.page.runFile({
      setup: this.setup,
      fileId: taskId,
      specification,
      method,
      provided: { ...this.execution.termsOf(project).provided },
      modules,
    })
    this.#onAbort(cancel, () => void session.page.cancel(cancel.reason))
    const measurements = await running
    if (!this.setup.config.isolate && (this.isLast() || cancel.aborted)) await session.page.dispose()
    if (profiler)
      this.#emit([
        {
          type: 'coverage',
          meta: {
            coverage: await this.#takeHits(profiler),
            environment: 'client',
            projectName: project.name,
            testFiles: [moduleId],
          },
        },
      ])
    return { kind: 'done', measurements }
  }

  /** The page stays paused until a debugger attaches and resumes it. */
  async #breakAtStart(): Promise<void> {
    const { session, side, specification } = this.caller
    const devTools = await session.driverFor('The option "inspectBrk"').devTools()
    await devTools.send('Debugger.enable')
    await devTools.send('Debugger.setBreakpointByUrl', {
      url: moduleUrlOf(specification.moduleId, side.server.origin + side.vite.config.base),
      lineNumber: 0,
    })
  }

  async #takeHits(profiler: DevToolsSession): Promise<ScriptHits[]> {
    const { result } = (await profiler.send('Profiler.takePreciseCoverage')) as Profiler.TakePreciseCoverageReturnType
    return result.flatMap(({ url, functions }) => {
      const id = moduleIdOf(url)
      if (!id || id.includes('/node_modules/')) return []
      const place = (offset: number): number => Math.max(0, offset - SCRIPT_PREFIX.length)
      return { id, rules: 'source', ...hitsOf(functions, this.setup.config.coverage, place) }
    })
  }

  /**
   * A page that is busy cannot answer a ping. One that can be seen may be paused in a debugger, and is never given up.
   */
  #hang(): Promise<Ending> {
    const { session } = this.caller
    const { browser, inspector, hookTimeout } = this.setup.config
    if (!browser.headless || inspector.enabled) return new Promise(() => {})
    return new Promise(resolve => {
      // Counted in ticks, so that a host which was busy itself does not blame the page.
      let heard = session.lastHeard
      let silence = 0
      const timer = setInterval(() => {
        silence = heard === session.lastHeard ? silence + PING_INTERVAL : 0
        heard = session.lastHeard
        if (silence === 0 || silence === PING_INTERVAL) session.page.ping().catch(() => {})
        const timeout = (this.#attempt?.timeout ?? hookTimeout) || Infinity
        if (silence >= timeout + GRACE) resolve({ kind: 'lost', message: this.#describeHang() })
      }, PING_INTERVAL)
      this.#undo.push(() => clearInterval(timer))
    })
  }

  /** A whole browser can stop, which no timeout of a test need reveal. An interval of 0 turns this off. */
  #freeze(): Promise<Ending> {
    const given = Number.parseInt(process.env.VITEST_BROWSER_HEARTBEAT_INTERVAL ?? '')
    const interval = Number.isNaN(given) ? HEARTBEAT_INTERVAL : given
    return new Promise(resolve => {
      const onFrozen = (): void => {
        const message =
          `The browser did not respond to a heartbeat for ${2 * interval}ms while ${this.#activity}. ` +
          'It may be frozen or out of memory. VITEST_BROWSER_HEARTBEAT_INTERVAL sets the time between heartbeats.'
        resolve({ kind: 'lost', message })
      }
      if (interval > 0) this.#undo.push(this.caller.session.checkHeartbeat(interval, onFrozen))
    })
  }

  #describeHang(): string {
    const message = `The page stopped answering while ${this.#activity}, as in an endless loop, so it was closed.`
    if (!this.#attempt) return message
    return `${this.#attempt.kind === 'test' ? 'Test' : 'Hook'} timed out in ${this.#attempt.timeout}ms.\n${message}`
  }

  #onAbort(signal: AbortSignal, listener: () => void): void {
    if (signal.aborted) return listener()
    signal.addEventListener('abort', listener)
    this.#undo.push(() => signal.removeEventListener('abort', listener))
  }

  #emit(events: RunEvent[]): void {
    this.execution.sink.emit(this.caller.specification.project, events)
  }
}
