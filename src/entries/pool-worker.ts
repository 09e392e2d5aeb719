export { connect as default } from '../worker/connect.js'
