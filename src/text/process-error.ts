import type { TestError } from '../model/error.js'
import { type DiffOptions, printDiffOrStringify, printForDiff } from './diff.js'
import { guarded, serializeErrorWithout, shorten } from './serialize-error.js'

type Fields = Record<string, unknown>

const COMPARISON_KEYS = ['actual', 'expected', 'diffOptions']

function describeComparison(error: Fields, options: DiffOptions | undefined): Partial<TestError> {
  const { actual, expected, showDiff } = error
  const diffOptions = { ...options, ...(error.diffOptions as DiffOptions | undefined) }
  const comparison: Partial<TestError> = {}
  for (const key of ['actual', 'expected'] as const) {
    const value = error[key]
    if (key in error)
      comparison[key] = shorten(typeof value === 'string' ? value : printForDiff(value, diffOptions).text)
  }
  if (showDiff ?? (actual !== undefined && expected !== undefined))
    comparison.diff = guarded(() => printDiffOrStringify(actual, expected, diffOptions), undefined)
  return comparison
}

/** Follows the causes of an error and of its copy together. The copy has no cycle, so this ends. */
function addComparisons(copy: unknown, thrown: unknown, options: DiffOptions | undefined): void {
  if (typeof copy !== 'object' || copy === null || typeof thrown !== 'object' || thrown === null) return
  const error = thrown as Fields
  const comparison = guarded(() => describeComparison(error, options), {})
  const cause = guarded(() => error.cause, undefined)
  Object.assign(copy, comparison)
  addComparisons((copy as Fields).cause, cause, options)
}

/** Like `serializeError`, and a failed comparison gets its diff and its printed values. */
export function processError(thrown: unknown, diffOptions?: DiffOptions): TestError {
  const result: TestError = serializeErrorWithout(thrown, COMPARISON_KEYS)
  addComparisons(result, thrown, diffOptions)
  return result
}
