/** Filters that select among the tests of one file. */
export interface TestSpecificationOptions {
  /** Matches the names of a test's suites and its own, joined by spaces. It replaces the global pattern. */
  testNamePattern?: RegExp
  /** The ids of tests or suites. */
  testIds?: string[]
  /** The full names of tests, whose parts are joined by ` > `. */
  testNames?: string[]
  /** Lines of the file, from 1. Each selects the test or suite that it is in. */
  testLines?: number[]
  /** Expressions over tags. A test must match them all. */
  testTagsFilter?: string[]
}

/** A specification as plain data. */
export type SerializedTestSpecification = [
  project: { name: string | undefined; root: string },
  file: string,
  options: TestSpecificationOptions & { pool: string },
]
