export { defineBrowserCommand, defineBrowserProvider } from '../api/extensions/define-browser.js'
