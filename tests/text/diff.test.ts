import { stripVTControlCharacters } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diff as colouredDiff, printDiffOrStringify } from '../../src/text/diff.js'
import { displayValue, format } from '../../src/text/format.js'
import { stringify } from '../../src/text/print.js'

const diff = (...args) => stripVTControlCharacters(colouredDiff(...args))
const bare = { omitAnnotationLines: true }
const count = length => Array.from({ length }, (_, index) => index)

test('both texts can be read back from their full diff', () => {
  const text = fc.array(fc.constantFrom('a', 'b', 'c', 'd'), { minLength: 1 }).map(lines => lines.join('\n'))
  fc.assert(
    fc.property(text, text, (a, b) => {
      fc.pre(a !== b)
      const side = dropped =>
        diff(a, b, { ...bare, expand: true })
          .split('\n')
          .filter(line => line[0] !== dropped)
          .map(line => line.slice(2))
          .join('\n')
      expect([side('+'), side('-')]).toEqual([a, b])
    }),
    { seed: 7, numRuns: 300 },
  )
})

test('distant changes get hunks with their line numbers', () => {
  expect(diff(count(9).join('\n'), count(9).with(0, 'x').with(8, 'y').join('\n'), { ...bare, contextLines: 1 })).toBe(
    '@@ -1,2 +1,2 @@\n- 0\n+ x\n  1\n@@ -8,2 +8,2 @@\n  7\n- 8\n+ y',
  )
})

test('options rename the sides, count the changes and cut the input', () => {
  expect(
    diff('a\nb\nc', 'x\nb\nz', {
      aAnnotation: 'Want',
      aIndicator: '<',
      includeChangeCounts: true,
      truncateThreshold: 2,
      truncateAnnotation: 'more',
    }),
  ).toBe('< Want      < 1\n+ Received  + 1\n\n< a\n+ x\n  b\nmore')
})

test('a matcher that is satisfied is no difference, and the expected value is left as it was', () => {
  const expected = Object.freeze({ id: expect.any(Number), size: 2 })
  expect(stripVTControlCharacters(printDiffOrStringify({ id: 1, size: 3 }, expected, bare))).toBe(
    '  {\n    "id": 1,\n-   "size": 2,\n+   "size": 3,\n  }',
  )
})

test('long, wide and endlessly shared values are cut short, and the text says so', () => {
  const shared = leaf => count(60).reduce(inner => ({ left: inner, right: inner }), leaf)
  const unrelated = diff(count(60_000), count(60_000).map(String))
  expect([unrelated.split('\n').length < 2010, unrelated.endsWith('... Diff result is truncated')]).toEqual([
    true,
    true,
  ])
  expect(diff(count(400_000), count(400_000).with(-1, 0))).toBe(
    'Compared values are too large to show where they differ.',
  )
  expect(diff(shared(1), shared(2))).toBe('Compared values are too large to show where they differ.')
  expect(stringify(shared(1), Infinity).length).toBeLessThan(10_000)
  expect(displayValue(shared(1))).toBe('{ Object (left, right) }')
})

test('a value whose getter throws is still printed', () => {
  expect(
    stringify({
      get broken() {
        throw new Error('no')
      },
    }),
  ).toBe('[Cannot be printed: no]')
})

test('format fills placeholders, and appends what is left', () => {
  expect(
    format('%s|%d|%i|%j|%o|%%|%s', -0, 2n, '3.9', { a: 1 }, ['x'], new URL('http://a.test'), 'rest', { b: 1 }),
  ).toBe('-0|2n|3|{"a":1}|[ \'x\' ]|%|http://a.test/ rest { b: 1 }')
})
