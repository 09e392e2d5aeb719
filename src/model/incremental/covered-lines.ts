/**
 * Which lines ran while which tasks of a test file did. A task is named by what its id has after the file's, so the
 * file itself by `''`. A path starts from the project's root.
 */
export type CoveredLines = [tasks: string[], path: string, lines: number[]][]
