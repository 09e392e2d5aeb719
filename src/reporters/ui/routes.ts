import { readFileSync, realpathSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { lookup } from 'mrmime'
import { basename, join, normalize } from 'pathe'
import type { Vitest } from '../../api/vitest.js'
import type { PageReport, PageUpdate } from '../../model/results-page.js'
import { isSameToken } from '../../system/token.js'
import type { StoredFile } from './attachments.js'
import { parseCommand, startCommand } from './commands.js'
import { printDocument } from './document.js'
import type { Feed } from './feed.js'
import { Refusal } from './refusal.js'

const LARGEST_COMMAND = 4 * 2 ** 20
/** A page that falls this many bytes behind is dropped. It connects again, and catches up. */
const LARGEST_BACKLOG = 256 * 2 ** 20
const RETRY_MS = 500
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/
const SHARED_HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'x-frame-options': 'DENY',
}

/** The path of the page, with a slash at each end. */
export function basePath({ config: { uiBase } }: Vitest): string {
  return new URL(`http://host/${uiBase}/`.replace(/(?<!:)\/+/g, '/')).pathname
}

async function readBody(request: IncomingMessage): Promise<string> {
  let body = ''
  for await (const text of request.setEncoding('utf8')) {
    body += text as string
    if (body.length > LARGEST_COMMAND) throw new Refusal(413, 'The command is too long.')
  }
  return body
}

/** Answers the requests of the page, and of any other client that has the token. */
export class Routes {
  constructor(
    private readonly vitest: Vitest,
    private readonly feed: Feed,
    private readonly isLoopback: boolean,
  ) {}

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeaders(new Map(Object.entries(SHARED_HEADERS)))
    try {
      await this.#route(this.#admit(request), request, response)
    } catch (error) {
      if (response.headersSent) return void response.destroy()
      response
        .writeHead(error instanceof Refusal ? error.status : 500, { 'content-type': 'text/plain; charset=utf-8' })
        .end((error as Error).message)
    }
  }

  /** Gives the request's path below the base. */
  #admit({ url = '', headers: { host = '', origin } }: IncomingMessage): string {
    // Another site can point its own name at this machine, and is then its own origin.
    if (this.isLoopback && !LOOPBACK.test(host))
      throw new Refusal(403, 'This server answers only to the names of this machine.')
    if (origin !== undefined && origin !== `http://${host}`)
      throw new Refusal(403, 'This server answers only to its own page.')
    const { pathname, searchParams } = new URL(`http://host${url}`)
    const base = basePath(this.vitest)
    const path = pathname.startsWith(base) ? pathname.slice(base.length) : undefined
    // The pages of the coverage report link to each other, and would lose a query.
    const token = path?.startsWith('coverage/') ? path.split('/')[1] : searchParams.get('token')
    if (!isSameToken(token, this.vitest.config.api.token))
      throw new Refusal(403, 'The token is missing or wrong. Open the address that Tutti printed.')
    if (path === undefined) throw new Refusal(404, `Everything is served under ${base}.`)
    return path
  }

  async #route(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { vitest, feed } = this
    const [head, ...rest] = path.split('/')
    switch (`${request.method} ${head}`) {
      case 'GET ':
        if (!vitest.config.ui) throw new Refusal(404, 'The results page is off. Add --ui.')
        return void response
          .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
          .end(printDocument(vitest.config.uiOptions.theme))
      case 'GET events':
        return this.#stream(response)
      case 'GET files':
        return this.#sendFile(response, feed.attachments.files.get(rest.join('/')), 'sandbox')
      case 'GET coverage':
        return this.#sendFile(response, this.#coverageFile(rest.slice(1).join('/')), 'sandbox allow-scripts')
      case 'POST commands':
        startCommand(vitest, feed, parseCommand(await readBody(request))).catch(error => vitest.printFailure(error))
        return void response.writeHead(202).end()
      default:
        throw new Refusal(404, 'There is no such route.')
    }
  }

  #stream(response: ServerResponse): void {
    const { feed } = this
    const { root, api } = this.vitest.config
    const send = (event: string, data: PageUpdate): void => {
      if (response.writableLength > LARGEST_BACKLOG) response.destroy()
      else response.write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`)
    }
    const report: PageReport = {
      ...feed.results.asUpdate(),
      title: basename(root),
      allows: { exec: Boolean(api.allowExec), write: Boolean(api.allowWrite) },
    }
    const listener = (update: PageUpdate): void => send('update', update)
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`retry: ${RETRY_MS}\n\n`)
    send('report', report)
    feed.listeners.add(listener)
    response.on('close', () => feed.listeners.delete(listener))
  }

  #coverageFile(path: string): StoredFile | undefined {
    const { htmlDir } = this.vitest.config.coverage
    if (!htmlDir || !(this.vitest.config.coverage.enabled || this.feed.results.coverage)) return undefined
    const read = (): Buffer => {
      const [folder, file] = [htmlDir, join(htmlDir, decodeURIComponent(path))].map(one => normalize(realpathSync(one)))
      if (!file.startsWith(`${folder}/`)) throw new Error(`${file} is outside the report.`)
      return readFileSync(file)
    }
    return { contentType: lookup(path) ?? 'application/octet-stream', read }
  }

  /** The sandbox keeps a file that is a page itself from acting as ours. */
  #sendFile(response: ServerResponse, file: StoredFile | undefined, sandbox: string): void {
    let content: Buffer | undefined
    try {
      content = file?.read()
    } catch {
      // Why it cannot be read is not for a client to learn.
    }
    if (!file || !content) throw new Refusal(404, 'The run has no such file.')
    response
      .writeHead(200, {
        'content-type': file.contentType,
        'content-security-policy': `${sandbox}; default-src 'self' data: 'unsafe-inline'`,
      })
      .end(content)
  }
}
