import type { ViteDevServer } from 'vite'
import type { TestProject } from '../../api/test-project.js'
import type { Vitest } from '../../api/vitest.js'
import type { ParsedStack, TestError } from '../../model/error.js'
import type { PageSetup } from '../../model/page-protocol.js'
import { colors } from '../../text/colors.js'
import { userFrames } from '../../text/stack.js'
import type { BrowserProvider, BrowserProviderOption, ProjectBrowser } from '../config/browser-types.js'
import { invalidOption } from '../config/values.js'
import { transformStateOf } from '../transform/plugins.js'
import { loadVite, type Vite } from '../transform/vite.js'
import { FileAccess } from './file-access.js'
import { fileCommands } from './file-commands.js'
import { PageServer } from './page-server.js'
import { PageSession } from './page-session.js'
import { chooseProvider } from './providers/choose.js'

function refuseConflicts({ config: { browser, coverage, inspector }, name }: TestProject, provider: string): void {
  if (browser.trace.mode !== 'off' && provider !== 'playwright') throw invalidOption(`Project "${name}" sets "browser.trace", which needs the provider "playwright".`)
  if (inspector.enabled && (provider !== 'playwright' || browser.name !== 'chromium')) throw invalidOption(`Project "${name}" cannot be inspected, which needs Chromium and the provider "playwright".`)
  if (coverage.enabled && coverage.provider === 'v8' && (!['chromium', 'chrome', 'edge'].includes(browser.name) || provider === 'preview')) {
    throw invalidOption(`Project "${name}" cannot take V8 coverage, which needs a Chromium that a provider drives. Set "coverage.provider" to "istanbul".`)
  }
}

/** The server, the provider and the open pages of one project. They last from run to run. */
export class BrowserSide implements ProjectBrowser {
  readonly vite: ViteDevServer
  readonly provider: BrowserProvider
  readonly files: FileAccess
  readonly parent: ProjectBrowser['parent']
  readonly server: PageServer
  readonly #choice: BrowserProviderOption<{ actionTimeout?: number }>
  readonly #sessions: (PageSession | undefined)[] = []
  #closing: Promise<void> | undefined

  private constructor(private readonly project: TestProject, vite: Vite) {
    this.vite = project.vite
    this.#choice = chooseProvider(project.config.browser)
    this.provider = this.#choice.providerFactory(project)
    this.files = new FileAccess(project, vite)
    this.parent = { commands: { ...fileCommands(this.files), ...project.config.browser.commands } }
    this.server = new PageServer(project)
  }

  static async of(project: TestProject): Promise<BrowserSide> {
    if (project.browser instanceof BrowserSide) return project.browser
    const side = new BrowserSide(project, await loadVite(project.config.root))
    await side.server.listen()
    project.browser = side
    await project.vitest.lifecycle.hub.report('onBrowserInit', project)
    return side
  }

  async startRun(run: number): Promise<PageSetup> {
    refuseConflicts(this.project, this.provider.name)
    for (const session of this.#sessions) session?.held.clear()
    await this.server.startRun()
    const { serializedConfig, config: { browser } } = this.project
    const { name, headless, isolate, fileParallelism, ui, viewport, locators, screenshotFailures, detailsPanelPosition = 'right', trackUnhandledErrors = true } = browser
    const { screenshotOptions, strict } = browser.expect?.toMatchScreenshot ?? {}
    const providerOptions = { actionTimeout: this.#choice.options.actionTimeout }
    const { defines } = transformStateOf(this.vite)
    return {
      run,
      config: {
        ...serializedConfig,
        env: { ...defines.env, ...serializedConfig.env, SSR: false },
        pool: 'browser',
        isolate,
        browser: { name, headless, isolate, fileParallelism, ui, viewport, locators, screenshotFailures, detailsPanelPosition, trackUnhandledErrors, providerOptions, trace: browser.trace.mode },
      },
      server: { platform: process.platform, version: process.version, provider: this.provider.name, browser: name },
      defines: defines.given,
      nodeEnv: String(defines.env.NODE_ENV ?? process.env.NODE_ENV ?? 'test'),
      commands: Object.keys(this.parent.commands),
      hasDriver: this.provider.driver !== undefined,
      colors: colors().isColorSupported,
      screenshotDefaults: { screenshotOptions, strict },
    }
  }

  /** The page of a slot, which is opened if the slot has none that works. */
  async session(slot: number, parallel: boolean): Promise<PageSession> {
    const current = this.#sessions[slot]
    if (current?.isOpen) return current
    await current?.close()
    return this.#sessions[slot] = await PageSession.open(this.server, this.provider, { parallel, timeout: this.project.config.browser.connectTimeout ?? 0 })
  }

  parseStacktrace(stack: string): ParsedStack[] {
    return this.parseErrorStacktrace({ message: '', stack })
  }

  // A page maps its stack traces before it sends them.
  parseErrorStacktrace(error: TestError): ParsedStack[] {
    return userFrames(error, this.project.config.onStackTrace)
  }

  close(): Promise<void> {
    return this.#closing ??= Promise.all([this.provider.close(), this.server.close()]).then(() => {})
  }
}

/** Opens a page for each browser project that has none, without running a test. */
export async function openBrowsers(vitest: Vitest): Promise<void> {
  const projects = vitest.projects.filter(project => project.isBrowserEnabled())
  if (projects.length === 0) vitest.logger.log('No project runs in a browser.')
  for (const project of projects) {
    const side = await BrowserSide.of(project)
    await side.server.startRun()
    await side.session(0, false)
    vitest.logger.log(`The browser of "${project.name}" is open at ${side.server.origin}.`)
  }
}
