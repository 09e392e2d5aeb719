import type { TestExecutionMethod } from '../model/events.js'
import type { TestSpecificationOptions } from '../model/specification.js'
import type { Specification } from './project.js'
import type { RunTerms } from './terms.js'

/**
 * What a run is asked to do. It is made when the run is asked for, and nothing that the caller does later changes it.
 */
export interface RunRequest {
  readonly method: TestExecutionMethod
  /** Gives the files. It is called in the run's turn, so that a search finds what the disk holds by then. */
  readonly select: () => Promise<readonly Specification[]>
  /** The filters that a specification had when it was asked for. */
  readonly filtersOf: (specification: Specification) => TestSpecificationOptions
  readonly terms: RunTerms
  /** Whether it stands for the whole suite, so that its coverage does. */
  readonly allTestsRun: boolean
  /** Whether finding no file is a failure. */
  readonly needsFiles: boolean
}

/** The files of a request: a list, or a way to find them. */
export type Selection = readonly Specification[] | RunRequest['select']

export function filtersNow(specification: TestSpecificationOptions): TestSpecificationOptions {
  const { testLines, testIds, testNames, testNamePattern, testTagsFilter } = specification
  return {
    testLines: testLines?.slice(),
    testIds: testIds?.slice(),
    testNames: testNames?.slice(),
    testNamePattern,
    testTagsFilter: testTagsFilter?.slice(),
  }
}

/** Copies a list of files with their filters. */
export function freezeSelection(selection: Selection): Pick<RunRequest, 'select' | 'filtersOf'> {
  if (typeof selection === 'function') return { select: selection, filtersOf: filtersNow }
  const specifications = [...selection]
  const filters = new Map(specifications.map(one => [one, filtersNow(one)]))
  return { select: async () => specifications, filtersOf: one => filters.get(one) ?? filtersNow(one) }
}
