import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { join } from 'pathe'
import { type WebSocket, WebSocketServer } from 'ws'
import type { Project } from '../../engine/project.js'
import { TuttiError } from '../../model/error.js'
import { OWN_PATH } from '../../model/page-protocol.js'
import { hostNameOf, listen } from '../../system/listen.js'
import { distDir } from '../../system/package-paths.js'
import { isSameToken } from '../../system/token.js'
import { orchestratorDocument, testerDocument } from './documents.js'

const SCRIPTS = new Map(['orchestrator', 'tester', 'simulated-input'].map(name => [`${OWN_PATH}${name}.js`, name]))

function addressOf(host: string | boolean | undefined): string {
  if (host === true) return '0.0.0.0'
  return !host || host === 'localhost' ? '127.0.0.1' : host
}

/** Serves a project's pages, and whatever they load from Vite, to those who have its token. */
export class PageServer {
  origin = ''
  readonly #token = randomUUID()
  /** Lets a browser keep the tester's script for as long as this server lives, and no longer. */
  readonly #scriptVersion = String(Date.now())
  readonly #http = createServer((request, response) => this.#serve(request, response))
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: 0 })
  readonly #expected = new Map<string, (socket: WebSocket) => void>()
  #documents = { orchestrator: '', tester: '' }

  constructor(private readonly project: Project) {
    this.#http.on('upgrade', (request, socket, head) => this.#upgrade(request, socket, head))
  }

  async listen(): Promise<void> {
    const { port = 0, host, strictPort } = this.project.config.browser.api
    const address = addressOf(host)
    const refusal = (tried: number, { code }: NodeJS.ErrnoException): TuttiError =>
      new TuttiError(
        'TUTTI_CANNOT_LISTEN',
        `The browser's server cannot listen on ${address}:${tried} (${code}). ` +
          `Change the option "${this.project.config.dialect.browserApiOption}".`,
      )
    const bound = await listen(this.#http, { host: address, port, strictPort, refusal })
    this.origin = `http://${address === '127.0.0.1' ? 'localhost' : hostNameOf(address)}:${bound.port}`
  }

  /** Builds the documents anew, since their files may have changed. */
  async startRun(): Promise<void> {
    this.#documents = {
      orchestrator: await orchestratorDocument(this.project),
      tester: await testerDocument(this.project, this.#scriptVersion),
    }
  }

  /** The URL of a new page, and its socket once it has connected. */
  expect(sessionId: string): { url: string; socket: Promise<WebSocket> } {
    return {
      url: `${this.origin}${OWN_PATH}?token=${this.#token}&session=${sessionId}`,
      socket: new Promise(resolve => this.#expected.set(sessionId, resolve)),
    }
  }

  async close(): Promise<void> {
    for (const socket of this.#sockets.clients) socket.terminate()
    if (!this.#http.listening) return
    const closed = once(this.#http.close(), 'close')
    this.#http.closeAllConnections()
    await closed
  }

  #urlOf(request: IncomingMessage): URL {
    return URL.parse(request.url!, this.origin) ?? new URL(this.origin)
  }

  #serve(request: IncomingMessage, response: ServerResponse): void {
    const { pathname, searchParams } = this.#urlOf(request)
    const { vite } = this.project
    const send = (type: string, body: string | Buffer, headers?: object): void =>
      void response
        .writeHead(200, { ...vite.config.server.headers, 'content-type': `${type}; charset=utf-8`, ...headers })
        .end(body)
    if (isSameToken(searchParams.get('token'), this.#token) && (pathname === OWN_PATH || pathname === '/')) {
      // Cookies know no ports, so each server has its own.
      const cookie = `tutti-${new URL(this.origin).port}=${this.#token}; Path=/; HttpOnly; SameSite=Strict`
      return send('text/html', this.#documents[pathname === '/' ? 'tester' : 'orchestrator'], {
        'set-cookie': cookie,
        'cache-control': 'no-store',
      })
    }
    // A test may clear the cookies, and a worker's requests do not name the document.
    if (![request.headers.cookie, request.headers.referer].some(header => header?.includes(this.#token)))
      return void response.writeHead(403).end('The token is missing.')
    const script = SCRIPTS.get(pathname) ?? (pathname.endsWith('/@vite/client') ? 'vite-client' : undefined)
    if (script)
      return send('text/javascript', readFileSync(join(distDir, 'page', `${script}.js`)), {
        'cache-control': searchParams.has('v') ? 'max-age=86400' : 'no-cache',
      })
    vite.middlewares(request, response, () => response.writeHead(404).end())
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on('error', () => {})
    const { searchParams } = this.#urlOf(request)
    const sessionId = searchParams.get('session') ?? ''
    const accept = this.#expected.get(sessionId)
    const isOurPage = isSameToken(searchParams.get('token'), this.#token) && request.headers.origin === this.origin
    if (!accept || !isOurPage) return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    this.#expected.delete(sessionId)
    this.#sockets.handleUpgrade(request, socket, head, accept)
  }
}
