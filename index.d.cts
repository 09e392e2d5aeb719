export * from './dist/types/entries/index.js'
