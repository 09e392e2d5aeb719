export { defineBrowserCommand } from '../host/browser/define.js'
export * from '../host/browser/providers/preview.js'
export type { CDPSession } from './browser.js'
