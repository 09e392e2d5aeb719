import { expect, test } from 'vitest'
import { browserConfig, browserTest, pageFile } from '../support/browser.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

const FS = `import fs from 'node:fs'\n`
const value = text => `export default '${text}'`

const DATA_PLUGIN = `{
  name: 'data',
  resolveId: { filter: { id: /^virtual:/ }, handler: id => '\\0' + id },
  load: { filter: { id: /^\\0virtual:/ }, handler: () => 'export default ' + readData() },
  transform: { filter: { id: /filled/ }, handler(code) {
    this.addWatchFile('data.txt')
    return code.replace('DATA', readData())
  } },
}`

const before = {
  'rewritten.js': value('old'),
  'broken.js': 'export default (((',
  'shadowed.ts': value('old'),
  'moved.js': value('old'),
  'aliased/shadowed.ts': value('old'),
  'matches/a.js': '',
  'data.txt': 'old',
  'filled.js': 'export default DATA',
  'deleted.js': value('old'),
  'needs-deleted.js': `export { default } from './deleted.js'`,
}

const changes = `
  await write('rewritten.js', "${value('new')}")
  await write('created.js', "${value('new')}")
  await write('broken.js', "${value('new')}")
  await write('shadowed.js', "${value('new')}")
  await write('aliased/shadowed.js', "${value('new')}")
  await write('moved.ts', "${value('new')}")
  await write('matches/b.js', '')
  await write('data.txt', 'new')
  await remove('moved.js')
  await remove('deleted.js')`

const checks = `import rewritten from './rewritten.js'
  import created from './created.js'
  import broken from './broken.js'
  import shadowed from './shadowed'
  import aliased from '@/shadowed'
  import moved from './moved'
  import virtual from 'virtual:data'
  import filled from './filled.js'
  const imported = { rewritten, created, broken, shadowed, aliased, moved, virtual, filled }
  test.each(Object.entries(imported))('%s', (_, seen) => {
    expect(seen).toBe('new')
  })
  const matches = import.meta.glob('./matches/*.js')
  test('glob', () => expect(Object.keys(matches)).toEqual(['./matches/a.js', './matches/b.js']))
  test('deleted', () => expect(import('./needs-deleted.js')).rejects.toThrow('deleted.js'))
  test('again', async () => {
    for (const text of ['one', 'two']) {
      await write('rewritten.js', 'export default "' + text + '"')
      vi.resetModules()
      expect((await import('./rewritten.js')).default).toBe(text)
    }
  })`

const VITE = `plugins: [${DATA_PLUGIN}], resolve: { alias: { '@': import.meta.dirname + '/aliased' } },`
const TOP = `import { readFileSync } from 'node:fs'
  const readData = () => JSON.stringify(readFileSync('data.txt', 'utf8'))`
const IN_NODE = `${FS}const write = fs.writeFileSync, remove = fs.rmSync\n`

/** Stamps vouch only for files that were not written just now, and both ways have to be right. */
async function settled(project) {
  const start = Date.now()
  await expect.poll(() => Date.now() - start).toBeGreaterThan(150)
  return project
}

async function expectAllNew(files, count) {
  const run = await (await settled(createProject({ ...before, ...files }))).run(['--maxWorkers=1'])
  expect([run.code, run.errors, run.report.numPassedTests], run.output).toEqual([0, {}, count])
}

test('a test sees what its setup file has written, made or removed', () =>
  expectAllNew(
    {
      'vitest.config.js': `${TOP}\nexport default { ${VITE} test: { setupFiles: 'setup.js' } }`,
      'setup.js': IN_NODE + changes,
      'a.test.js': IN_NODE + checks,
    },
    11,
  ))

test('a file sees what the file before it has written, also of modules that the worker has run', () =>
  expectAllNew(
    {
      'vitest.config.js': `${TOP}\nexport default { ${VITE} }`,
      'first.test.js': `${IN_NODE}import './rewritten.js'; import './needs-deleted.js'; import './filled.js'
        test('writes', async () => {${changes}})${' '.repeat(2000)}`,
      'second.test.js': IN_NODE + checks,
    },
    12,
  ))

test('an import sees what the import before it has written or made', () =>
  expectPasses(1, {
    'writer.js': `${FS}for (const name of ['old.js', 'new.js']) fs.writeFileSync(name, "${value('written')}")`,
    'old.js': value('old'),
    'a.test.js': `import './writer.js'; import a from './old.js'; import b from './new.js'
      test('t', () => expect([a, b]).toEqual(['written', 'written']))`,
  }))

test('related, a later global setup and the tests see what a global setup has written', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ globalSetup: ['one.js', 'two.js'] }),
    'one.js': `${FS}export default () => fs.writeFileSync('made.js', "${value('new')}")`,
    'two.js': `import made from './made.js'; export default () => log('setup ' + made)`,
    'made.js': value('old'),
    'a.test.js': `import made from './made.js'; test('t', () => log('test ' + made))`,
  })
  const { code, output } = await project.cli(['related', 'made.js', '--run', '--globals'])
  expect([code, project.takeLog()], output).toEqual([0, ['setup new', 'test new']])
})

browserTest('a page sees what its setup file, an earlier import and its tests have written', () => {
  const inPage = pageFile`const write = commands.writeFile, remove = commands.removeFile;`
  return expectAllNew(
    {
      'vitest.config.js': browserConfig({ top: TOP, vite: VITE, test: `setupFiles: 'setup.js',` }),
      'setup.js': `${inPage}${changes}\nawait write('required.cjs', 'module.exports = "new"')`,
      'required.cjs': 'module.exports = "old"',
      'writer.js': `${inPage}await write('sibling.js', "${value('new')}")`,
      'sibling.js': value('old'),
      'a.test.js': `${inPage}${checks}
        import required from './required.cjs'; import './writer.js'; import sibling from './sibling.js'
        test('CommonJS and siblings', () => expect([required, sibling]).toEqual(['new', 'new']))`,
    },
    12,
  )
})
