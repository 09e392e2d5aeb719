import { isCI } from 'std-env'
import type { Dialect } from '../model/dialect/dialect.js'
import type { BrowserOptions } from './browser-types.js'
import { resolveApiServerConfig } from './resolve-features.js'
import type { Settings } from './resolved-types.js'
import type { GivenOptions } from './types.js'
import type { ApiConfig } from './ui-types.js'
import { invalidOption } from './values.js'

/** What a project's browser options are resolved against. */
interface Surroundings {
  dialect: Dialect
  /** The project's own `api`. */
  ownApi: GivenOptions['api']
  /** The server of the results page. */
  results: ApiConfig
}

function resolveTraceView(given: BrowserOptions['traceView'], dialect: Dialect): Settings['browser']['traceView'] {
  const spelt = typeof given === 'string' ? { mode: given } : typeof given === 'boolean' ? { enabled: given } : given
  const { enabled, ariaSnapshot = true, inlineImages = false, recordCanvas = false, ...rest } = { ...spelt }
  const mode = rest.mode ?? (enabled === undefined ? dialect.traceViewMode : enabled ? 'on' : 'off')
  return { enabled: mode !== 'off', mode, recordCanvas, inlineImages, ariaSnapshot }
}

function resolveServer(browser: BrowserOptions, { dialect, ownApi, results }: Surroundings): ApiConfig {
  const resolve = (api: GivenOptions['api']): ApiConfig =>
    resolveApiServerConfig({ api: api || true }, dialect.browserPort)
  if (dialect.browserApiOption === 'browser.api') return resolve(browser.api)
  const { host, allowExec, allowWrite } = results
  const server = resolve(ownApi ?? { host, allowExec, allowWrite })
  // Vitest has one server for both. Here the results page keeps the port, and the tests take the next.
  return !results.middlewareMode && results.port === server.port ? { ...server, strictPort: false } : server
}

function refuseMixedProviders({ provider, instances = [] }: BrowserOptions): void {
  const providers = instances.map(instance => instance.provider ?? provider ?? 'preview')
  const names = [...new Set(providers.map(one => (typeof one === 'string' ? one : one.name)))]
  if (names.length < 2) return
  throw invalidOption(
    `All browser instances within a project must use the same provider, but found: ${names.join(', ')}. ` +
      'Give each provider a project of its own.',
  )
}

export function resolveBrowser(test: GivenOptions, surroundings: Surroundings): Settings['browser'] {
  const { browser = {}, isolate, fileParallelism } = test
  const { dialect } = surroundings
  if (browser.enabled && !dialect.mixesProviders) refuseMixedProviders(browser)
  const headless = browser.headless ?? isCI
  const ui = browser.ui ?? !headless
  return {
    ...browser,
    headless,
    ui,
    name: browser.name ?? '',
    isolate: browser.isolate ?? isolate !== false,
    fileParallelism: browser.fileParallelism ?? fileParallelism,
    screenshotFailures: browser.screenshotFailures ?? !ui,
    api: resolveServer(browser, surroundings),
    ...(browser.api && dialect.browserApiOption === 'api' && { hasUnusedApi: true }),
    trace: typeof browser.trace === 'string' ? { mode: browser.trace } : browser.trace,
    traceView: resolveTraceView(browser.traceView, dialect),
  } as Settings['browser']
}
