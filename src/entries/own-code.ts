export { runOwnCode, saveOwnCode } from '../system/own-code.js'
