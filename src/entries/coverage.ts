export { BaseCoverageProvider } from '../host/coverage/base-provider.js'
