import type { Project } from '../../engine/project.js'
import type { PageSetup } from '../../model/page-protocol.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { transformStateOf } from '../../modules/plugins.js'
import { colors } from '../../text/colors.js'
import type { DrivingProvider } from './driver.js'

interface BrowserFacts extends Pick<PageSetup, 'run' | 'commands'> {
  config: SerializedConfig
  provider: DrivingProvider
  actionTimeout: number | undefined
}

/** What the pages of a project are told in one run. */
export function describeSetup(
  project: Project,
  { run, config, provider, actionTimeout, commands }: BrowserFacts,
): PageSetup {
  const { browser } = project.config
  const { detailsPanelPosition = 'right', trackUnhandledErrors = true } = browser
  const { screenshotOptions, strict } = browser.expect?.toMatchScreenshot ?? {}
  const { defines } = transformStateOf(project.vite)
  return {
    run,
    config: {
      ...config,
      env: { ...defines.env, ...config.env, SSR: false },
      pool: 'browser',
      isolate: browser.isolate,
      browser: {
        name: browser.name,
        headless: browser.headless,
        isolate: browser.isolate,
        fileParallelism: browser.fileParallelism,
        ui: browser.ui,
        viewport: browser.viewport,
        locators: browser.locators,
        screenshotFailures: browser.screenshotFailures,
        detailsPanelPosition,
        trackUnhandledErrors,
        providerOptions: { actionTimeout },
        trace: browser.trace.mode,
        traceView: browser.traceView,
        dependencySourcemaps: browser.dependencySourcemaps,
      },
    },
    server: { platform: process.platform, version: process.version, provider: provider.name, browser: browser.name },
    defines: defines.given,
    nodeEnv: String(defines.env.NODE_ENV ?? process.env.NODE_ENV ?? 'test'),
    commands,
    hasDriver: provider.driver !== undefined,
    colors: colors().isColorSupported,
    theme: project.globalConfig.uiOptions.theme,
    screenshotDefaults: { screenshotOptions, strict },
  }
}
