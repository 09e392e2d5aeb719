export { defineBrowserCommand } from '../api/extensions/define-browser.js'
export * from '../executors/browser/providers/playwright.js'
export type { CDPSession } from './browser.js'
