import { createBirpc } from 'birpc'
import type { FileMeasurements } from '../model/events.js'
import {
  OWN_PATH,
  type PageCalls,
  type PageHostCalls,
  type PageJob,
  type PageModule,
  type PageSetup,
  type Size,
} from '../model/page-protocol.js'
import { pageWire } from '../model/page-wire.js'
import { type FrameLink, TESTER, type Tester } from './frame-link.js'
import { ResultsPanel } from './results-panel.js'

const NAVIGATED =
  "The test's page navigated away or was reloaded, which ends the test file.\n" +
  'Call preventDefault() on the event of a form or a link, or put the navigation in an iframe.'

/** The outer page: it holds the connection and the delivered modules, and gives each test file a frame. */
class Orchestrator {
  readonly #host: PageHostCalls
  readonly #modules = new Map<string, PageModule>()
  #frame: HTMLIFrameElement | undefined
  #tester: Tester | undefined
  /** The tester of the running file, for calls that may arrive while its frame loads. */
  #ready: Promise<Tester> | undefined
  #panel: ResultsPanel | undefined
  #room: Size | undefined
  #run: number | undefined

  constructor(socket: WebSocket) {
    const calls: PageCalls = {
      ping() {},
      runFile: job => this.#runFile(job),
      cancel: reason => void this.#ready?.then(tester => tester.cancel(reason)),
      dispose: async () => this.#tester?.dispose(),
      shoot: async () => this.#tester?.shoot(),
      mark: async (name, options) => this.#tester?.mark(name, options),
      cdpEvent: (event, payload) => this.#tester?.cdpEvent(event, payload),
    }
    this.#host = createBirpc<PageHostCalls, PageCalls>(calls, {
      ...pageWire,
      eventNames: ['emit'],
      post: text => socket.send(text),
      on: receive => socket.addEventListener('message', ({ data }) => receive(data)),
    }) as unknown as PageHostCalls
  }

  async #runFile({ modules, ...job }: PageJob): Promise<FileMeasurements> {
    const { browser } = job.setup.config
    const isNewRun = this.#run !== job.setup.run
    if (isNewRun) this.#startRun(job.setup)
    this.#accept(modules)
    if (browser.isolate || isNewRun) this.#ready = this.#openFrame(browser.headless)
    const [tester] = await Promise.all([this.#ready!, this.#resize(browser.viewport)])
    const frame = this.#frame!
    frame.contentWindow!.focus()
    return new Promise((resolve, reject) => {
      frame.contentWindow!.addEventListener('pagehide', () => reject(new Error(NAVIGATED)))
      tester.runFile(job, this.#link(frame)).then(resolve, reject)
    })
  }

  #startRun({ run, theme, config: { browser } }: PageSetup): void {
    this.#run = run
    this.#modules.clear()
    if (browser.ui) (this.#panel ??= new ResultsPanel(browser.detailsPanelPosition, theme)).clear()
  }

  #accept(modules: PageModule[]): void {
    for (const module of modules) this.#modules.set(module.id, module)
  }

  /** The last frame stays until the next file needs one, so that it can be looked at. */
  async #openFrame(headless: boolean): Promise<Tester> {
    this.#frame?.remove()
    const frame = document.createElement('iframe')
    this.#frame = frame
    // Every frame has the same URL, which lets the browser reuse the code that it compiled for the last one.
    Object.assign(frame, {
      name: 'vitest-iframe',
      src: `/?token=${new URLSearchParams(location.search).get('token')}`,
      allow: 'clipboard-read; clipboard-write; fullscreen',
    })
    frame.dataset.vitest = 'true'
    // The mouse lies where the last file left it, and must not hover over anything until this one uses it.
    frame.style.cssText = `position: fixed; top: 0; left: 0; border: 0; pointer-events: ${headless ? 'none' : 'auto'}`
    await new Promise(resolve => document.body.appendChild(frame).addEventListener('load', resolve, { once: true }))
    this.#tester = Reflect.get(frame.contentWindow!, TESTER) as Tester | undefined
    if (!this.#tester)
      throw new Error(
        "The test's frame did not load Tutti's script. " +
          'Check the page that "browser.testerHtmlPath" names, and any service worker.',
      )
    return this.#tester
  }

  /** The page grows with the frame, which is never scaled. */
  async #resize(size: Size): Promise<void> {
    Object.assign(this.#frame!.style, { width: `${size.width}px`, height: `${size.height}px` })
    const room = this.#panel?.placeBeside(size) ?? size
    if (room.width !== this.#room?.width || room.height !== this.#room.height) {
      this.#room = room
      await this.#host.resize(room)
    }
    // Lays the frame out now, so that its window has the new size.
    this.#frame!.getBoundingClientRect()
  }

  #link(frame: HTMLIFrameElement): FrameLink {
    const emit: PageHostCalls['emit'] = (events, attempt) => {
      if (frame !== this.#frame) return
      this.#host.emit(events, attempt)
      for (const event of events) this.#panel?.show(event)
    }
    return {
      host: new Proxy(this.#host, { get: (host, name) => (name === 'emit' ? emit : Reflect.get(host, name)) }),
      modules: this.#modules,
      fetch: async id => this.#accept(await this.#host.fetch(id)),
      admitPointer: () => void (frame.style.pointerEvents = 'auto'),
      resizeFrame: size => this.#resize(size),
    }
  }
}

export function startOrchestrator(): Orchestrator {
  return new Orchestrator(new WebSocket(`ws://${location.host}${OWN_PATH}${location.search}`))
}
