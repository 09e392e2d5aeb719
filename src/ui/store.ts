import { PageResults } from '../model/page-results.js'
import type { PageCommand, PageReport, PageUpdate } from '../model/results-page.js'

const RETRY_MS = 1000

/** `refused` means that a server answers, but not to this page's token. */
export type Connection = 'static' | 'connecting' | 'open' | 'lost' | 'refused'

/** The address of one of the server's routes or files. A static page needs no token. */
export function addressOf(path: string): string {
  const url = new URL(path, location.href)
  const token = new URLSearchParams(location.search).get('token')
  if (token && url.protocol !== 'data:') url.searchParams.set('token', token)
  return url.href
}

/** The results, and the connection that keeps them current. */
export class Store {
  results = new PageResults()
  title = ''
  allows: PageReport['allows']
  connection: Connection = 'static'
  /** Why the latest command was not carried out. */
  problem: string | undefined
  /** Rises whenever anything here changes. */
  version = 0
  onChange: (() => void) | undefined

  /** Whether the server would take a command to run tests now. */
  get canRun(): boolean {
    return this.connection === 'open' && Boolean(this.allows?.exec) && !this.results.isBusy
  }

  load(report: PageReport): void {
    this.results = new PageResults()
    this.results.apply(report)
    this.title = report.title
    this.allows = report.allows
  }

  /** Each connection begins with the whole report, so a page that was away catches up. */
  connect(): void {
    if (this.connection === 'static') this.connection = 'connecting'
    const source = new EventSource(addressOf('events'))
    source.addEventListener('report', ({ data }) => {
      this.load(JSON.parse(data as string) as PageReport)
      this.#change({ connection: 'open' })
    })
    source.addEventListener('update', ({ data }) => {
      this.results.apply(JSON.parse(data as string) as PageUpdate)
      this.#change({})
    })
    source.addEventListener('error', () => {
      // The browser tries again by itself, unless it got an answer.
      const isRefused = source.readyState === EventSource.CLOSED
      if (isRefused) setTimeout(() => this.connect(), RETRY_MS)
      this.#change({ connection: isRefused ? 'refused' : 'lost' })
    })
  }

  async send(command: PageCommand): Promise<void> {
    try {
      // Under the page's own referrer policy, a browser may give the request's origin as "null".
      const response = await fetch(addressOf('commands'), {
        method: 'POST',
        body: JSON.stringify(command),
        referrerPolicy: 'same-origin',
      })
      this.#change({ problem: response.ok ? undefined : await response.text() })
    } catch {
      this.#change({ problem: 'The server cannot be reached.' })
    }
  }

  #change(fields: Partial<Pick<Store, 'connection' | 'problem'>>): void {
    Object.assign(this, fields)
    this.version++
    this.onChange?.()
  }
}
