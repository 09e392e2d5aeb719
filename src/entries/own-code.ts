export { runOwnCode, saveOwnCode } from '../model/node/own-code.js'
