import type { TestProject } from '../../api/test-project.js'
import type { PageSetup } from '../../model/page-protocol.js'
import { colors } from '../../text/colors.js'
import type { BrowserProvider } from '../../config/browser-types.js'
import { transformStateOf } from '../../modules/plugins.js'

interface BrowserFacts extends Pick<PageSetup, 'run' | 'commands'> {
  provider: BrowserProvider
  actionTimeout: number | undefined
}

/** What the pages of a project are told in one run. */
export function describeSetup(
  project: TestProject,
  { run, provider, actionTimeout, commands }: BrowserFacts,
): PageSetup {
  const {
    serializedConfig,
    config: { browser },
  } = project
  const {
    name,
    headless,
    isolate,
    fileParallelism,
    ui,
    viewport,
    locators,
    screenshotFailures,
    detailsPanelPosition = 'right',
    trackUnhandledErrors = true,
  } = browser
  const { screenshotOptions, strict } = browser.expect?.toMatchScreenshot ?? {}
  const { defines } = transformStateOf(project.vite)
  return {
    run,
    config: {
      ...serializedConfig,
      env: { ...defines.env, ...serializedConfig.env, SSR: false },
      pool: 'browser',
      isolate,
      browser: {
        name,
        headless,
        isolate,
        fileParallelism,
        ui,
        viewport,
        locators,
        screenshotFailures,
        detailsPanelPosition,
        trackUnhandledErrors,
        providerOptions: { actionTimeout },
        trace: browser.trace.mode,
      },
    },
    server: { platform: process.platform, version: process.version, provider: provider.name, browser: name },
    defines: defines.given,
    nodeEnv: String(defines.env.NODE_ENV ?? process.env.NODE_ENV ?? 'test'),
    commands,
    hasDriver: provider.driver !== undefined,
    colors: colors().isColorSupported,
    screenshotDefaults: { screenshotOptions, strict },
  }
}
