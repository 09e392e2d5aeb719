import { expect, test } from 'vitest'
import { passingFiles } from '../support/embed.js'
import { configFile, createProject, runProject } from '../support/project.js'

const passed = ({ states }) =>
  Object.keys(states)
    .filter(name => states[name] === 'passed')
    .sort()

test('a filter is a piece of a path, in any case and never a pattern, and filters add up', async () => {
  const project = createProject(passingFiles('api/user', 'api/[id]', 'ui/UserCard', 'ui/menu'))
  const chosen = async (...args) => passed(await project.run(args))
  expect(await chosen('user')).toEqual(['api/user', 'ui/UserCard'])
  expect(await chosen('[id]', './ui/menu.test.js', project.path('ui/menu.test.js'))).toEqual(['api/[id]', 'ui/menu'])
  expect(await chosen('ui/', '--exclude', '**/menu*')).toEqual(['ui/UserCard'])
  expect((await project.cli(['run', '--globals', 'api/*.test.js'])).code).toBe(1)
})

test('file:line runs the test, table or suite on that line of the source, and fails where there is none', async () => {
  const project = createProject({
    ...passingFiles('b'),
    'a.test.ts': `type Erased = 1
      test('two', () => {})
      describe('three', () => {
        test('four', () => {})
        test.each(['x', 'y'])('five %s', () => {})
      })`,
  })
  const chosen = async (...args) => passed(await project.run(args))
  expect(await chosen('a.test.ts:2', './a.test.ts:5')).toEqual(['three > five x', 'three > five y', 'two'])
  expect(await chosen('a.test.ts:3', 'b.test')).toEqual(['b', 'three > five x', 'three > five y', 'three > four'])
  expect((await project.run(['a.test.ts:1'])).code).toBe(1)
})

test('-t is a regular expression over names joined by spaces, and an unmatched suite runs no hook', async () => {
  const source = `describe('user', () => { test('signs in', () => {}); test('Signs up', () => {}) })
    describe('admin', () => { beforeAll(() => log('hook')); test('signs in', () => {}) })`
  const run = await runProject({ 'a.test.js': source }, ['-t', '^user signs (in|up)$'])
  expect([run.code, run.log, passed(run), run.report.numPendingTests]).toEqual([0, [], ['user > signs in'], 2])
  expect(await run.project.run(['-t', 'no such test'])).toMatchObject({ code: 0, report: { numPendingTests: 3 } })
})

test('--tags-filter sees the tags of suites and files, and several filters must all hold', async () => {
  const project = createProject({
    'vitest.config.js': configFile({
      tags: [{ name: 'db/sql' }, { name: 'db/kv' }, { name: 'ui' }, { name: 'slow', timeout: 9999 }],
    }),
    'a.test.js': `describe('store', { tags: ['db/sql'] }, () => {
        test('reads', () => {})
        test('migrates', { tags: ['slow'] }, ({ task }) => expect(task.timeout).toBe(9999))
      })
      test('caches', { tags: 'db/kv' }, () => {})
      test('plain', () => {})`,
    'b.test.js': `/** @module-${'tag'} ui */\ntest('paints', () => {})`,
  })
  const chosen = async (...filters) => passed(await project.run(filters.map(text => `--tags-filter=${text}`)))
  expect(await chosen('ui || db/* && slow')).toEqual(['paints', 'store > migrates'])
  expect(await chosen('!(ui or slow)', 'not db/kv')).toEqual(['plain', 'store > reads'])
})

test('--project may be repeated, and takes wildcards', async () => {
  const files = {
    'vitest.config.js': configFile({ projects: ['unit-a', 'unit-b', 'e2e', 'docs'].map(name => ({ test: { name } })) }),
    'a.test.js': `test('t', ({ task }) => log(task.file.projectName))`,
  }
  expect((await runProject(files, ['--project', 'unit-*', '--project', 'e2e'])).log.sort()).toEqual([
    'e2e',
    'unit-a',
    'unit-b',
  ])
})

test('list takes filters, gives places, fails on a broken file, and loads none with --filesOnly', async () => {
  const project = createProject({
    'cart.test.js': `describe('cart', () => {\n  test('adds', () => {})\n  test('totals', () => log('ran'))\n})`,
    'broken.test.js': `log('loaded'); throw new Error('cannot load')`,
  })
  const list = (...args) => project.cli(['list', '--globals', ...args])
  const file = project.path('cart.test.js')
  expect(JSON.parse((await list('cart', '-t', 'totals', '--includeTaskLocation', '--json')).output)).toEqual([
    { name: 'cart > totals', file, location: { line: 3, column: 3 } },
  ])
  expect((await list('--filesOnly')).output.trim().split('\n').sort()).toEqual(['broken.test.js', 'cart.test.js'])
  await list('cart', '--filesOnly', '--json=out/files.json')
  expect([JSON.parse(project.read('out/files.json')), project.takeLog()]).toEqual([[{ file }], []])
  expect(await list()).toMatchObject({ code: 1, output: expect.stringContaining('cannot load') })
})
