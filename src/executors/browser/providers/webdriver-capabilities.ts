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

interface Programs {
  browser: string[]
  driver: string
  /** The capability with the driver's options. */
  driverKey: string
  /** The options that keep the driver on loopback. WebdriverIO's defaults open it to the network. */
  loopback: object
  /** How to get both programs. */
  install: string
}

const PROGRAMS: Record<string, Programs | undefined> = {
  chrome: {
    browser: CHROMIUM_NAMES,
    driver: 'chromedriver',
    driverKey: 'wdio:chromedriverOptions',
    loopback: { allowedIps: [] },
    install: 'apt-get install chromium chromium-driver',
  },
  firefox: {
    browser: ['firefox', 'firefox-esr'],
    driver: 'geckodriver',
    driverKey: 'wdio:geckodriverOptions',
    loopback: { host: '127.0.0.1' },
    install: 'conda install -c conda-forge firefox geckodriver',
  },
}

/** WebdriverIO brings a script of this name, which downloads the driver. A package manager puts it first on PATH. */
function isDownloader(path: string): boolean {
  return /node_modules[\\/]\.bin[\\/]geckodriver/.test(path)
}

/** Uses a browser and its driver from PATH when both are there, so that WebdriverIO downloads nothing. */
function withLocalPrograms(given: Capabilities, name: string): Capabilities {
  const [programs, key] = [PROGRAMS[name], VENDORS[name]?.key]
  if (!programs || !key) return given
  const driverOptions = { ...programs.loopback, ...given[programs.driverKey] }
  const capabilities = { ...given, [programs.driverKey]: driverOptions }
  const onPath = given.browserVersion ? undefined : findOnPath([programs.driver], path => !isDownloader(path))
  const driver = driverOptions.binary ?? onPath
  const binary = given[key]?.binary ?? findOnPath(programs.browser)
  if (!driver || !binary) return capabilities
  return { ...given, [key]: { ...given[key], binary }, [programs.driverKey]: { ...driverOptions, binary: driver } }
}

/** What to do when the browser of this name does not start on this machine. */
export function installAdvice(name: string): string {
  const command = PROGRAMS[name]?.install
  return `Install the browser and its driver${command ? `, such as with: ${command}` : '.'}`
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
