export { BaseCoverageProvider } from '../api/extensions/coverage-provider.js'
