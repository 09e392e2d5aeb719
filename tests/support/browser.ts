import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { test } from 'vitest'

const onPath = names => names.some(name => process.env.PATH.split(delimiter).some(folder => existsSync(join(folder, name))))

const hasChromium = onPath(['chromium', 'chromium-browser', 'google-chrome'])
const MISSING = {
  playwright: !hasChromium && 'Chromium is not on PATH',
  webdriverio: (!hasChromium || !onPath(['chromedriver'])) && 'Chromium or chromedriver is not on PATH',
}

export const PROVIDERS = { playwright: 'chromium', webdriverio: 'chrome' }

/** A test that needs a browser. Without one it is skipped with a note, but fails in CI. */
export function browserTest(title, body, provider = 'playwright') {
  test(title, { timeout: 180_000 }, ({ skip }) => {
    if (MISSING[provider] && process.env.CI) throw new Error(`${MISSING[provider]}. Run: apt-get install chromium chromium-driver`)
    if (MISSING[provider]) console.warn(`Skipped "${title}": ${MISSING[provider]}.`)
    skip(Boolean(MISSING[provider]), MISSING[provider] || '')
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
