import { createRequire } from 'node:module'

/** The name that is fewest edits away from a misspelled one, whatever their case, if it is at most `mostEdits` away. */
export function nearestName(misspelled: string, names: string[], mostEdits: number): string | undefined {
  // Only a mistake needs the library.
  const { distance } = createRequire(import.meta.url)('fastest-levenshtein') as typeof import('fastest-levenshtein')
  const gap = (name: string): number => distance(name.toLowerCase(), misspelled.toLowerCase())
  const nearest = names.reduce((best, name) => (gap(name) < gap(best) ? name : best))
  return gap(nearest) <= mostEdits ? nearest : undefined
}
