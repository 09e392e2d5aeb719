import { randomUUID } from 'node:crypto'
import { type BirpcReturn, createBirpc } from 'birpc'
import type { WebSocket } from 'ws'
import { TuttiError } from '../../model/error.js'
import type { PageCalls, PageHostCalls, PageModule } from '../../model/page-protocol.js'
import { pageWire } from '../../model/page-wire.js'
import { startTimer } from '../../model/real-time.js'
import type { DevToolsSession, DrivingProvider, PageDriver } from './driver.js'
import type { PageServer } from './page-server.js'

/** One open page, and the connection to it. */
export class PageSession {
  readonly page: BirpcReturn<PageCalls, object>
  /** Resolves when the page has crashed, navigated or been closed. */
  readonly gone: Promise<void>
  /** What the running file may ask. Between files, nothing is answered. */
  calls: PageHostCalls | undefined
  /** The modules that the page has got in this run. */
  readonly held: Map<string, PageModule> = new Map()
  isOpen = true
  /** When the page last sent anything. */
  lastHeard: number = performance.now()
  #isFrozen = false
  readonly #listened = new Set<string>()
  #profiler: Promise<DevToolsSession> | undefined

  private constructor(
    readonly id: string,
    private readonly socket: WebSocket,
    readonly driver: PageDriver | undefined,
  ) {
    this.page = createBirpc<PageCalls, object>(
      {},
      {
        ...pageWire,
        resolver: name =>
          this.calls && Object.hasOwn(this.calls, name) ? this.calls[name as keyof PageHostCalls] : undefined,
        eventNames: ['cancel', 'cdpEvent'],
        post: text => socket.send(text, () => {}),
        on: receive =>
          socket.on('message', data => {
            this.lastHeard = performance.now()
            receive(data)
          }),
      },
    )
    socket.on('error', () => {})
    this.gone = new Promise(resolve =>
      socket.once('close', () => {
        this.isOpen = false
        resolve()
      }),
    )
  }

  static async open(
    server: PageServer,
    provider: DrivingProvider,
    { parallel, timeout }: { parallel: boolean; timeout: number },
  ): Promise<PageSession> {
    const id = randomUUID()
    const { url, socket } = server.expect(id)
    let stopTimer = (): void => {}
    const late = new Promise<never>((_, reject) => {
      const message =
        `The page did not connect within ${timeout}ms. ` +
        `Check that the browser can reach ${server.origin}, or raise the option "browser.connectTimeout".`
      if (timeout > 0) stopTimer = startTimer(() => reject(new TuttiError('TUTTI_BROWSER_TIMEOUT', message)), timeout)
    })
    const [connected] = await Promise.race([
      Promise.all([socket, provider.openPage(id, url, { parallel })]),
      late,
    ]).finally(stopTimer)
    return new PageSession(id, connected, provider.driver?.(id))
  }

  /** The driver, for a feature that cannot do without one. */
  driverFor(feature: string): PageDriver {
    if (this.driver) return this.driver
    throw new TuttiError('TUTTI_UNSUPPORTED', `${feature} needs the provider "playwright" or "webdriverio".`)
  }

  async forwardDevToolsEvent(event: string): Promise<void> {
    const devTools = await this.driverFor('cdp()').devTools()
    if (!this.#listened.has(event)) devTools.on(event, payload => void this.page.cdpEvent(event, payload))
    this.#listened.add(event)
  }

  /** Has V8 count from now on. It must begin before the page compiles any source. */
  profiler(): Promise<DevToolsSession> {
    return (this.#profiler ??= this.driverFor('V8 coverage')
      .devTools()
      .then(async devTools => {
        await devTools.send('Profiler.enable')
        await devTools.send('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
        return devTools
      }))
  }

  /**
   * Calls `onFrozen` if the browser stops answering on the socket. That is no work of the page, so a busy or paused one
   * goes on answering. The result stops the checks.
   */
  checkHeartbeat(interval: number, onFrozen: () => void): () => void {
    let unanswered = 0
    const onPong = (): void => void (unanswered = 0)
    this.socket.on('pong', onPong).on('message', onPong)
    const timer = setInterval(() => {
      // A host that was busy itself has yet to read the first answer.
      if (++unanswered <= 2) return this.socket.ping(undefined, undefined, () => {})
      this.#isFrozen = true
      onFrozen()
    }, interval)
    return () => {
      clearInterval(timer)
      this.socket.off('pong', onPong).off('message', onPong)
    }
  }

  async close(): Promise<void> {
    this.isOpen = false
    this.socket.terminate()
    // A browser that has crashed has nothing left to close.
    const closing = this.driver?.close().catch(() => {})
    if (!this.#isFrozen) await closing
  }
}
