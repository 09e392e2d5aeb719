import fc from 'fast-check'
import { expect, test } from 'vitest'
import { BaseSequencer, RandomSequencer } from '../../src/api/extensions/sequencers.js'

const specify = (names, root = '/p') =>
  names.map(name => ({ moduleId: `${root}/${name}.test.js`, project: { name: '', globalConfig: { root } } }))
const namesOf = files => files.map(({ moduleId }) => /(\w+)\.test/.exec(moduleId)[1])
const shardOf = async (names, index, count, root = '/p') =>
  namesOf(await new BaseSequencer({ config: { root, shard: { index, count } } }).shard(specify(names, root)))

test('shards part the files evenly, whatever the order of the input and the place of the checkout', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat().map(String)), fc.integer({ min: 1, max: 6 }), async (names, count) => {
      const shards = await Promise.all(
        Array.from({ length: count }, (_, index) =>
          shardOf(index % 2 ? names : names.toReversed(), index + 1, count, `/machine${index}`),
        ),
      )
      expect(shards.flat().sort()).toEqual(names.toSorted())
      expect(shards[0].length - shards.at(-1).length).toBeOneOf([0, 1])
    }),
    { seed: 3 },
  )
})

test('a shard holds the files that Vitest gives it', async () => {
  expect(await shardOf([...'abcdefg'], 1, 3)).toEqual(['f', 'e', 'd'])
})

test('failed files start first, then new ones by size, then the rest by duration', async () => {
  const results = {
    quick: { failed: false, duration: 1 },
    long: { failed: false, duration: 90 },
    broken: { failed: true, duration: 2 },
  }
  const nameIn = key => /\w+/.exec(key)[0]
  const cache = { getFileTestResults: key => results[nameIn(key)], getFileStats: key => ({ size: nameIn(key).length }) }
  expect(
    namesOf(
      await new BaseSequencer({ cache, config: {} }).sort(specify(['quick', 'new', 'long', 'newLarge', 'broken'])),
    ),
  ).toEqual(['broken', 'newLarge', 'new', 'long', 'quick'])
})

test('a shuffled order depends on the seed alone', async () => {
  const order = async (seed, names) =>
    namesOf(await new RandomSequencer({ config: { sequence: { seed } } }).sort(specify([...names]))).join('')
  expect(await order(1, 'abcdefgh')).toBe(await order(1, 'hgfedcba'))
  expect(await order(1, 'abcdefgh')).not.toBe(await order(2, 'abcdefgh'))
})
