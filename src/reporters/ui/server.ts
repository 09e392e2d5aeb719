import { createServer } from 'node:http'
import type { Reporter } from '../../api/extensions/reporter.js'
import type { Vitest } from '../../api/vitest.js'
import { TuttiError } from '../../model/error.js'
import { hostNameOf, listen } from '../../system/listen.js'
import { colors } from '../../text/colors.js'
import { Feed } from './feed.js'
import { openBrowser } from './open-browser.js'
import { basePath, Routes } from './routes.js'

const LAST_CALL_MS = 200

function refusal(port: number, { code, message }: NodeJS.ErrnoException): TuttiError {
  return new TuttiError(
    'TUTTI_CANNOT_LISTEN',
    `The server of the options "ui" and "api" cannot listen on port ${port}: ` +
      (code === 'EADDRINUSE' ? 'it is in use.' : message),
  )
}

/** The server of one load of the config. */
export class LiveServer {
  /** They must hear the run, after those that print. */
  readonly reporters: Reporter[]
  readonly #http = createServer()
  readonly #feed: Feed
  readonly #api: Vitest['config']['api']
  readonly #wantedPort: number | undefined
  #url = ''
  #openedUrl: string | undefined

  constructor(private readonly vitest: Vitest) {
    this.#api = vitest.config.api
    this.#wantedPort = this.#api.port
    this.#feed = new Feed(vitest)
    this.reporters = [this.#feed, { onInit: () => this.#announce(), onWatcherRerun: () => this.#announce() }]
  }

  /** It takes the address of the server before it, so that open pages go on after a change of the config. */
  async start(previous: LiveServer | undefined): Promise<void> {
    const api = this.#api
    if (previous) {
      this.#openedUrl = previous.#openedUrl
      api.token = previous.#api.token
      if (previous.#wantedPort === this.#wantedPort) api.port = previous.#api.port
    }
    const host = api.host === true ? undefined : api.host || '127.0.0.1'
    const { address, port } = await listen(this.#http, {
      host,
      port: api.port ?? 0,
      strictPort: api.strictPort,
      refusal,
    })
    const routes = new Routes(this.vitest, this.#feed, /^(?:127\.|::1$)/.test(address))
    this.#http.on('request', (request, response) => void routes.answer(request, response))
    api.port = port
    this.#url = `http://${hostNameOf(address)}:${port}${basePath(this.vitest)}`
  }

  async close(): Promise<void> {
    this.#feed.close()
    if (!this.#http.listening) return
    const closed = new Promise(resolve => this.#http.close(resolve))
    // A stream never ends by itself, but the last results are still on their way through it.
    const timer = setTimeout(() => this.#http.closeAllConnections(), LAST_CALL_MS)
    await closed
    clearTimeout(timer)
  }

  #announce(): void {
    const { logger } = this.vitest
    const { ui, open } = this.vitest.config
    const url = `${this.#url}${ui ? '' : 'events'}?token=${this.#api.token}`
    logger.log(`${colors().dim(`      ${ui ? 'UI' : 'API'} started at`)} ${colors().green(url)}\n`)
    if (!ui || !open || this.#openedUrl === url) return
    this.#openedUrl = url
    openBrowser(url, error => logger.warn(`Cannot open a browser: ${error.message}`))
  }
}
