import { test } from 'vitest'
import { CHROMIUM_NAMES, findOnPath } from '../../src/executors/browser/providers/installed.js'

export const chromiumPath = findOnPath(CHROMIUM_NAMES)

const MISSING = {
  playwright: !chromiumPath && 'Chromium is not on PATH',
  webdriverio: (!chromiumPath || !findOnPath(['chromedriver'])) && 'Chromium or chromedriver is not on PATH',
}

export const PROVIDERS = { playwright: 'chromium', webdriverio: 'chrome' }

/** Skips the test with a note if the provider has no browser, but fails it in CI. */
export function needBrowser({ task, skip }, provider = 'playwright') {
  const missing = MISSING[provider]
  if (!missing) return
  if (process.env.CI) throw new Error(`${missing}. Run: apt-get install chromium chromium-driver`)
  console.warn(`Skipped "${task.name}": ${missing}.`)
  skip(missing)
}

export function browserTest(title, body, provider = 'playwright') {
  test(title, { timeout: 180_000 }, context => {
    needBrowser(context, provider)
    return body()
  })
}

export function onEachProvider(title, body) {
  for (const provider of Object.keys(PROVIDERS)) browserTest(`${title}, on ${provider}`, () => body(provider), provider)
}

/** The text of a config. The options are source text for the place that each names. */
export function browserConfig({ provider = 'playwright', top = '', browser = '', test = '', vite = '' } = {}) {
  return `import { ${provider} } from '@vitest/browser-${provider}'
${top}
export default {
  ${vite}
  test: {
    testTimeout: 40_000,
    ${test}
    browser: { ...{ enabled: true, headless: true, screenshotFailures: false, provider: ${provider}(), instances: [{ browser: '${PROVIDERS[provider]}' }] }, ${browser} },
  },
}`
}

/** The text of a test file, with the browser's API, `show(html)` and `$(selector)`. */
export function pageFile(...template) {
  return `import { cdp, commands, locators, page, server, userEvent, utils } from 'vitest/browser'
const show = html => void (document.body.innerHTML = html), $ = selector => document.querySelector(selector)
${String.raw(...template)}`
}
