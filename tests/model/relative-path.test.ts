import fc from 'fast-check'
import { relative } from 'pathe'
import { expect, test } from 'vitest'
import { relativePath } from '../../src/model/relative-path.js'

const steps = fc
  .array(fc.constantFrom('a', 'ab', '.a', '..a', '.', '..', '', 'a\\b'), { maxLength: 4 })
  .map(names => names.map(name => `/${name}`).join(''))

test('it gives what pathe gives', () => {
  fc.assert(
    fc.property(fc.constantFrom('/a', '/a/ab', 'C:/a'), steps, steps, (start, toFolder, toFile) => {
      for (const file of [start + toFolder + toFile, start + toFile])
        expect(relativePath(start + toFolder, file)).toBe(relative(start + toFolder, file))
    }),
    { seed: 3, numRuns: 1000 },
  )
})
