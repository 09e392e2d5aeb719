import fc from 'fast-check'
import { expect, test } from 'vitest'
import { HitCounts } from '../../src/coverage/hit-counts.js'
import { changesOf } from '../../src/model/coverage.js'

const LENGTH = 24

/** Ranges that nest as V8's do, outermost first. */
const nested = fc.array(fc.tuple(fc.nat(LENGTH), fc.nat(LENGTH), fc.nat(5))).map(triples =>
  triples
    .map(([a, b, count]) => ({ startOffset: Math.min(a, b), endOffset: Math.max(a, b), count }))
    .sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset)
    .filter((range, index, all) =>
      all.slice(0, index).every(other => range.endOffset <= other.endOffset || range.startOffset >= other.endOffset),
    ),
)

function countsOf(ranges) {
  const counts = Array.from({ length: LENGTH }, () => 0)
  for (const { startOffset, endOffset, count } of ranges) counts.fill(count, startOffset, endOffset)
  return counts
}

test('at every place, the total is the sum of the innermost count of each file', () => {
  fc.assert(
    fc.property(fc.array(nested), takes => {
      const hits = new HitCounts()
      for (const ranges of takes) hits.add(changesOf([{ ranges }]))
      const expected = takes
        .map(countsOf)
        .reduce((sum, counts) => sum.map((count, at) => count + counts[at]), countsOf([]))
      expect(countsOf(hits.inInput('0,0,1,0,1', LENGTH))).toEqual(expected)
    }),
    { seed: 5 },
  )
})

test('text that the compiler moved keeps its own count', () => {
  const hits = new HitCounts()
  hits.add([0, 7, 4, -5, 24, -2])
  // The last four characters of the input come first in the output.
  expect(hits.inInput('0,20,1,20,1,4,0,1,0,1,24,24,1,24,0', LENGTH)).toEqual([
    { startOffset: 0, endOffset: 20, count: 2 },
    { startOffset: 20, endOffset: 24, count: 7 },
  ])
})
