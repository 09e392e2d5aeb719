import { test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'

test('lastFailed runs the tests whose failure no later run has cleared', () =>
  embed(
    {
      'a.test.js': `describe('s', () => { test('bad', () => expect(process.env.MENDED).toBe('1')); test('good', () => {}) }); test('bad', () => {})`,
      'b.test.js': `afterAll(() => expect(process.env.MENDED).toBe('1')); test('one', () => {}); test('two', () => {})`,
      ...passingFiles('c'),
    },
    async ({ open, expect, fs, states }) => {
      const ran = async options => {
        const { testModules } = await (await open({ lastFailed: true, ...options })).run()
        return Object.entries(states(testModules))
          .flatMap(([name, state]) => (state === 'skipped' ? [] : name))
          .sort()
      }
      const vitest = await open()
      await vitest.run()
      await vitest.run({ testNamePattern: /good|one/ })
      await vitest.collect()
      const [a, b] = (await vitest.globTestSpecifications()).map(one => vitest.cache.getTestSpecificationResult(one))
      expect([a.failedTests, a.lastRun > 0, b.failed, b.failedTests]).toEqual([['s > bad'], true, true, undefined])
      expect(await ran()).toEqual(['one', 's > bad', 'two'])
      fs.writeFileSync('a.test.js', fs.readFileSync('a.test.js', 'utf8').replace('bad', 'renamed'))
      expect(await ran({ env: { MENDED: '1' } })).toEqual(['bad', 'one', 's > good', 's > renamed', 'two'])
      expect(await ran()).toEqual([])
      await expect(open({ lastFailed: true, cache: false })).rejects.toThrow('needs the results of the last run')
    },
  ))
