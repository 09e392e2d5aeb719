export { BaseCoverageProvider } from '../coverage/base-provider.js'
