export { defineBrowserCommand } from '../host/browser/define.js'
export * from '../host/browser/providers/playwright.js'
export type { CDPSession } from './browser.js'
