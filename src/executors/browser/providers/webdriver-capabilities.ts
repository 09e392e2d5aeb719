import type { BrowserSettings } from '../../../config/browser-types.js'
import { invalidOption } from '../../../config/values.js'
import { CHROMIUM_NAMES, findOnPath } from './installed.js'

type Capabilities = Record<string, { args?: string[]; binary?: string } | undefined>

const VENDORS: Record<string, { key: string; headless: string[] } | undefined> = {
  chrome: { key: 'goog:chromeOptions', headless: ['--headless=new', '--disable-gpu', '--hide-scrollbars'] },
  edge: { key: 'ms:edgeOptions', headless: ['--headless=new', '--hide-scrollbars'] },
  firefox: { key: 'moz:firefoxOptions', headless: ['-headless'] },
}

function withArgs(capabilities: Capabilities, key: string, args: string[]): Capabilities {
  return { ...capabilities, [key]: { ...capabilities[key], args: [...(capabilities[key]?.args ?? []), ...args] } }
}

/** Uses Chromium and its driver from PATH when both are there, so that WebdriverIO downloads nothing. */
function withLocalChromium(capabilities: Capabilities): Capabilities {
  const { 'goog:chromeOptions': options, 'wdio:chromedriverOptions': driverOptions, browserVersion } = capabilities
  const driver = driverOptions?.binary ?? (browserVersion ? undefined : findOnPath(['chromedriver']))
  const binary = options?.binary ?? findOnPath(CHROMIUM_NAMES)
  if (!driver || !binary) return capabilities
  return {
    ...capabilities,
    'goog:chromeOptions': { ...options, binary },
    'wdio:chromedriverOptions': { ...driverOptions, binary: driver },
  }
}

/** The user's capabilities, with what the `browser` option and this machine add to them. */
export function capabilitiesFor(
  { name, headless }: BrowserSettings,
  given: object | undefined,
  isRemote: boolean,
): object {
  let capabilities = { ...given } as Capabilities
  if (headless) {
    const vendor = VENDORS[name]
    if (!vendor)
      throw invalidOption(`The browser "${name}" has no headless mode. Turn the option "browser.headless" off.`)
    capabilities = withArgs(capabilities, vendor.key, vendor.headless)
  }
  if (name === 'chrome' && !isRemote) {
    // Chromium refuses to run as root inside its sandbox.
    const args = process.getuid?.() === 0 ? ['--no-sandbox'] : []
    capabilities = withLocalChromium(withArgs(capabilities, 'goog:chromeOptions', args))
  }
  return { 'browserName': name, 'wdio:enforceWebDriverClassic': true, ...capabilities }
}
