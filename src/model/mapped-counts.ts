import { decode } from '@jridgewell/sourcemap-codec'

/** Pairs of an offset in a text, and the change of a count there. */
type Changes = number[]

/** A place in generated code, and the place in its source. */
export interface OffsetPair {
  generated: number
  original: number
}

/** The places that a source map connects, for the source with this index. Both lists hold the offset of each line. */
export function offsetPairs(mappings: string, source: number, generated: number[], original: number[]): OffsetPair[] {
  return decode(mappings).flatMap((segments, line) =>
    segments.flatMap(segment =>
      segment.length !== 1 && segment[1] === source && line < generated.length && segment[2] < original.length
        ? { generated: generated[line] + segment[0], original: original[segment[2]] + segment[3] }
        : [],
    ),
  )
}

/** Carries counts across a source map. Each mapped place takes its partner's count, which holds until the next one. */
export function carryCounts(changes: Changes, pairs: OffsetPair[], from: keyof OffsetPair): Changes {
  const to = from === 'generated' ? 'original' : 'generated'
  const steps = Array.from({ length: changes.length / 2 }, (_, at) => changes.slice(at * 2, at * 2 + 2))
  steps.sort(([a], [b]) => a - b)
  const counts = new Map<number, number>()
  let [next, count] = [0, 0]
  for (const pair of pairs.toSorted((a, b) => a[from] - b[from])) {
    while (next < steps.length && steps[next][0] <= pair[from]) count += steps[next++][1]
    // Where several places lead to one, the lowest count is the one that cannot overstate.
    counts.set(pair[to], Math.min(count, counts.get(pair[to]) ?? count))
  }
  const sorted = [...counts].sort(([a], [b]) => a - b)
  return sorted.flatMap(([offset, own], at) => [offset, own - (sorted[at - 1]?.[1] ?? 0)])
}
