export { defineBrowserCommand, defineBrowserProvider } from '../executors/browser/define.js'
