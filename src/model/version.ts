declare const __TUTTI_VERSION__: string

/** The package's version, which follows the level of Vitest's API. The build fills it in. */
export const version: string = __TUTTI_VERSION__
