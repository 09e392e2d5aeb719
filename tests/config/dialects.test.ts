import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile, createProject } from '../support/project.js'

const vitestAt = (folder, version) => ({
  [`${folder}/node_modules/vitest/package.json`]: JSON.stringify({ name: 'vitest', version }),
})

test("the option chooses the dialect, then the project's Vitest, then the package", () =>
  embed(
    {
      ...vitestAt('three', '3.2.4'),
      ...vitestAt('five', '5.0.0-beta.1'),
      ...vitestAt('next', '5.2.0'),
      ...vitestAt('pinned', '6.0.0'),
      'pinned/vitest.config.js': configFile({ compat: '4' }),
    },
    async ({ open, expect, load }) => {
      const { PassThrough } = await load('node:stream')
      const seen = async options => {
        const stderr = new PassThrough({ encoding: 'utf8' })
        const vitest = await open(options, {}, { stderr })
        return [vitest.version, vitest.config.clearMocks, stderr.read()]
      }
      expect(await seen({})).toEqual(['4.1.12', false, null])
      expect(await seen({ root: 'three' })).toEqual(['4.1.12', false, null])
      expect(await seen({ root: 'five' })).toEqual(['5.1.2', true, null])
      expect(await seen({ root: 'pinned' })).toEqual(['4.1.12', false, null])
      expect(await seen({ root: 'pinned', compat: '5' })).toEqual(['5.1.2', true, null])
      expect(await seen({ root: 'next' })).toEqual([
        '5.1.2',
        true,
        'This project has Vitest 5.2.0, which is newer than Tutti knows, so it runs as on Vitest 5.1.2.\n',
      ])
      await expect(open({ compat: 5 })).rejects.toThrow('The option "compat" must be "4" or "5", but it is 5.')
    },
  ))

test('the header of a run names the dialect, and the published defaults follow it', async () => {
  const project = createProject({
    ...vitestAt('.', '5.1.2'),
    'vitest.config.js': `import { configDefaults } from 'vitest/config'
      log(JSON.stringify([configDefaults.clearMocks, configDefaults.reporters, configDefaults.forceRerunTriggers[0]]))
      export default {}`,
    ...passingFiles('a'),
  })
  const { output, log } = await project.run()
  expect(output).toContain('RUN  v5.1.2')
  expect(log).toEqual(['[true,["default"],"**/package.json"]'])
})

test('only dialect 4 looks above the root for a config, lists by running, and takes changed with related', () =>
  embed(
    {
      'vitest.config.js': configFile({ testTimeout: 7 }),
      'app/a.test.js': `test.each([1])('row %i', () => {})`,
    },
    async ({ open, expect, byTest }) => {
      const [four, five] = [await open({ root: 'app' }), await open({ root: 'app', compat: '5' })]
      expect([four.config.testTimeout, five.config.testTimeout]).toEqual([7, 5000])
      const names = async (vitest, options) =>
        Object.keys(byTest((await vitest.collect([], options)).testModules, String))
      expect(await names(four)).toEqual(['row 1'])
      expect(await names(five)).toEqual(['row %i'])
      expect(await names(five, { staticParse: false })).toEqual(['row 1'])
      await open({ related: ['a.js'], changed: true })
      await expect(open({ related: ['a.js'], changed: true, compat: '5' })).rejects.toThrow('cannot be used with')
    },
  ))

test('the cache of modules can be switched off and moved, in both spellings', () =>
  embed({ ...passingFiles('a'), 'kept/mine.txt': '' }, async ({ open, expect, fs }) => {
    const run = async options => {
      const vitest = await open(options, { cacheDir: 'vite' })
      await vitest.start()
      return vitest
    }
    await run({ fsModuleCache: false })
    await run({ experimental: { fsModuleCache: false } })
    process.env.VITEST_FS_MODULE_CACHE = 'false'
    await run({})
    expect(fs.readdirSync('vite/tutti')).toEqual(['last-run.json', 'results.json', 'test-history.json'])
    await run({ fsModuleCache: true, experimental: { fsModuleCachePath: 'earlier' } })
    const vitest = await run({ fsModuleCache: true, fsModuleCachePath: 'kept' })
    expect(['earlier', 'kept', 'vite'].map(name => fs.existsSync(`${name}/tutti/sources`))).toEqual([true, true, false])
    await vitest.clearCache()
    expect(fs.readdirSync('kept')).toEqual(['mine.txt'])
  }))
