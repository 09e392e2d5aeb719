import { createRequire } from 'node:module'
import { join, resolve } from 'pathe'
import type {
  Browser,
  BrowserContext,
  BrowserContextOptions,
  BrowserType,
  ConnectOptions,
  Frame,
  FrameLocator,
  LaunchOptions,
  Page,
} from 'playwright'
import type { BrowserProvider, ProviderChoice } from '../../../config/browser-types.js'
import type { Project } from '../../../engine/project.js'
import { TuttiError } from '../../../model/error.js'
import { FRAME_SELECTOR } from '../../../model/page-protocol.js'
import { CHROMIUM_NAMES, findOnPath, locatePeer } from './installed.js'
import type { PlaywrightDriver } from './playwright-driver.js'

declare module '../../../config/browser-types.js' {
  interface CommandContext {
    /** With Playwright: the page that holds the test's frame. */
    page: Page
    /** With Playwright: the test's frame. */
    frame: () => Promise<Frame>
    /** With Playwright: locates elements in the test's frame. */
    iframe: FrameLocator
    /** With Playwright: the page's context. */
    context: BrowserContext
  }
}

/** The options of `playwright()`. */
export interface PlaywrightProviderOptions {
  /** How the browser is started. `headless` comes from the `browser` option. */
  launchOptions?: Omit<LaunchOptions, 'tracesDir'>
  /** A Playwright server to use instead of starting a browser. */
  connectOptions?: ConnectOptions & { wsEndpoint: string }
  /** The options of each page's context. */
  contextOptions?: Omit<BrowserContextOptions, 'ignoreHTTPSErrors' | 'serviceWorkers'>
  /** Milliseconds that an action waits for its element. By default it has the rest of the test's time. */
  actionTimeout?: number
  /** Keeps the browser's profile from run to run, in this folder or a default one. Files then share one page. */
  persistentContext?: boolean | string
}

/** Drives Chromium, Firefox or WebKit through Playwright. */
export class PlaywrightBrowserProvider implements BrowserProvider {
  /** Its name. */
  readonly name = 'playwright'
  /** Whether several pages can run files at once. */
  readonly supportsParallelism: boolean
  /** The browser, once it has started. */
  browser: Browser | null = null
  readonly #drivers = new Map<string, PlaywrightDriver>()
  #launching: Promise<Browser> | undefined
  #persistent: Promise<BrowserContext> | undefined

  /** It starts nothing until a page is opened. */
  constructor(
    private readonly project: Project,
    private readonly options: PlaywrightProviderOptions,
  ) {
    this.supportsParallelism = !options.persistentContext
  }

  /** Opens a page in a context of its own. */
  async openPage(sessionId: string, url: string): Promise<void> {
    const { contextOptions, actionTimeout, persistentContext } = this.options
    const { viewport, trace } = this.project.config.browser
    const options = { viewport, ...contextOptions, ignoreHTTPSErrors: true }
    const context = persistentContext
      ? await this.#openProfile(options)
      : await (await this.#openBrowser()).newContext(options)
    if (actionTimeout !== undefined) context.setDefaultTimeout(actionTimeout)
    const [page, { PlaywrightDriver }] = await Promise.all([context.newPage(), import('./playwright-driver.js')])
    const close = async (): Promise<void> => {
      this.#drivers.delete(sessionId)
      await (persistentContext ? page : context).close()
    }
    this.#drivers.set(sessionId, new PlaywrightDriver(page, contextOptions ?? {}, trace, close))
    await page.goto(url, { timeout: 0, waitUntil: 'commit' })
  }

  /** @internal */
  driver(sessionId: string): PlaywrightDriver | undefined {
    return this.#drivers.get(sessionId)
  }

  /** The Playwright page of a session. */
  getPage(sessionId: string): Page {
    const driver = this.#drivers.get(sessionId)
    if (!driver) throw new TuttiError('TUTTI_UNKNOWN_PAGE', `The page of the session "${sessionId}" is not open.`)
    return driver.page
  }

  /** Playwright's objects, for commands. */
  getCommandsContext(sessionId: string): Record<string, unknown> {
    const page = this.getPage(sessionId)
    return {
      page,
      context: page.context(),
      iframe: page.frameLocator(FRAME_SELECTOR),
      frame: async () => page.frame('vitest-iframe'),
    }
  }

  /** Closes the browser, also one that is still starting. */
  async close(): Promise<void> {
    await Promise.all(
      [this.#launching, this.#persistent].map(opening =>
        opening?.then(
          opened => opened.close(),
          () => {},
        ),
      ),
    )
  }

  async #openBrowser(): Promise<Browser> {
    if (this.browser?.isConnected() === false) {
      this.browser = null
      this.#launching = undefined
    }
    this.#launching ??= this.#start((type, options) => this.#launchOrConnect(type, options)).catch(error => {
      // The next run tries again: the user may have installed the browser by then.
      this.#launching = undefined
      throw error
    })
    this.browser = await this.#launching
    return this.browser
  }

  #launchOrConnect(type: BrowserType, options: LaunchOptions): Promise<Browser> {
    if (!this.options.connectOptions?.wsEndpoint) return type.launch(options)
    const { wsEndpoint, headers, ...rest } = this.options.connectOptions
    return type.connect(wsEndpoint, {
      ...rest,
      headers: { 'x-playwright-launch-options': JSON.stringify(options), ...headers },
    })
  }

  #openProfile(options: BrowserContextOptions): Promise<BrowserContext> {
    const { root } = this.project.config
    const given = this.options.persistentContext
    const folder =
      typeof given === 'string' ? resolve(root, given) : join(root, 'node_modules/.cache/vitest-playwright-user-data')
    const forget = (): void => {
      this.#persistent = undefined
    }
    this.#persistent ??= this.#start((type, launchOptions) =>
      type.launchPersistentContext(folder, { ...launchOptions, ...options }),
    ).then(
      context => context.on('close', forget),
      error => {
        forget()
        throw error
      },
    )
    return this.#persistent
  }

  async #start<T>(launch: (type: BrowserType, options: LaunchOptions) => Promise<T>): Promise<T> {
    const { inspector } = this.project.config
    const { name, headless } = this.project.config.browser
    const require = createRequire(await locatePeer('playwright', this.project))
    const type = (require('playwright') as Record<string, BrowserType>)[name]
    const given = this.options.launchOptions ?? {}
    const args = [...(given.args ?? [])]
    if (inspector.enabled && name === 'chromium') args.push(`--remote-debugging-port=${inspector.port ?? 9229}`)
    // Signals are the business of whoever owns the process. The browser ends with its pipe in any case.
    const options = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false, ...given, args, headless }
    try {
      return await launch(type, options)
    } catch (cause) {
      if (given.executablePath || given.channel || !String(cause).includes("Executable doesn't exist")) throw cause
      const executablePath = name === 'chromium' ? findOnPath(CHROMIUM_NAMES) : undefined
      if (executablePath) return launch(type, { ...options, executablePath })
      const alternative =
        name === 'chromium' ? '\nOr put a Chromium on PATH, such as with: apt-get install chromium' : ''
      throw new TuttiError(
        'TUTTI_NO_BROWSER',
        `Project "${this.project.name}" needs the browser "${name}", which is not installed.\n` +
          `Run: npx playwright install ${name}${alternative}`,
      )
    }
  }
}

/** Runs tests in a browser that Playwright drives. */
export function playwright(options: PlaywrightProviderOptions = {}): ProviderChoice<PlaywrightProviderOptions> {
  return {
    name: 'playwright',
    supportedBrowser: ['chromium', 'firefox', 'webkit'],
    options,
    providerFactory: project => new PlaywrightBrowserProvider(project, options),
  }
}
