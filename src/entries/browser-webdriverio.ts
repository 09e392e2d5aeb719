export { defineBrowserCommand } from '../host/browser/define.js'
export * from '../host/browser/providers/webdriverio.js'
export type { CDPSession } from './browser.js'
