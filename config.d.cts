export * from './dist/types/entries/config.js'
