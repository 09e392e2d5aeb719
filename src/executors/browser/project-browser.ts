import type { ViteDevServer } from 'vite'
import type {
  BrowserProvider,
  BrowserProviderCloseOptions,
  OpenBrowser,
  ProviderChoice,
} from '../../config/browser-types.js'
import { loadVite, type Vite } from '../../config/vite.js'
import type { Project, Projects } from '../../engine/project.js'
import type { ParsedStack, TestError } from '../../model/error.js'
import type { PageSetup } from '../../model/page-protocol.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { userFrames } from '../../text/stack.js'
import { FileAccess } from './file-access.js'
import { fileCommands } from './file-commands.js'
import { PageServer } from './page-server.js'
import { PageSession } from './page-session.js'
import { describeSetup } from './page-setup.js'
import { chooseProvider, refuseConflicts } from './providers/choose.js'

/** Hears that a project's browser is ready. */
export type OnBrowserOpen = (project: Project) => unknown

/** The server, the provider and the open pages of one project. They last from run to run. */
export class BrowserSide implements OpenBrowser {
  readonly vite: ViteDevServer
  readonly files: FileAccess
  readonly parent: OpenBrowser['parent']
  readonly server: PageServer
  readonly #choice: ProviderChoice<{ actionTimeout?: number }>
  readonly #sessions: (PageSession | undefined)[] = []
  #provider: BrowserProvider | undefined
  #closing: Promise<void> | undefined

  private constructor(
    private readonly project: Project,
    vite: Vite,
  ) {
    this.vite = project.vite
    this.#choice = chooseProvider(project.config.browser)
    this.#choice.prewarm?.({ config: project.config, vitest: Reflect.get(project, 'vitest') })
    this.openProvider()
    this.files = new FileAccess(project, vite)
    this.parent = { commands: { ...fileCommands(this.files), ...project.config.browser.commands } }
    this.server = new PageServer(project)
  }

  static async of(project: Project, onOpen: OnBrowserOpen): Promise<BrowserSide> {
    if (project.browser instanceof BrowserSide) return project.browser
    const side = new BrowserSide(project, await loadVite(project.config.root))
    if (project.config.browser.hasUnusedApi)
      project.output.warn('The option "browser.api" was deprecated in Vitest 5, and has no effect. Move it to "api".')
    await side.server.listen()
    project.browser = side
    await onOpen(project)
    return side
  }

  get provider(): BrowserProvider {
    return this.#provider!
  }

  openProvider(): BrowserProvider {
    return (this.#provider ??= this.#choice.providerFactory(this.project))
  }

  async initBrowserProvider(): Promise<void> {
    this.openProvider()
  }

  async closeBrowserProvider(options: BrowserProviderCloseOptions = {}): Promise<void> {
    const provider = this.#provider
    this.#provider = undefined
    await Promise.all(this.#sessions.splice(0).map(session => session?.close()))
    await provider?.close(options)
  }

  async startRun(run: number, config: SerializedConfig): Promise<PageSetup> {
    refuseConflicts(this.project, config, this.openProvider().name)
    for (const session of this.#sessions) session?.held.clear()
    await this.server.startRun()
    return describeSetup(this.project, {
      run,
      config,
      provider: this.openProvider(),
      actionTimeout: this.#choice.options.actionTimeout,
      commands: Object.keys(this.parent.commands),
    })
  }

  /** The page of a slot, which is opened if the slot has none that works. */
  async session(slot: number, parallel: boolean): Promise<PageSession> {
    const current = this.#sessions[slot]
    if (current?.isOpen) return current
    await current?.close()
    const opened = await PageSession.open(this.server, this.openProvider(), {
      parallel,
      timeout: this.project.config.browser.connectTimeout ?? 0,
    })
    this.#sessions[slot] = opened
    return opened
  }

  parseStacktrace(stack: string): ParsedStack[] {
    return this.parseErrorStacktrace({ message: '', stack })
  }

  // A page maps its stack traces before it sends them.
  parseErrorStacktrace(error: TestError): ParsedStack[] {
    return userFrames(error, this.project.config.onStackTrace)
  }

  close(): Promise<void> {
    return (this.#closing ??= Promise.all([this.#provider?.close(), this.server.close()]).then(() => {}))
  }
}

/** Opens a page for each browser project that has none, without running a test. */
export async function openBrowsers({ root, projects: all }: Projects, onOpen: OnBrowserOpen): Promise<void> {
  const projects = all.filter(project => project.config.browser.enabled)
  if (projects.length === 0) root.output.log('No project runs in a browser.')
  for (const project of projects) {
    const side = await BrowserSide.of(project, onOpen)
    await side.server.startRun()
    await side.session(0, false)
    root.output.log(`The browser of "${project.name}" is open at ${side.server.origin}.`)
  }
}
