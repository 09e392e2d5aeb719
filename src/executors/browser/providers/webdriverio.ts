import type { Browser, remote } from 'webdriverio'
import type { BrowserProvider, ProviderChoice } from '../../../config/browser-types.js'
import type { Project } from '../../../engine/project.js'
import { TuttiError } from '../../../model/error.js'
import { startTimer } from '../../../model/real-time.js'
import { Reaper } from '../../pool/reaper.js'
import { locatePeer } from './installed.js'
import { capabilitiesFor, installAdvice } from './webdriver-capabilities.js'
import type { WebDriverDriver } from './webdriver-driver.js'

declare module '../../../config/browser-types.js' {
  interface CommandContext {
    /** With WebdriverIO: the session, switched to the test's frame. */
    browser: Browser
  }
}

/** The options of WebdriverIO's `remote`. */
export type WebdriverProviderOptions = Partial<Parameters<typeof remote>[0]>

/** Milliseconds that a session gets to end, before its processes are killed. */
const CLOSING_TIME = 3000

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL')
  } catch {
    // It has ended by itself.
  }
}

/** Drives Chrome, Edge, Firefox or Safari through WebdriverIO. */
export class WebdriverBrowserProvider implements BrowserProvider {
  /** Its name. */
  readonly name = 'webdriverio'
  /** A session has one active page. */
  readonly supportsParallelism = false
  /** The session, once it has started. */
  browser: Browser | null = null
  #opening: Promise<WebDriverDriver> | undefined
  #driver: WebDriverDriver | undefined

  /** It starts nothing until a page is opened. */
  constructor(
    private readonly project: Project,
    private readonly options: WebdriverProviderOptions,
  ) {}

  get #isRemote(): boolean {
    const { hostname, port, user } = this.options as Record<string, unknown>
    return Boolean(hostname || port || user)
  }

  /** Starts a session, and opens the page in it. */
  async openPage(_sessionId: string, url: string): Promise<void> {
    await this.close()
    this.#opening = this.#open()
    this.#driver = await this.#opening
    this.browser = this.#driver.browser
    await this.browser.navigateTo(url)
  }

  /** @internal */
  driver(): WebDriverDriver | undefined {
    return this.#driver
  }

  /** The session, for commands. */
  getCommandsContext(): Record<string, unknown> {
    return { browser: this.browser }
  }

  /** Ends the session, also one that is still starting. */
  async close(): Promise<void> {
    await this.#opening?.then(
      driver => driver.close(),
      () => {},
    )
  }

  async #open(): Promise<WebDriverDriver> {
    const capabilities = capabilitiesFor(this.project.config.browser, this.options.capabilities, this.#isRemote)
    const library = (await import(await locatePeer('webdriverio', this.project))) as { remote: typeof remote }
    const { WebDriverDriver } = await import('./webdriver-driver.js')
    const browser = await library
      .remote({ logLevel: 'silent', ...this.options, capabilities })
      .catch((cause: Error) => {
        const advice = this.#isRemote ? '' : `\n${installAdvice(this.project.config.browser.name)}`
        throw new TuttiError(
          'TUTTI_NO_BROWSER',
          `Project "${this.project.name}" could not start its browser: ${cause.message}${advice}`,
        )
      })
    const reported = browser.capabilities as Record<string, unknown>
    const pids = this.#isRemote
      ? []
      : ['goog:processID', 'moz:processID', 'wdio:driverPID']
          .map(key => reported[key])
          .filter(pid => typeof pid === 'number')
    const reaper = new Reaper()
    for (const pid of pids) reaper.watch(pid)
    let closing: Promise<void> | undefined
    const close = async (): Promise<void> => {
      const hasEnded = await new Promise<boolean>(resolve => {
        const stop = startTimer(() => resolve(false), CLOSING_TIME)
        void browser
          .deleteSession()
          .then(
            () => resolve(true),
            () => resolve(false),
          )
          .finally(stop)
      })
      if (!hasEnded) pids.forEach(kill)
      await reaper.close()
    }
    return new WebDriverDriver(browser, () => (closing ??= close()))
  }
}

/** Runs tests in a browser that WebdriverIO drives. */
export function webdriverio(options: WebdriverProviderOptions = {}): ProviderChoice<WebdriverProviderOptions> {
  return {
    name: 'webdriverio',
    supportedBrowser: ['chrome', 'edge', 'firefox', 'safari'],
    options,
    providerFactory: project => new WebdriverBrowserProvider(project, options),
  }
}
