import * as fs from 'node:fs'
import { expect, test } from 'vitest'
import { topOf } from '../../src/system/platform.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

const isWindows = process.platform === 'win32'
const PASSING = `test('passes', () => {})`

test.for([
  ['/app/a.js', '/'],
  ['C:/app/a.js', 'C:/'],
  ['//server/share/app/a.js', '//server/share/'],
])('the top of %s is %s', ([file, top]) => {
  expect(topOf(file)).toBe(top)
})

test('a test, a config and a global setup see their paths as Node spells them', async () => {
  const check = `import assert from 'node:assert'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
const file = fileURLToPath(import.meta.url)
assert.deepStrictEqual(
  [__filename, import.meta.filename, __dirname, import.meta.dirname],
  [file, file, dirname(file), dirname(file)],
)
`
  await expectPasses(1, {
    'vitest.config.js': check + configFile({ globalSetup: 'setup.js' }),
    'setup.js': `${check}export default () => {}`,
    'deep/a.test.js': check + PASSING,
  })
})

test.for(['forks', 'threads'])('in %s, the case of a variable counts as on the platform', async pool => {
  const other = value => JSON.stringify(isWindows ? value : undefined)
  const files = {
    'vitest.config.js': configFile({ pool, maxWorkers: 1, globalSetup: 'setup.js', env: { From_Config: 'config' } }),
    'setup.js': `export default () => { process.env.Seen = String(process.env.FROM_HOST) }`,
  }
  for (const name of ['a', 'b'])
    files[`${name}.test.js`] = `test('${name}', () => {
  expect([process.env.FROM_HOST, process.env.FROM_CONFIG]).toEqual([${other('host')}, ${other('config')}])
  expect(process.env.Seen).toBe(String(${other('host')}))
  process.env.FROM_HOST = 'changed'
  expect(process.env.From_Host).toBe(${other('changed')} ?? 'host')
})`
  await expectPasses(2, files, [], { env: { From_Host: 'host' } })
})

test('a manifest above the root is related to every test, and coverage reaches outside the root', async () => {
  const project = createProject({
    '../package.json': '{ "type": "module" }',
    '../common/sum.js': 'export const sum = (a, b) => a + b',
    '../common/left-out.js': 'export const unused = 1',
    'vitest.config.js': configFile({
      globals: true,
      coverage: { allowExternal: true, exclude: ['**/left-out.js'], reporter: ['json-summary'] },
    }),
    'a.test.js': `import '../common/sum.js'\nimport '../common/left-out.js'\n${PASSING}`,
  })
  const { output } = await project.cli(['related', '--run', '--coverage', '../package.json'])
  expect(output).toMatch(/Tests +1 passed/)
  const covered = Object.keys(JSON.parse(project.read('coverage/coverage-summary.json')))
  expect(covered).toEqual(['total', expect.stringMatching(/common.sum\.js$/)])
})

test('a report and a snapshot are replaced while another program has them open', async ({ onTestFinished }) => {
  const files = { 'report.xml': 'old', '__snapshots__/a.test.js.snap': 'exports[`a 1`] = `0`;\n' }
  const project = createProject({ ...files, 'a.test.js': `test('a', () => expect(1).toMatchSnapshot())` })
  const held = Object.keys(files).map(path => fs.openSync(project.path(path), 'r'))
  onTestFinished(() => held.forEach(descriptor => fs.closeSync(descriptor)))
  const run = await project.cli(['run', '--globals', '-u', '--reporter=junit', '--outputFile=report.xml'])
  expect(run.code, run.output).toBe(0)
  expect(Object.keys(files).map(path => project.read(path))).toEqual([
    expect.stringContaining('<testsuites'),
    expect.stringContaining('= `1`'),
  ])
  expect(held.map(descriptor => fs.readFileSync(descriptor, 'utf8'))).toEqual(Object.values(files))
})

test("a type checker is found by the platform's kind of link, and one that is missing is named", async () => {
  const error = 'a.test-d.ts(1,17): error TS2322: Not a number.'
  const project = createProject({
    'tsconfig.json': '{}',
    'a.test-d.ts': `test('typed', () => { const n: number = '' })`,
    'checker.cjs': `console.log('${error}'); process.exitCode = 1`,
    [`node_modules/.bin/own${isWindows ? '.cmd' : ''}`]: isWindows
      ? `@"${process.execPath}" checker.cjs %*\r\n`
      : `#!/bin/sh\nexec node checker.cjs`,
  })
  if (!isWindows) fs.chmodSync(project.path('node_modules/.bin/own'), 0o755)
  const found = await project.run(['--typecheck.only', '--typecheck.checker=own'])
  expect(found.errors, found.output).toEqual({ typed: expect.stringContaining('Not a number.') })
  const missing = await project.cli(['run', '--typecheck.only', '--typecheck.checker=absent'])
  expect([missing.code, missing.output]).toEqual([1, expect.stringContaining('"absent" is not installed')])
})

test('a root and a temporary folder behind links work, as on macOS', async () => {
  const project = createProject({
    'real/src/sum.js': 'export const sum = (a, b) => a + b',
    'real/other.test.js': PASSING,
    'real/sum.test.js': `import { sum } from './src/sum.js'
vi.mock('./src/sum.js', { spy: true })
test('sums', () => { expect(sum(1, 2)).toMatchSnapshot(); expect(sum).toHaveBeenCalled() })`,
    'private/tmp/.keep': '',
  })
  fs.symlinkSync(project.path('real'), project.path('link'), 'junction')
  fs.symlinkSync(project.path('private/tmp'), project.path('tmp'), 'junction')
  const related = [project.path('link/src/sum.js'), '--root', project.path('link')]
  const run = await project.cli(['related', ...related, '--run', '--globals', '--coverage', '--reporter=verbose'], {
    env: { TMPDIR: project.path('tmp') },
  })
  expect([run.code, run.output.match(/✓ \S+/g)], run.output).toEqual([0, ['✓ sum.test.js']])
  expect(run.output).toMatch(/sum\.js +\| +100/)
  expect(project.exists('real/__snapshots__/sum.test.js.snap')).toBe(true)
})

test('a name in decomposed Unicode is selected by what a keyboard types', async () => {
  const [typed, onDisk] = ['NFC', 'NFD'].map(form => 'café'.normalize(form))
  const project = createProject({
    [`${onDisk}.js`]: 'export const one = 1',
    [`${onDisk}.test.js`]: `import { one } from './${onDisk}.js'\ntest('accent', () => expect(one).toMatchSnapshot())`,
    'other.test.js': PASSING,
  })
  for (const filter of [typed, onDisk, `${typed}.test.js:2`])
    expect((await project.run([filter, '--includeTaskLocation'])).states).toEqual({ accent: 'passed' })
  const related = await project.cli(['related', '--run', '--globals', `${typed}.js`])
  expect(related.output).toMatch(/Tests +1 passed/)
})

test('files whose paths differ only in case stay apart, also in the cache', async () => {
  const files = {}
  for (const name of ['item', 'Item']) {
    files[`${name}.js`] = `export default '${name}'`
    files[`${name}.test.js`] = `import name from './${name}.js'\ntest('${name}', () => expect(name).toBe('${name}'))`
  }
  const project = createProject(files)
  for (const _ of ['cold', 'warm']) expect((await project.run()).states).toEqual({ item: 'passed', Item: 'passed' })
})
