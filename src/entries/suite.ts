export * from '../harness/public-suite.js'
