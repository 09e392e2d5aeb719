import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { DiskCache } from '../../src/system/disk-cache'
import { createProject } from '../support/project'

test('a damaged entry is a miss, never another value', () => {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-cache-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const cache = new DiskCache(folder)
  fc.assert(
    fc.property(
      fc.string({ minLength: 1 }),
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      fc.boolean(),
      (value, place, flip, cut) => {
        cache.set('name', 'key', value)
        expect([cache.get('name', 'key').toString(), cache.get('name', 'other')]).toEqual([value, undefined])
        const path = join(folder, readdirSync(folder)[0])
        const bytes = readFileSync(path)
        bytes[place % bytes.length] ^= flip
        writeFileSync(path, cut ? bytes.subarray(0, place % bytes.length) : bytes)
        expect(cache.get('name', 'key')).toBeUndefined()
      },
    ),
    { seed: 7 },
  )
})

test('a stored transform follows the files that its imports and globs find', async () => {
  const project = createProject({
    'a.test.ts': `import name from './name'; import found from './found'; test('t', () => log(name + ' ' + found))`,
    'found.ts': `export default Object.keys(import.meta.glob('./pages/*')).length`,
    'name/index.ts': `export default 'folder'`,
    'pages/a.ts': '',
  })
  const first = await project.run()
  project.write('name.ts', `export default 'file'`)
  project.write('pages/b.ts', '')
  expect([first.log, (await project.run()).log]).toEqual([['folder 1'], ['file 2']])
})

test('a live instance sees an edit that nobody told it of, and Vite can still load the module itself', async () => {
  const { value } = await createProject({
    'value.ts': 'export default 1',
    'a.test.ts': `import { test } from 'vitest'; import value from './value'; test('value ' + value, () => {})`,
  }).script(async load => {
    const [{ createVitest }, fs] = [await load('tutti/node'), await load('node:fs')]
    const vitest = await createVitest('test', { watch: false, reporters: [{}] })
    const run = async () => (await vitest.runTestFiles(['a.test.ts'])).testModules[0]
    const before = (await run()).children.at(0).name
    fs.writeFileSync('value.ts', 'export default 2')
    const after = await run()
    const loaded = (await vitest.vite.ssrLoadModule('/value.ts')).default
    await vitest.close()
    return [before, after.children.at(0).name, after.diagnostic().worker.reused, loaded]
  })
  expect(value).toEqual(['value 1', 'value 2', true, 2])
})

test('server.debug writes modules to a folder, and reads them back', async () => {
  const project = createProject({
    'a.test.ts': `test('t', () => log('written' as string))`,
    'vitest.config.js': `export default { test: { server: { debug: { dump: 'dump', load: true } } } }`,
  })
  await project.run()
  project.write('dump/root/ssr/a-test-ts.js', project.read('dump/root/ssr/a-test-ts.js').replace('written', 'edited'))
  expect((await project.run()).log).toEqual(['edited'])
})

test('with a DOM, the URL of an asset starts at the page, and text that looks like one stays', async () => {
  const text = `new URL('./a.bin', import.meta.url)`
  const run = await createProject({
    'a.bin': '',
    'a.test.js': `test('t', () => { log(${text}.href); log("${text}") })`,
  }).run(['--environment=happy-dom'])
  expect(run.log).toEqual(['http://localhost:3000/a.bin', text])
})

test('a condition that a plugin adds in place holds for its own project and no other', async () => {
  const run = await createProject({
    'vitest.config.ts': `
      const browser = { name: 'browser', config: config => void config.resolve.conditions.unshift('browser') }
      export default { test: { projects: [
        { plugins: [browser], test: { name: 'edited' } },
        { plugins: [browser], ssr: { resolve: { conditions: ['own'] } }, test: { name: 'merged' } },
        { test: { name: 'plain' } },
      ] } }`,
    'node_modules/dual/package.json': JSON.stringify({
      name: 'dual',
      type: 'module',
      exports: { browser: './browser.js', default: './node.js' },
    }),
    'node_modules/dual/browser.js': `export default 'browser'`,
    'node_modules/dual/node.js': `export default 'node'`,
    'a.test.ts': `import { test } from 'vitest'; import build from 'dual'; test('t', ({ task }) => log(task.file.projectName + ' ' + build))`,
  }).run()
  expect(run.log.toSorted()).toEqual(['edited browser', 'merged browser', 'plain node'])
})
