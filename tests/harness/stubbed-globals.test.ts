import { test } from 'vitest'
import { expectPasses } from '../support/project.js'

const CHANGES = [
  `vi.stubGlobal('URL', { createObjectURL() {} })`,
  `vi.stubGlobal('URL', () => {})`,
  `vi.stubGlobal('process', undefined)`,
  `vi.stubGlobal('Proxy', undefined)`,
  `vi.stubGlobal('Date', { now: () => 1 })`,
  `vi.spyOn(Set.prototype, 'add')`,
  `vi.spyOn(Function.prototype, 'apply')`,
]

test('comparing, importing and mocking work while a test has replaced a global', () =>
  expectPasses(CHANGES.length, {
    ...Object.fromEntries(
      CHANGES.flatMap((_, index) => [
        [`source-${index}.js`, `export { value } from 'package-${index}'`],
        [`node_modules/package-${index}/index.js`, 'exports.value = 1'],
      ]),
    ),
    'a.test.js': `afterEach(() => void vi.unstubAllGlobals().restoreAllMocks())
    ${CHANGES.map(
      (change, index) => `test('${index}', async () => {
      ${change}
      expect({ list: [await import('./source-${index}.js').then(({ value }) => value)] }).toEqual({ list: [1] })
      expect(() => expect({ a: { b: 1 } }).toMatchObject({ a: { b: 2 } })).toThrow('to match object')
      vi.doMock('./source-${index}.js', () => ({ value: 2 }))
      expect((await import('./source-${index}.js')).value).toBe(2)
    })`,
    ).join('\n')}`,
  }))
