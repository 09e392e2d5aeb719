import { test } from 'vitest'
import { inProject } from '../support/incremental.js'

const FILES = {
  'shop.ts': `const rate: number = 1
export function price(many: boolean) {
  if (many)
    return 0
  return [
    2,
  ].map(one => one * rate)[0]
}
export function prepare() {
  outer: for (const _ of [1]) continue outer
}
export async function slow() { await new Promise(done => setTimeout(done, 5)); return 1 }
export function unused() { return 1 }`,
  'old.cjs': 'exports.used = () => {\n  return 1\n}\nexports.unused = () => {\n  return 2\n}',
  'a.test.js': `import { prepare, price, slow } from './shop.ts'
    test('one', () => expect([price(false), String(price)]).toEqual([2, expect.not.stringContaining('__vi_')]))
    test('many', () => void price(true))
    test.skip('skipped')
    describe('suite', () => {
      beforeAll(prepare)
      test.concurrent('left', slow)
      test.concurrent('right', () => new Promise(done => setTimeout(done, 50)))
    })`,
  'b.test.js': `import { price } from './shop.ts'\ntest('other', () => price(true) + require('./old.cjs').used())`,
}

test.for(['v8', 'istanbul'])('with %s, each line names the tests that may have run it, also after a replay', provider =>
  inProject(
    FILES,
    async ({ data: provider, expect, open, run }) => {
      let covered
      const reporters = [{ onCoverage: map => void (covered = JSON.stringify(map)) }]
      const vitest = await open({ reporters, coverage: { enabled: true, provider, reporter: [] } })
      await run(vitest, { incremental: false })
      const plain = covered
      await expect(vitest.getTestsCovering('shop.ts', 1)).rejects.toThrow('only with "coverage.perTest"')
      vitest.config.coverage.perTest = true
      const names = async (file, line) => (await vitest.getTestsCovering(file, line)).map(({ name }) => name).join(' ')
      for (const fate of ['it has no record', 'replayed']) {
        expect(await run(vitest)).toMatchObject({ errors: [], fates: { 'a.test.js': fate } })
        expect(covered).toBe(plain)
        const lines = await Promise.all([1, 2, 3, 4, 5, 6, 7, 10, 12, 13, 99].map(line => names('shop.ts', line)))
        const callers = 'one many other'
        const all = 'one many left right other'
        expect(lines).toEqual([
          all,
          callers,
          callers,
          'many other',
          'one',
          'one',
          'one',
          'left right',
          'left right',
          '',
          '',
        ])
        if (provider === 'v8') expect([await names('old.cjs', 2), await names('old.cjs', 5)]).toEqual(['other', ''])
      }
    },
    provider,
  ),
)
