import { TuttiError } from '../model/error.js'
import type { Comparator, ComparedImage } from '../model/screenshot.js'
import { type Image, Picture } from './image.js'
import { checkPixelmatchOptions, compareWithPixelmatch } from './pixelmatch.js'

export type Verdict = { kind: 'match' } | { kind: 'mismatch'; message: string | null; diff: Picture | undefined }

export type Compare = (reference: Picture, actual: Picture, options: { createDiff: boolean }) => Promise<Verdict>

export interface ComparatorChoice {
  comparatorName?: string | undefined
  comparatorOptions?: Record<string, unknown> | undefined
  comparators?: Record<string, Comparator> | undefined
}

function forComparator({ width, height, data }: Image): ComparedImage {
  return { metadata: { width, height }, data }
}

/**
 * The comparison that the options ask for. A custom comparator sees equal images too, since it may judge more than
 * their difference.
 */
export function createComparison({
  comparatorName: name = 'pixelmatch',
  comparatorOptions = {},
  comparators = {},
}: ComparatorChoice): Compare {
  const custom = Object.hasOwn(comparators, name) ? comparators[name] : undefined
  if (!custom && name !== 'pixelmatch') {
    throw new TuttiError(
      'TUTTI_UNKNOWN_COMPARATOR',
      `Unrecognized comparator ${name}. Use one of: ${['pixelmatch', ...Object.keys(comparators)].join(', ')}.`,
    )
  }
  if (!custom) checkPixelmatchOptions(comparatorOptions)
  return async (reference, actual, { createDiff }) => {
    if (!custom && reference.equals(actual)) return { kind: 'match' }
    const result = await (custom ?? compareWithPixelmatch)(
      forComparator(reference.image),
      forComparator(actual.image),
      { ...comparatorOptions, createDiff },
    )
    if (typeof result?.pass !== 'boolean')
      throw new TuttiError('TUTTI_INVALID_COMPARATOR', `The comparator ${name} must return { pass, diff, message }.`)
    if (result.pass) return { kind: 'match' }
    const size = [actual.image, reference.image].find(image => image.data.length === result.diff?.length)
    if (result.diff && !size)
      throw new TuttiError(
        'TUTTI_INVALID_COMPARATOR',
        `The diff of the comparator ${name} must have four bytes for each pixel of the capture.`,
      )
    return { kind: 'mismatch', message: result.message, diff: size && new Picture({ ...size, data: result.diff! }) }
  }
}
