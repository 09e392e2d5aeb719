export { defineBrowserCommand } from '../api/extensions/define-browser.js'
export * from '../executors/browser/providers/webdriverio.js'
export type { CDPSession } from './browser.js'
