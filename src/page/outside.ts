import { TuttiError } from '../model/error.js'
import type {
  BrowserCommands,
  BrowserLocators,
  BrowserPage,
  BrowserServer,
  BrowserUtils,
  CDPSession,
} from './types/page.js'
import type { UserEvent } from './types/user-event.js'

// In a page, the name `vitest/browser` leads to `browser-module.ts`. These exports carry its types, and refuse any use
// elsewhere.
function browserOnly<T>(name: string): T {
  const refuse = (): never => {
    throw new TuttiError(
      'TUTTI_BROWSER_ONLY',
      `"${name}" from vitest/browser works only in Browser Mode. ` +
        'Turn on the option "browser.enabled", or exclude this file from the project.',
    )
  }
  return new Proxy(refuse, { get: (_, key) => (typeof key === 'symbol' || key === 'then' ? undefined : refuse()) }) as T
}

/** The document that the test runs in. */
export const page: BrowserPage = browserOnly('page')
/** The mouse and the keyboard. */
export const userEvent: UserEvent = browserOnly('userEvent')
/** Functions that run in the host. */
export const commands: BrowserCommands = browserOnly('commands')
/** What a test can know about the host. */
export const server: BrowserServer = browserOnly('server')
/** Adds ways to find elements. */
export const locators: BrowserLocators = browserOnly('locators')
/** Parts for libraries that render components. */
export const utils: BrowserUtils = browserOnly('utils')
/** The page's connection over the Chrome DevTools Protocol. */
export const cdp: () => CDPSession = browserOnly('cdp')
