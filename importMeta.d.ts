interface ImportMeta {
  url: string
  /** The test API, in a source file that is being run for its own tests. */
  readonly vitest?: typeof import('./dist/types/entries/index.js')
}
