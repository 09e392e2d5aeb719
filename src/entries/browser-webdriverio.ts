export { defineBrowserCommand } from '../executors/browser/define.js'
export * from '../executors/browser/providers/webdriverio.js'
export type { CDPSession } from './browser.js'
