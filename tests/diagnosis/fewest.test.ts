import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fewest } from '../../src/diagnosis/explain/fewest.js'

test('it finds exactly the culprits, in their order, with a logarithmic number of questions for each', async () => {
  const cases = fc.integer({ min: 1, max: 2000 }).chain(size => {
    const culprits = fc.uniqueArray(fc.integer({ min: 0, max: size - 1 }), { minLength: 1, maxLength: 3 })
    return fc.tuple(fc.constant(size), culprits)
  })
  const property = fc.asyncProperty(cases, async ([size, culprits]) => {
    let questions = 0
    const found = await fewest([...Array(size).keys()], async items => {
      questions++
      return items.every((item, index) => !(item < items[index - 1])) && culprits.every(one => items.includes(one))
    })
    expect(found).toEqual(culprits.toSorted((a, b) => a - b))
    expect(questions).toBeLessThanOrEqual(2 * culprits.length * Math.ceil(Math.log2(size)))
  })
  await fc.assert(property, { seed: 23 })
})
