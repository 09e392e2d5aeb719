import { test } from 'vitest'
import { inProject, testFile } from '../../support/incremental.js'

const FILES = {
  'shop.js': 'export const price = () => 1, tax = () => 2',
  'lazy.js': '',
  'v.txt': '1',
  'global.js': `import fs from 'node:fs'\nexport default () => fs.writeFileSync('made.txt', process.env.MADE ?? '')`,
  'vitest.config.js': `export default { test: { globalSetup: 'global.js' } }`,
  'made.test.js': testFile(`fs.readFileSync('made.txt')`),
  'price.test.js': testFile(`price(); if (!price) await import('./lazy.js')`, `import { price } from './shop.js'`),
  'read.test.js': testFile(`expect(fs.readFileSync('v.txt', 'utf8')).toBe('1')`),
}

test('sinceLastRun selects the files that failed, and those whose modules, config or other inputs changed', () =>
  inProject(FILES, async ({ expect, fs, runOnce, write }) => {
    const selected = async options => {
      const { fates, failures } = await runOnce({ incremental: false, sinceLastRun: true, ...options })
      return [...Object.keys(fates).map(name => name.split('.')[0]), failures.length].join(' ')
    }
    const append = (path, text) => write({ [path]: fs.readFileSync(path, 'utf8') + text })
    expect([await selected(), await selected()]).toEqual(['made price read 0', '0'])
    write({ 'shop.js': 'export const price = () => 1, tax = () => 3', 'v.txt': '2' })
    expect(await selected()).toBe('price read 1')
    write({ 'v.txt': '1' })
    process.env.MADE = 'anew'
    expect(await selected()).toBe('made read 0')
    append('global.js', '\n// edited')
    const shards = [await selected({ shard: '1/2' }), await selected({ shard: '2/2' })]
    expect(shards.join(' ').split(' ').sort()).toEqual(['0', '0', 'made', 'price', 'read'])
    await expect(selected({ cache: false })).rejects.toThrow('The option "sinceLastRun" needs "cache"')
  }))

test('with recordDependencies, related and changed go by what each file used', () =>
  inProject(
    {
      ...FILES,
      'state.test.js': testFile(
        `expect([...__vitest_worker__.dependencies]).toContain(require('pathe').normalize(here('shop.js')))`,
        `import './shop.js'`,
      ),
    },
    async ({ api, expect, fs, open, path, run }) => {
      const vitest = await open({
        incremental: false,
        experimental: { recordDependencies: true, vcsProvider: 'mtime' },
      })
      const selected = async relevance => {
        Object.assign(vitest.config, { related: undefined, changed: undefined }, relevance)
        return (await vitest.getRelevantTestSpecifications())
          .map(one => path.basename(one.moduleId, '.test.js'))
          .join(' ')
      }
      const all = 'made price read state'
      expect([await selected({ changed: true }), await selected({ related: ['lazy.js'] })]).toEqual([all, all])
      await selected()
      expect((await run(vitest)).errors).toEqual([])
      const related = async file => selected({ related: [file] })
      expect([await related('lazy.js'), await related('v.txt'), await related('shop.js')]).toEqual([
        '',
        'read',
        'price state',
      ])
      expect(await selected({ changed: true })).toBe('')
      fs.utimesSync('shop.js', new Date(), new Date(Date.now() + 1000))
      expect(await selected({ changed: true })).toBe('price state')

      let dependencies
      vitest.vcs = { findChangedFiles: async ({ resolver }) => ((dependencies = await resolver.getDependencies()), []) }
      await selected({ changed: true })
      expect(dependencies).toContainEqual({ file: path.resolve('v.txt'), recordedAt: expect.any(Number) })
      const resolver = { getDependencies: async () => [...dependencies, { file: '/unrecorded' }] }
      expect(await new api.MtimeVCSProvider().findChangedFiles({ root: '.', resolver })).toEqual([
        path.resolve('shop.js'),
        '/unrecorded',
      ])
      expect(await new api.GitVCSProvider().getRoot('.')).toBe(null)
    },
  ))

test('a custom pool tells what its files loaded', () =>
  inProject(
    {
      'a.test.js': '',
      'used.js': '',
      'pool.js': `import { createMethodsRPC } from 'vitest/node'
        export default () => ({
          name: 'own',
          async runTests([{ project, moduleId, taskId }]) {
            const rpc = createMethodsRPC(project)
            const file = { id: taskId, name: 'a.test.js', type: 'suite', mode: 'run', filepath: moduleId, tasks: [], meta: {}, result: { state: 'pass' } }
            await rpc.onCollected([Object.assign(file, { file })])
            await rpc.onTestModuleDependencies(moduleId, [project.config.root + '/used.js'])
          },
          collectTests() {},
        })`,
    },
    async ({ expect, open, run }) => {
      const vitest = await open({ pool: './pool.js', experimental: { recordDependencies: true } })
      expect((await run(vitest)).fates).toEqual({ 'a.test.js': 'it runs in a custom pool' })
      const reached = async file => Object.keys((await run(vitest, { related: [file] })).fates)
      expect([await reached('used.js'), await reached('other.js')]).toEqual([['a.test.js'], []])
    },
  ))
