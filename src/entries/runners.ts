export * from '../harness/public-runners.js'
