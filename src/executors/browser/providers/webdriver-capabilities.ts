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

/** The programs of a browser, and the capability that names its driver. */
const PROGRAMS: Record<string, { browser: string[]; driver: string; driverKey: string } | undefined> = {
  chrome: { browser: CHROMIUM_NAMES, driver: 'chromedriver', driverKey: 'wdio:chromedriverOptions' },
  firefox: { browser: ['firefox', 'firefox-esr'], driver: 'geckodriver', driverKey: 'wdio:geckodriverOptions' },
}

/** Uses a browser and its driver from PATH when both are there, so that WebdriverIO downloads nothing. */
function withLocalPrograms(capabilities: Capabilities, name: string): Capabilities {
  const [programs, key] = [PROGRAMS[name], VENDORS[name]?.key]
  if (!programs || !key) return capabilities
  const { [key]: options, [programs.driverKey]: driverOptions, browserVersion } = capabilities
  const driver = driverOptions?.binary ?? (browserVersion ? undefined : findOnPath([programs.driver]))
  const binary = options?.binary ?? findOnPath(programs.browser)
  if (!driver || !binary) return capabilities
  return { ...capabilities, [key]: { ...options, binary }, [programs.driverKey]: { ...driverOptions, binary: driver } }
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
    capabilities = withArgs(capabilities, 'goog:chromeOptions', args)
  }
  if (!isRemote) capabilities = withLocalPrograms(capabilities, name)
  return { 'browserName': name, 'wdio:enforceWebDriverClassic': true, ...capabilities }
}
