import type { BrowserProvider, ProviderChoice } from '../../../config/browser-types.js'
import { invalidOption } from '../../../config/values.js'
import type { Project } from '../../../engine/project.js'

/** Opens the page in the user's own browser, where events are simulated. */
export class PreviewBrowserProvider implements BrowserProvider {
  /** Its name. */
  readonly name = 'preview'
  /** It has one tab. */
  readonly supportsParallelism = false

  /** It starts nothing until a page is opened. */
  constructor(private readonly project: Project) {
    if (!project.config.browser.headless) return
    throw invalidOption(
      'The provider "preview" has no headless mode. ' +
        'Use "playwright" or "webdriverio", or turn the option "browser.headless" off.',
    )
  }

  /** Opens the system's browser, or the one that the variable BROWSER names. */
  async openPage(_sessionId: string, url: string): Promise<void> {
    const { vite, output } = this.project
    output.log(`The tests run at ${url}`)
    // Vite opens its own address, and has none while it listens nowhere.
    const { resolvedUrls } = vite
    vite.resolvedUrls = { local: [url], network: [] }
    vite.openBrowser()
    vite.resolvedUrls = resolvedUrls
  }

  /** It adds nothing. */
  getCommandsContext(): Record<string, unknown> {
    return {}
  }

  /** The tab is the user's, and stays open. */
  close(): void {}
}

/** Runs tests in the user's own browser, without any driver. */
export function preview(): ProviderChoice {
  return { name: 'preview', options: {}, providerFactory: project => new PreviewBrowserProvider(project) }
}
