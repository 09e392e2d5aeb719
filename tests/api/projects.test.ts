import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile } from '../support/project.js'

const named = (...names) => configFile({ projects: names.map(name => ({ test: { name } })) })

test('projects are named by option, manifest, folder or index, and inherit only with extends', () =>
  embed(
    {
      ...passingFiles('packages/server/a', 'packages/tools/a', 'inline/a'),
      'packages/server/package.json': '{ "name": "@shop/server" }',
      'vitest.config.js': configFile({
        testTimeout: 4321,
        projects: [
          { test: { include: ['inline/*.test.js'] } },
          'packages/*',
          { extends: true, test: { name: 'heir', include: ['inline/*.test.js'] } },
        ],
      }),
    },
    async ({ expect, open, resolve }) => {
      const vitest = await open()
      const { projects } = vitest
      expect(Object.fromEntries(projects.map(({ name, config }) => [name, [config.root, config.testTimeout]]))).toEqual(
        {
          '0': [resolve('.'), 5000],
          '@shop/server': [resolve('packages/server'), 5000],
          'tools': [resolve('packages/tools'), 5000],
          'heir': [resolve('.'), 4321],
        },
      )
      expect(projects.some(project => project.isRootProject() || project.globalConfig !== vitest.config)).toBe(false)
      for (const key of ['hash', 'vite']) expect(new Set(projects.map(project => project[key])).size).toBe(4)
      expect(vitest.getProjectByName('heir').name).toBe('heir')
      expect(vitest.getProjectByName('unknown')).toBe(vitest.getRootProject())

      const { testModules } = await vitest.start()
      expect(
        testModules.map(module => `${module.project.name} ${module.relativeModuleId} ${module.state()}`).sort(),
      ).toEqual([
        '0 inline/a.test.js passed',
        '@shop/server a.test.js passed',
        'heir inline/a.test.js passed',
        'tools a.test.js passed',
      ])
    },
  ))

test('the project filter takes wildcards and negation, and an unknown or repeated name is refused', () =>
  embed(
    { 'vitest.config.js': named('unit-a', 'unit-b', 'e2e'), 'twice.config.js': named('twin', 'twin') },
    async ({ expect, open }) => {
      const names = vitest => vitest.projects.map(project => project.name)
      const units = await open({ project: 'unit-*' })
      expect(names(units)).toEqual(['unit-a', 'unit-b'])
      expect(['unit-z', 'e2e'].map(name => units.matchesProjectFilter(name))).toEqual([true, false])
      expect(names(await open({ project: '!unit-a' }))).toEqual(['unit-b', 'e2e'])
      expect(names(await open({ project: ['e2e', 'unit-a'] }))).toEqual(['unit-a', 'e2e'])
      await expect(open({ project: 'absent' })).rejects.toThrow('absent')
      await expect(open({ config: 'twice.config.js' })).rejects.toThrow('twin')
    },
  ))

test('a project finds and recognises its test files, also those in sources', () =>
  embed(
    {
      'vitest.config.js': configFile({
        include: ['checks/*.js'],
        exclude: ['**/old-*'],
        includeSource: ['src/*.js'],
        retry: 2,
      }),
      'checks/a.js': '',
      'checks/old-b.js': '',
      'src/inline.js': 'if (import.meta.vitest) {}',
      'src/plain.js': '',
    },
    async ({ expect, open, paths, resolve }) => {
      const [project] = (await open()).projects
      const { testFiles, typecheckTestFiles } = await project.globTestFiles()
      expect([paths(testFiles), typecheckTestFiles]).toEqual([['checks/a.js', 'src/inline.js'], []])
      expect(paths((await project.globTestFiles(['inline'])).testFiles)).toEqual(['src/inline.js'])
      const candidates = ['checks/a.js', 'checks/unwritten.js', 'checks/old-b.js', 'src/inline.js', 'src/plain.js']
      expect(candidates.map(path => project.matchesTestGlob(resolve(path)))).toEqual([true, true, false, true, false])
      expect(project.matchesTestGlob(resolve('src/unsaved.js'), () => 'import.meta.vitest')).toBe(true)
      expect(structuredClone(project.serializedConfig).retry).toBe(2)
      expect(project.serializedConfig).not.toBe(project.serializedConfig)
    },
  ))

test('provided values reach tests as clones, and those of a project win over those of the root', () =>
  embed(
    {
      'vitest.config.js': configFile({
        projects: [{ test: { name: 'one', provide: { port: 1 } } }, { test: { name: 'two' } }],
      }),
      'a.test.js': `import { inject } from 'vitest'
        test('reads', ({ task }) => { task.meta.seen = [inject('port'), inject('days').get('first').getTime()] })`,
    },
    async ({ expect, open }) => {
      const vitest = await open()
      const [one, two] = vitest.projects
      const days = new Map([['first', new Date(5)]])
      vitest.provide('days', days)
      vitest.provide('port', 0)
      expect(() => vitest.provide('callback', () => {})).toThrow('callback')
      expect([vitest.getProvidedContext(), one.getProvidedContext()]).toEqual([
        { days, port: 0 },
        { days, port: 1 },
      ])
      expect(vitest.getProvidedContext().days).toBe(days)

      async function seen() {
        const { testModules } = await vitest.runTestFiles([])
        return Object.fromEntries(testModules.map(module => [module.project.name, module.children.at(0).meta().seen]))
      }
      expect(await seen()).toEqual({ one: [1, 5], two: [0, 5] })
      two.provide('port', 2)
      expect(await seen()).toEqual({ one: [1, 5], two: [2, 5] })
      await two.close()
      expect(two.getProvidedContext().port).toBe(0)
    },
  ))

test('global setup runs once, only for projects with files to run, and unwinds on close', async () => {
  const project = await embed(
    {
      ...passingFiles('b'),
      'vitest.config.js': configFile({
        projects: [
          { test: { name: 'used', include: ['a.test.js'], globalSetup: ['first.js', 'second.ts'] } },
          { test: { name: 'idle', include: ['b.test.js'], globalSetup: ['first.js'] } },
        ],
      }),
      'first.js': `export default (project) => {
        log('first ' + project.name)
        project.provide('port', 80)
        project.onTestsRerun(() => log('rerun'))
        return () => log('first down')
      }`,
      'second.ts': `export const setup = (): void => log('second'), teardown = () => log('second down')`,
      'a.test.js': `import { inject } from 'vitest'\ntest('a', () => log(inject('port')))`,
    },
    async ({ open }) => {
      const vitest = await open()
      const specifications = await vitest.globTestSpecifications(['a.test'])
      log('globbed')
      await vitest.runTestSpecifications(specifications)
      await vitest.rerunTestSpecifications(specifications)
    },
  )
  expect(project.takeLog()).toEqual([
    'globbed',
    'first used',
    'second',
    '80',
    'rerun',
    '80',
    'second down',
    'first down',
  ])
})

test('a workspace file lists folders and inline projects, in TypeScript or JSON', () =>
  embed(
    {
      'typed/vitest.config.js': configFile({ testTimeout: 4321 }),
      'typed/packages/tools/index.js': '',
      'typed/vitest.workspace.ts': `import { defineWorkspace } from 'vitest/config'
        const name: string = 'heir'
        export default defineWorkspace([{ test: {} }, 'packages/*', { extends: './vitest.config.js', test: { name } }])`,
      'plain/vitest.workspace.json': '["app/vitest.config.{e2e,unit}.js"]',
      'plain/app/vitest.config.e2e.js': configFile({ name: 'e2e', testTimeout: 1 }),
      'plain/app/vitest.config.unit.js': configFile({ name: 'unit', testTimeout: 2 }),
      'plain/app/vitest.config.other.js': configFile({ name: 'other' }),
    },
    async ({ expect, fs, open }) => {
      const timeouts = async root =>
        Object.fromEntries((await open({ root })).projects.map(({ name, config }) => [name, config.testTimeout]))
      expect(await timeouts('typed')).toEqual({ 0: 5000, tools: 5000, heir: 4321 })
      expect(await timeouts('plain')).toEqual({ e2e: 1, unit: 2 })
      fs.renameSync('plain/vitest.workspace.json', 'plain/vitest.projects.json')
      expect(await timeouts('plain')).toEqual({ e2e: 1, unit: 2 })
    },
  ))
