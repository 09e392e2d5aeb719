import { normalize } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

test('vitest.config wins over vite.config, by a fixed order of extensions, and loses to a named file', () =>
  embed(
    {
      'vite.config.ts': configFile({ name: 'vite', retry: 3 }),
      'ci/other.ts': configFile({ name: 'named' }),
    },
    async ({ expect, fs, open }) => {
      expect((await open()).config).toMatchObject({ name: 'vite', retry: 3 })
      for (const name of ['cjs', 'mjs', 'js', 'cts', 'mts', 'ts']) {
        const start = name.startsWith('c') ? 'module.exports =' : 'export default'
        fs.writeFileSync(`vitest.config.${name}`, `${start} { test: { name: '${name}' } }`)
        const { config } = await open()
        expect([config.name, config.retry === 3]).toEqual([name, false])
      }
      expect((await open({ config: 'ci/other.ts' })).config.name).toBe('named')
    },
  ))

test('a config may be an async function of the mode, which imports TypeScript and merges another', async () => {
  const project = createProject({
    'build/base.ts': `import { configDefaults, defineConfig } from 'vitest/config'
      enum Limit { Slow = 43210 }
      export const base = defineConfig({ test: {
        exclude: [...configDefaults.exclude, 'e2e/**'],
        testTimeout: Limit.Slow,
        env: { FOLDER: __dirname, FILE: import.meta.url, WINNER: 'base' },
      } })`,
    'vitest.config.ts': `import { defineConfig, mergeConfig } from 'vitest/config'
      import { base } from './build/base'
      export default defineConfig(async ({ mode, command }) =>
        mergeConfig(base, { test: { exclude: ['legacy/**'], env: { WINNER: [command, mode, process.env.VITEST].join(' ') } } }))`,
    'a.test.js': `test('t', ({ task }) => [task.timeout, process.env.FOLDER, process.env.FILE, process.env.WINNER].forEach(log))`,
    'e2e/b.test.js': `log('e2e')`,
    'legacy/c.test.js': `log('legacy')`,
  })
  const fixed = ['43210', normalize(project.path('build')), pathToFileURL(project.path('build/base.ts')).href]
  expect((await project.run()).log).toEqual([...fixed, 'serve test true'])
  expect((await project.run(['--mode', 'staging'])).log).toEqual([...fixed, 'serve staging true'])
})

test('a project inherits options only with extends, but always the env of the root', async () => {
  const source = `import { test } from 'vitest'
    test('t', () => log([import.meta.env.OWN, import.meta.env.SHARED, typeof describe].join(' ')))`
  const project = createProject({
    'vitest.config.js': configFile({
      globals: true,
      env: { SHARED: 'root' },
      projects: [
        'packages/*',
        { extends: true, test: { name: 'heir', env: { OWN: 'heir' } } },
        { test: { name: 'alone', env: { OWN: 'alone' } } },
      ],
    }),
    'packages/api/vitest.config.ts': `import { defineProject } from 'vitest/config'
      export default defineProject({ test: { include: ['checks/*.js'], env: { OWN: 'api' } } })`,
    'packages/api/checks/a.js': source,
    'a.test.js': source,
  })
  expect((await project.cli(['run'])).code).toBe(0)
  expect(project.takeLog().sort()).toEqual(['alone root undefined', 'api root undefined', 'heir root function'])
})

test('global setup surrounds the run, and setup files come in order before each file', async () => {
  const source = `log('collect'); test('t', () => log('test'))`
  const { log } = await expectPasses(2, {
    'vitest.config.js': configFile({
      globalSetup: './global.js',
      setupFiles: ['./first.js', './second.js'],
      sequence: { setupFiles: 'list' },
      maxWorkers: 1,
    }),
    'global.js': `export default () => { log('up'); return () => log('down') }`,
    'first.js': `await new Promise(setImmediate); log('first'); beforeEach(() => log('hook'))`,
    'second.js': `log('second')`,
    'a.test.js': source,
    'b.test.js': source,
  })
  const eachFile = ['first', 'second', 'collect', 'hook', 'test']
  expect(log).toEqual(['up', ...eachFile, ...eachFile, 'down'])
})
