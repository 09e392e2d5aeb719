import fc from 'fast-check'
import { expect, test } from 'vitest'
import { destructuredNames } from '../../src/runner/fixtures/parameters.js'
import { plainCopy } from '../../src/runner/plain-copy.js'
import { limitConcurrency } from '../../src/runner/run/limiter.js'
import { shuffled } from '../../src/runner/run/order.js'

const seed = 7

test.for([
  ['() => {}', []],
  ['async ({ a, b: renamed, c: { d }, e = f(1, 2), }) => {}', ['a', 'b', 'c', 'e']],
  ['function named({ /* x, */ a, // y, \n "b-c": b, g = "},"  }) {}', ['a', 'b-c', 'g']],
  ['({ async method({ größe, $ }) {} }).method', ['größe', '$']],
  ['(_0) => __async(this, [_0], function* ({ a }) {})', ['a']],
  ['(...all) => {}', []],
])('%s wants %j', ([source, names]) => {
  expect(destructuredNames(new Function(`return ${source}`)(), 0)).toEqual(names)
})

test.for(['context => 1', 'async (context) => 1', '({ a, ...rest }) => 1'])('%s does not tell its fixtures', source => {
  expect(() => destructuredNames(new Function(`return ${source}`)(), 0)).toThrow(/destructuring|Rest parameters/)
})

test('a copy of clonable data is equal to it', () => {
  fc.assert(
    fc.property(
      fc.anything({ withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true }),
      value => {
        expect(structuredClone(plainCopy(value))).toEqual(value)
      },
    ),
    { seed },
  )
})

test('what cannot be cloned, or is too large, becomes text and costs nothing else', () => {
  const meta = {
    run() {},
    symbol: Symbol('s'),
    get trap() {
      throw new Error('no')
    },
    huge: 'x'.repeat(2 ** 26),
    kept: 1,
  }
  const copy = structuredClone(plainCopy(Object.assign(meta, { self: meta })))
  expect(copy).toMatchObject({
    run: '[Function run]',
    symbol: 'Symbol(s)',
    trap: '[Unreadable: no]',
    huge: expect.stringContaining('64 MB'),
    kept: 1,
  })
  expect(copy.self).toBe(copy)
})

test('a shuffle is a permutation that its seed decides', () => {
  const items = Array.from({ length: 30 }, (_, index) => index)
  fc.assert(
    fc.property(fc.maxSafeNat(), key => {
      expect(shuffled(items, key).toSorted((a, b) => a - b)).toEqual(items)
      expect(shuffled(items, key)).toEqual(shuffled(items, key))
      expect(shuffled(items, key)).not.toEqual(shuffled(items, key + 1))
    }),
    { seed },
  )
})

test('a limiter fills its places, never more, and frees those of failed calls', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 5 }), fc.array(fc.nat(4)), async (places, lengths) => {
      const limit = limitConcurrency(places)
      let [running, peak] = [0, 0]
      await Promise.allSettled(
        lengths.map(length =>
          limit(async () => {
            peak = Math.max(peak, ++running)
            for (let step = 0; step <= length; step++) await Promise.resolve()
            running--
            if (length === 2) throw new Error('failed')
          }),
        ),
      )
      expect([peak, running]).toEqual([Math.min(places, lengths.length), 0])
    }),
    { seed },
  )
})
