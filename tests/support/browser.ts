import { test } from 'vitest'
import { CHROMIUM_NAMES, findOnPath } from '../../src/executors/browser/providers/installed.js'

export const chromiumPath = findOnPath(CHROMIUM_NAMES)

/** `firefox` or `webkit`, in place of Chromium. `scripts/test-browser.sh` sets it, and provides the driver. */
export const OTHER_BROWSER = process.env.TUTTI_TEST_BROWSER

// WebKit's driver is started outside, and drives the small browser that comes with it.
const WEBDRIVER_OPTIONS =
  OTHER_BROWSER === 'webkit'
    ? JSON.stringify({
        hostname: '127.0.0.1',
        port: Number(process.env.TUTTI_TEST_DRIVER_PORT),
        capabilities: { browserName: 'MiniBrowser' },
      })
    : ''

const MISSING = {
  playwright: !chromiumPath && 'Chromium is not on PATH',
  webdriverio: (!chromiumPath || !findOnPath(['chromedriver'])) && 'Chromium or chromedriver is not on PATH',
}

export const PROVIDERS = OTHER_BROWSER
  ? { webdriverio: OTHER_BROWSER === 'webkit' ? 'safari' : OTHER_BROWSER }
  : { playwright: 'chromium', webdriverio: 'chrome' }
const [FIRST_PROVIDER] = Object.keys(PROVIDERS)

/** Skips the test with a note if the provider has no browser, but fails it in CI. */
export function needBrowser({ task, skip }, provider = 'playwright') {
  skip(!(provider in PROVIDERS), 'Playwright drives only its own builds of other browsers')
  const missing = !OTHER_BROWSER && MISSING[provider]
  if (!missing) return
  if (process.env.CI) throw new Error(`${missing}. Run: apt-get install chromium chromium-driver`)
  console.warn(`Skipped "${task.name}": ${missing}.`)
  skip(missing)
}

export function browserTest(title, body, provider = FIRST_PROVIDER) {
  test(title, { timeout: 180_000 }, context => {
    needBrowser(context, provider)
    return body()
  })
}

export function onEachProvider(title, body) {
  for (const provider of Object.keys(PROVIDERS)) browserTest(`${title}, on ${provider}`, () => body(provider), provider)
}

/** The text of a config. The options are source text for the place that each names. */
export function browserConfig({ provider = FIRST_PROVIDER, top = '', browser = '', test = '', vite = '' } = {}) {
  return `import { ${provider} } from '@vitest/browser-${provider}'
${top}
export default {
  ${vite}
  test: {
    testTimeout: 40_000,
    ${test}
    browser: { ...{ enabled: true, headless: ${OTHER_BROWSER !== 'webkit'}, screenshotFailures: false, provider: ${provider}(${WEBDRIVER_OPTIONS}), instances: [{ browser: '${PROVIDERS[provider]}' }] }, ${browser} },
  },
}`
}

/** The text of a test file, with the browser's API, `show(html)` and `$(selector)`. */
export function pageFile(...template) {
  return `import { cdp, commands, locators, page, server, userEvent, utils } from 'vitest/browser'
const show = html => void (document.body.innerHTML = html), $ = selector => document.querySelector(selector)
${String.raw(...template)}`
}
