import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createTagsFilter, validateTags } from '../../src/model/tag-expression.js'

const NAMES = ['db', 'db/sql', 'ui', 'a.b', 'android']
const declared = NAMES.map(name => ({ name }))
const seed = 41

// Each node knows its text with the fewest brackets, how tightly it binds, and its own verdict.
const wrap = (node, level) => (node.level < level ? `(${node.text})` : node.text)
const { expression } = fc.letrec(tie => ({
  expression: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(...NAMES).map(name => ({ text: name, level: 3, holds: tags => tags.includes(name) })),
    fc
      .tuple(fc.constantFrom('!', 'not ', 'NOT '), tie('expression'))
      .map(([word, a]) => ({ text: word + wrap(a, 3), level: 3, holds: tags => !a.holds(tags) })),
    fc.tuple(tie('expression'), fc.constantFrom('&&', ' and '), tie('expression')).map(([a, word, b]) => ({
      text: wrap(a, 2) + word + wrap(b, 2),
      level: 2,
      holds: tags => a.holds(tags) && b.holds(tags),
    })),
    fc.tuple(tie('expression'), fc.constantFrom('||', ' Or '), tie('expression')).map(([a, word, b]) => ({
      text: a.text + word + b.text,
      level: 1,
      holds: tags => a.holds(tags) || b.holds(tags),
    })),
  ),
}))

test('an expression means what its tree means', () => {
  fc.assert(
    fc.property(expression, fc.subarray(NAMES), (node, tags) => {
      expect(createTagsFilter([node.text], declared)(tags)).toBe(node.holds(tags))
    }),
    { seed, numRuns: 500 },
  )
})

test('any text either compiles or is refused with a code', () => {
  const pieces = fc.constantFrom(
    ...NAMES,
    '(',
    ')',
    '!',
    '&',
    '|',
    '&&',
    '||',
    ' ',
    'and',
    'not',
    '*',
    '[',
    '\\',
    'é',
    '😀',
  )
  fc.assert(
    fc.property(fc.array(pieces), parts => {
      let outcome
      try {
        outcome = typeof createTagsFilter([parts.join('')], declared)(['db'])
      } catch (error) {
        outcome = error.code
      }
      expect(['boolean', 'TUTTI_INVALID_TAGS_FILTER', 'TUTTI_UNKNOWN_TAG']).toContain(outcome)
    }),
    { seed, numRuns: 2000 },
  )
})

test('only the star is a wildcard, and several expressions must all hold', () => {
  expect([['db/sql'], ['db']].map(createTagsFilter(['db/*'], declared))).toEqual([true, false])
  expect(createTagsFilter(['a.b'], declared)(['axb'])).toBe(false)
  expect([['db'], ['db', 'ui']].map(createTagsFilter(['db', '!ui'], declared))).toEqual([true, false])
})

test.each([
  ['', 'the end'],
  ['db ui', '"ui"'],
  ['(db', 'expected ")"'],
  ['db & ui', '"&"'],
])('%j is refused', (text, reason) => {
  expect(() => createTagsFilter([text], declared)).toThrow(reason)
})

test('an undeclared tag is refused unless strictTags is off', () => {
  expect(() => validateTags({ tags: declared, strictTags: true }, ['db', 'dbb'])).toThrow(/"dbb".*\n- db\n/)
  expect(() => validateTags({ tags: [], strictTags: false }, ['dbb'])).not.toThrow()
})
