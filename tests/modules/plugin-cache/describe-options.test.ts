import fc from 'fast-check'
import { expect, test } from 'vitest'
import { describeOptions } from '../../../src/modules/plugin-cache/describe-options.js'

test('different data is described differently', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), (one, other) => {
      fc.pre(JSON.stringify(one) !== JSON.stringify(other))
      expect(describeOptions(one)).not.toBe(describeOptions(other))
    }),
    { seed: 1 },
  )
  const lookalikes = [[], {}, '1', 1, 1n, null, 'null', undefined, /a/, /a/i, '/a/', [undefined], { a: undefined }]
  expect(new Set(lookalikes.map(value => describeOptions(value))).size).toBe(lookalikes.length)
})

const option = text => new Function(`return { ${text} }`)()

test.for([
  `a: tag => tag.startsWith('x-')`,
  `a({ name }) { const parts = name.split('/'); return Array.isArray(parts) ? undefined : { name } }`,
  `a: async function again(n) { return n && again(n - 1) }`,
])('a function that uses nothing around it counts by its text: %s', text => {
  expect(describeOptions(option(text))).toContain(JSON.stringify(String(option(text).a)))
})

test.for([
  ['a: tag => tags.includes(tag)', 'uses tags'],
  ['a: (tag = first) => tag', 'uses first'],
  ['a: () => ({ short })', 'uses short'],
  ['a: () => { { let n } return n++ }', 'uses n'],
  ['a: () => process.env.A', 'uses process'],
  ['a: () => Math.random()', 'uses Math'],
  ['a() { return this.b }', 'uses "this"'],
  [`a: () => import('node:fs')`, 'uses "import"'],
  ['a: String.bind()', 'uses code that cannot be read'],
  ['a: { b: new Map() }', 'options.a.b is not plain data'],
])('%s cannot be described', ([text, reason]) => {
  expect(() => describeOptions(option(text))).toThrow(reason)
})
