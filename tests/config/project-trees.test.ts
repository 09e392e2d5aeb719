import { test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile } from '../support/project.js'

const INLINE = {
  'vitest.config.js': `log('evaluated')
    export default {
      define: { WORD: '"root"' },
      plugins: [{
        name: 'stamp',
        transform: code => code.replace('UNSTAMPED', 'stamped'),
        configureVitest: ({ project }) => void (globalThis.configured ??= []).push(project.name),
      }],
      test: {
        name: 'root', globals: true, testTimeout: 7000, globalSetup: './global.js', setupFiles: ['./first.js'],
        tags: [{ name: 'slow', timeout: 1 }],
        projects: [
          { test: { name: 'plain', setupFiles: ['./second.js'], tags: [{ name: 'slow', timeout: 2 }] } },
          { define: { WORD: '"own"' }, test: { name: 'defines', sequence: { hooks: 'list' }, attachmentsDir: 'own' } },
          { plugins: [{ name: 'stamp' }], test: {} },
          { extends: false, define: { WORD: '"apart"' }, test: { name: 'apart' } },
        ],
      },
    }`,
  'global.js': 'export default () => { globalThis.setups = (globalThis.setups ?? 0) + 1 }',
  'first.js': '',
  'second.js': '',
  'a.test.js': `test('UNSTAMPED ' + WORD, () => {})`,
}

test('in dialect 5 an inline project extends its config, and shares the server unless it changes Vite', async ({
  expect,
}) => {
  const project = await embed(INLINE, async ({ open, expect, load }) => {
    const stderr = new (await load('node:stream')).PassThrough({ encoding: 'utf8' })
    const vitest = await open({ compat: '5' }, { test: { hookTimeout: 9 } }, { stderr })
    expect(stderr.read()).toMatch(/^The "2" project applies the same plugin multiple times: "stamp"\.[^\n]*\n$/)
    const row = ({ name, sharedViteServer, vite, config }) => {
      const { testTimeout, hookTimeout, setupFiles, tags, sequence } = config
      return [
        name,
        sharedViteServer,
        vite === vitest.vite,
        testTimeout,
        hookTimeout,
        setupFiles.length,
        tags[0].timeout,
        sequence.hooks,
      ]
    }
    expect(vitest.projects.map(row)).toEqual([
      ['plain', true, true, 7000, 9, 2, 2, 'stack'],
      ['defines', true, true, 7000, 9, 1, 1, 'list'],
      ['2', false, false, 7000, 9, 1, 1, 'stack'],
      ['apart', false, false, 5000, 10_000, 0, 1, 'stack'],
    ])
    expect(vitest.projects[1].config.attachmentsDir).toBe(vitest.config.attachmentsDir)
    const { testModules, ok } = await vitest.run()
    expect(testModules.map(module => `${module.project.name}: ${module.children.at(0).name}`).sort()).toEqual([
      '2: stamped root',
      'apart: UNSTAMPED apart',
      'defines: stamped own',
      'plain: stamped root',
    ])
    expect([ok, globalThis.setups, globalThis.configured]).toEqual([true, 1, ['plain', 'defines', '2']])
  })
  expect(project.takeLog()).toEqual(['evaluated', 'evaluated'])
})

test('in dialect 4 it inherits nothing unasked, and sharedViteServer can turn sharing off in dialect 5', () =>
  embed(INLINE, async ({ open, expect }) => {
    const rows = ({ projects }) =>
      projects.map(one => [one.sharedViteServer, one.config.testTimeout, one.config.sequence.hooks])
    expect(rows(await open()).slice(0, 2)).toEqual([
      [false, 5000, 'stack'],
      [false, 5000, 'stack'],
    ])
    expect(rows(await open({ compat: '5', sharedViteServer: false }))[0]).toEqual([false, 7000, 'stack'])
  }))

test('projects nest in dialect 5, and a filter may name any config around one', () =>
  embed(
    {
      'vitest.config.js': configFile({ projects: ['./shop', { test: { name: 'tools' } }] }),
      'shop/vitest.config.js': configFile({
        retry: 3,
        globalSetup: './global.js',
        projects: [{ test: { name: 'unit' } }, './deep'],
      }),
      'shop/deep/vitest.config.js': configFile({ projects: [{}] }),
      'loop/vitest.config.js': configFile({ projects: ['./back'] }),
      'loop/back/vitest.config.js': configFile({ projects: ['../vitest.config.js'] }),
    },
    async ({ api, open, expect, resolve }) => {
      const names = async options => (await open({ compat: '5', ...options })).projects.map(({ name }) => name)
      expect(await names({ compat: '4' })).toEqual(['tools', 'shop'])
      expect(await names({})).toEqual(['tools', 'shop (unit)', 'shop (deep) (0)'])
      expect(await names({ project: 'shop (deep)' })).toEqual(['shop (deep) (0)'])
      expect(await names({ project: '!shop' })).toEqual(['tools'])
      await expect(names({ root: 'loop' })).rejects.toThrow(/circular.*loop\/back/)
      const resolved = await api.resolveConfig({ compat: '5', project: 'shop' })
      const [unit, deep] = resolved.test.resolvedProjects.map(({ projectConfig }) => projectConfig)
      expect([resolved.root, unit.retry, unit.globalSetup, deep.retry]).toEqual([
        resolve('.'),
        3,
        [resolve('shop/global.js')],
        0,
      ])
      expect(resolved.test.cliOptions).toEqual({ compat: '5', project: 'shop' })
      expect(resolved.vitestConfig).toBe(resolved.test)
    },
  ))
