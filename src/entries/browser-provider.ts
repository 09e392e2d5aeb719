export { defineBrowserCommand, defineBrowserProvider } from '../host/browser/define.js'
