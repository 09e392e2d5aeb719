import type { Differences } from './differences.js'

/** How Browser Mode behaves. */
export interface BrowserBehaviours {
  /** The port that the server of browser tests tries first, and the value of `defaultBrowserPort`. */
  browserPort: number
  /** The option that says where the server of browser tests listens and what pages may do. With `api`, `browser.api` only gives a warning. */
  browserApiOption: 'browser.api' | 'api'
  /** The default of `browser.locators.exact`. */
  exactLocators: boolean
  /** The default of `browser.locators.errorFormat`: whether a failed lookup prints the HTML alone, or the ARIA tree too. */
  locatorErrorFormat: 'html' | 'all'
  /** Whether `toHaveTextContent` wants the whole text. Otherwise it takes a part or a pattern, as `toMatchTextContent` does. */
  comparesWholeTextContent: boolean
  /** Whether a locator becomes `{ selector, locator }` in JSON and as an argument of a command, instead of its selector. */
  sendsLocatorsAsObjects: boolean
  /** Whether the screenshot of a failure goes to `failure-screenshots` in `attachmentsDir`, instead of to `__screenshots__`. */
  attachesFailureScreenshots: boolean
  /** Whether `browser.screenshotDirectory` also places the references of `toMatchScreenshot`. */
  screenshotDirectoryHoldsReferences: boolean
  /** Whether the instances of one project may have different providers. */
  mixesProviders: boolean
  /** The default of `browser.traceView`. */
  traceViewMode: 'off' | 'failure-only'
  /** The default of `browser.dependencySourcemaps`. */
  mapsDependencies: boolean
}

export const browserDifferences: Differences<BrowserBehaviours> = {
  browserPort: [63315, 23315],
  browserApiOption: ['browser.api', 'api'],
  exactLocators: [false, true],
  locatorErrorFormat: ['html', 'all'],
  comparesWholeTextContent: [false, true],
  sendsLocatorsAsObjects: [false, true],
  attachesFailureScreenshots: [false, true],
  screenshotDirectoryHoldsReferences: [true, false],
  mixesProviders: [true, false],
  traceViewMode: ['off', 'failure-only'],
  mapsDependencies: [false, true],
}
