import { expect, test } from 'vitest'
import { createProject, expectPasses } from '../../support/project.js'

const INERT = Array.from({ length: 8 }, (_, at) => `part${at}`)

/** A package whose barrel passes on all of `modules`, and eight more. `note` tells that a module ran, and looks inert. */
function library(modules, manifest = { sideEffects: false }) {
  const all = {
    ...Object.fromEntries(INERT.map(name => [name, `const value = note('${name}')\nexport const ${name} = value`])),
    ...modules,
  }
  const files = Object.entries(all).map(([name, code]) => [`${name}.js`, `import { note } from './note.js'\n${code}`])
  return Object.fromEntries(
    [
      ['package.json', JSON.stringify({ type: 'module', main: 'index.js', ...manifest })],
      ['note.js', 'export const note = name => (log(name), name)'],
      ['index.js', Object.keys(all).map(name => `export * from './${name}.js'\n`)],
      ...files,
    ].map(([path, text]) => [`node_modules/lib/${path}`, [text].flat().join('')]),
  )
}

const USES_ONE = `import { part3 } from 'lib'\ntest('a', () => expect(part3).toBe('part3'))`

test('only the named exports of a package without side effects are evaluated, for each file anew', async () => {
  const files = { ...library({}), 'a.test.js': USES_ONE, 'b.test.js': USES_ONE }
  expect((await expectPasses(2, files, ['--maxWorkers=1'])).log).toEqual(['part3', 'part3'])
})

test.for([
  ['makes no claim', {}, [], USES_ONE],
  ['runs in a fresh worker', { sideEffects: false }, ['--isolate=fresh'], USES_ONE],
  ['is taken as a namespace', { sideEffects: false }, [], `import * as lib from 'lib'\ntest('a', () => lib.part3)`],
  ['is imported for its effects', { sideEffects: false }, [], `import 'lib'\ntest('a', () => {})`],
])('a package that %s is evaluated whole', async ([, manifest, args, text]) => {
  expect((await expectPasses(1, { ...library({}, manifest), 'a.test.js': text }, args)).log).toEqual(INERT)
})

test('what plainly has an effect runs, in its order, whatever its package claims', async () => {
  const modules = {
    calls: `note('calls')`,
    setsGlobal: `export const one = (globalThis.one = note('setsGlobal'))`,
    patchesImport: `note.patched = note('patchesImport')`,
    patchesAlias: `const proto = Array.prototype; proto.extra = note('patchesAlias')`,
    readsWindow: `export const two = note('readsWindow') ?? window`,
    staticBlock: `export class Three { static { note('staticBlock') } }`,
    conditional: `if (process.env.NODE_ENV) note('conditional')`,
  }
  const quiet = `export function Own() {}\nprocess.env.NODE_ENV ? (Own.types = note('quiet')) : void 0`
  const run = await expectPasses(1, {
    ...library({ ...modules, quiet, foreign: `import './foreign.cjs'` }),
    'node_modules/lib/foreign.cjs': `log('commonjs')`,
    'a.test.js': USES_ONE,
  })
  expect(run.log).toEqual(['part3', ...Object.keys(modules), 'commonjs'])
})

test('a cycle is entered where the whole package enters it', async () => {
  const modules = {
    head: `import { tail } from './tail.js'\nexport const head = tail + 1`,
    tail: `import { head } from './head.js'\nexport const tail = 1\nexport const both = () => head + tail`,
  }
  await expectPasses(1, {
    ...library(modules),
    'a.test.js': `import { both } from 'lib'\ntest('a', () => expect(both()).toBe(3))`,
  })
})

test.for([
  [`import './absent.js'`, 'absent.js'],
  [`import { absent } from './part1.js'`, "export named 'absent'"],
  [`throw new Error('unfit')`, 'unfit'],
])('a fault in a module that nobody names still fails the file: %s', async ([broken, message]) => {
  const run = await createProject({ ...library({ broken }), 'a.test.js': USES_ONE }).run()
  expect(run.errors).toEqual({ 'a.test.js': expect.stringContaining(message) })
})

test('exports stay live, each module runs once, and a spy on the whole reaches earlier importers', async () => {
  const run = await expectPasses(1, {
    ...library({ counter: `export let count = 0\nexport const add = () => ++count` }),
    'uses.js': `import { add, count, part5 } from 'lib'\nexport const use = () => [add(), count, part5]`,
    'a.test.js': `import { use } from './uses.js'
import * as lib from 'lib'
test('a', () => {
  expect([use(), lib.count]).toEqual([[1, 1, 'part5'], 1])
  vi.spyOn(lib, 'add').mockReturnValue(9)
  expect(use()).toEqual([9, 1, 'part5'])
})`,
  })
  expect(run.log).toEqual(['part5', ...INERT.filter(name => name !== 'part5')])
})

test('a module that gains an effect between two files runs in the second', async () => {
  const text = `import { writeFileSync } from 'node:fs'\n${USES_ONE}
afterAll(() => writeFileSync('node_modules/lib/part0.js', "log('edited')"))`
  const run = await expectPasses(2, { ...library({}), 'a.test.js': text, 'b.test.js': text }, ['--maxWorkers=1'])
  expect(run.log).toEqual(['part3', 'edited', 'part3'])
})
