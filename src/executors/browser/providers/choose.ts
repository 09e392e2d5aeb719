import type { BrowserSettings, ProviderChoice } from '../../../config/browser-types.js'
import { invalidOption } from '../../../config/values.js'
import type { Project } from '../../../engine/project.js'
import type { SerializedConfig } from '../../../model/serialized-config.js'
import { playwright } from './playwright.js'
import { preview } from './preview.js'
import { webdriverio } from './webdriverio.js'

/** The earlier spelling: a provider's name, with its options beside it. */
function byName(
  name: string,
  {
    launch,
    context: { actionTimeout, ...contextOptions } = {},
    connect,
    ...rest
  }: BrowserSettings['providerOptions'] & {},
): ProviderChoice {
  if (name === 'playwright')
    return playwright({
      launchOptions: launch,
      contextOptions,
      actionTimeout,
      connectOptions: connect && { wsEndpoint: connect.wsEndpoint, ...connect.options },
      ...rest,
    })
  if (name === 'webdriverio') return webdriverio(rest)
  if (name === 'preview') return preview()
  throw invalidOption(
    `The option "browser.provider" is "${name}", ` +
      'but must be playwright(), webdriverio(), preview() or the name of one.',
  )
}

const OWN_PROVIDERS: Record<string, ((options: never) => ProviderChoice) | undefined> = {
  playwright,
  webdriverio,
  preview,
}

/**
 * Vitest's own packages can be loaded by path, as Angular's builder does. Their providers need Vitest's browser server,
 * which they bring along as `serverFactory`, so Tutti's of the same name takes their options.
 */
function inOwnTerms(provider: ProviderChoice): ProviderChoice {
  const own = 'serverFactory' in provider && Object.hasOwn(OWN_PROVIDERS, provider.name) && OWN_PROVIDERS[provider.name]
  return own ? own(provider.options as never) : provider
}

export function chooseProvider({ provider = 'preview', providerOptions = {}, name }: BrowserSettings): ProviderChoice {
  if (typeof provider !== 'string' && Object.keys(providerOptions).length > 0) {
    throw invalidOption(
      `The provider is given as ${provider.name}(), so its options belong in that call. ` +
        `Move these there: ${Object.keys(providerOptions).join(', ')}.`,
    )
  }
  const chosen = typeof provider === 'string' ? byName(provider, providerOptions) : inOwnTerms(provider)
  if (typeof chosen.providerFactory !== 'function')
    throw invalidOption('The option "browser.provider" must be the result of a call such as playwright().')
  if (!chosen.supportedBrowser || chosen.supportedBrowser.includes(name)) return chosen
  throw invalidOption(
    `The provider "${chosen.name}" cannot drive the browser "${name}". ` +
      `It supports: ${chosen.supportedBrowser.join(', ')}.`,
  )
}

/** Refuses the options that this provider cannot honour in this browser. */
export function refuseConflicts(
  { config: { browser }, name }: Project,
  { coverage, inspector }: SerializedConfig,
  provider: string,
): void {
  const isPlaywright = provider === 'playwright'
  if (browser.trace.mode !== 'off' && !isPlaywright)
    throw invalidOption(`Project "${name}" sets "browser.trace", which needs the provider "playwright".`)
  const canInspect = isPlaywright && browser.name === 'chromium'
  if (inspector.enabled && !canInspect)
    throw invalidOption(`Project "${name}" cannot be inspected, which needs Chromium and the provider "playwright".`)
  const hasDevTools = provider !== 'preview' && ['chromium', 'chrome', 'edge'].includes(browser.name)
  if (coverage.enabled && coverage.provider === 'v8' && !hasDevTools) {
    throw invalidOption(
      `Project "${name}" cannot take V8 coverage, which needs a Chromium that a provider drives. ` +
        'Set "coverage.provider" to "istanbul".',
    )
  }
}
