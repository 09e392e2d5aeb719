export { defineBrowserCommand } from '../api/extensions/define-browser.js'
export * from '../executors/browser/providers/preview.js'
export type { CDPSession } from './browser.js'
