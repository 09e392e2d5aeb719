import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { equals } from '../../src/expect/equality/comparison.js'
import {
  isEqual,
  isStrictlyEqual,
  iterableEquality,
  matchesShape,
  subsetEquality,
} from '../../src/expect/equality/testers.js'

const seeded = { seed: 11, numRuns: 1000 }
const rich = fc.anything({
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withSparseArray: true,
})
/** Few keys and leaves, so that two of them are often equal or nearly so. */
const small = fc.anything({
  key: fc.constantFrom('a', 'b'),
  values: [fc.constantFrom(0, -0, Number.NaN, null, undefined, 'a')],
  maxKeys: 2,
  maxDepth: 2,
})

test('a value equals its clone in every mode', () => {
  fc.assert(
    fc.property(rich, value =>
      [isEqual, isStrictlyEqual, matchesShape].every(same => same(value, structuredClone(value))),
    ),
    seeded,
  )
})

test("strict equality agrees with Node's", () => {
  fc.assert(
    fc.property(small, small, (a, b) => isStrictlyEqual(a, b) === isDeepStrictEqual(a, b)),
    { ...seeded, numRuns: 5000 },
  )
})

test('equality is symmetric, and follows from strict equality', () => {
  fc.assert(
    fc.property(small, small, (a, b) => isEqual(a, b) === isEqual(b, a) && (!isStrictlyEqual(a, b) || isEqual(a, b))),
    { ...seeded, numRuns: 5000 },
  )
})

test('an extra property changes equality, but not whether a shape matches', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom('a', 'b', 'c'), rich), shape => {
      const larger = { ...structuredClone(shape), extra: 1 }
      return matchesShape(larger, shape) && !matchesShape(shape, larger) && !isEqual(larger, shape)
    }),
    seeded,
  )
})

test('the order of a set or a map does not count', () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue()), items => {
      const entries = items.map((item, index) => [{ index }, item])
      return (
        isEqual(new Set(items), new Set(structuredClone(items).reverse())) &&
        isEqual(new Map(entries), new Map(structuredClone(entries).reverse()))
      )
    }),
    seeded,
  )
})

test('cycles must close at the same place, but a shape may follow one', () => {
  const loop = name => {
    const node = { name }
    node.next = node
    node.all = new Set([node])
    return node
  }
  expect([isEqual(loop('a'), loop('a')), isEqual(loop('a'), loop('b'))]).toEqual([true, false])
  expect([matchesShape(loop('a'), { next: { next: { name: 'a' } } }), matchesShape(loop('a'), loop('a'))]).toEqual([
    true,
    true,
  ])
})

test('a failed trial inside a set is not remembered as a match', () => {
  const [one, two] = [{ inner: { n: 1 } }, { inner: { n: 2 } }]
  expect(isEqual([new Set([one, { inner: { n: 2 } }]), one], [new Set([two, { inner: { n: 1 } }]), two])).toBe(false)
})

test('depth and sharing cost no more than the number of objects', () => {
  const build = (levels, wrap, leaf) => Array.from({ length: levels }).reduce(wrap, leaf)
  const [chain, shared] = [
    leaf => build(100_000, next => ({ next }), leaf),
    leaf => build(200, inner => [inner, inner], leaf),
  ]
  expect([
    isEqual(chain(1), chain(1)),
    isEqual(chain(1), chain(2)),
    isEqual(shared(1), shared(1)),
    isEqual(shared(1), shared(2)),
  ]).toEqual([true, false, true, false])
})

test('endless values are refused', () => {
  const endless = () => ({
    get next() {
      return endless()
    },
  })
  function* forever() {
    for (;;) yield 1
  }
  expect(() => isEqual(endless(), endless())).toThrow('too large to compare')
  expect(() => isEqual(forever(), forever())).toThrow('too large to compare')
})

test('the built-in testers work on their own, as custom matchers use them', () => {
  expect([
    iterableEquality(new Set([[1]]), new Set([[1]])),
    iterableEquality(new Set([1]), new Set([2])),
    iterableEquality({}, {}),
  ]).toEqual([true, false, undefined])
  expect([
    subsetEquality({ a: { b: 1, c: 2 } }, { a: { b: 1 } }),
    subsetEquality({ a: 1 }, { a: 2 }),
    subsetEquality([], []),
  ]).toEqual([true, false, undefined])
  expect([equals({ a: undefined }, {}), equals({ a: undefined }, {}, [], true)]).toEqual([true, false])
})
