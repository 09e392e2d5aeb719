import { expect, test } from 'vitest'
import { configFile, createProject, expectPasses, runProject } from '../support/project'

const install = (name, manifest, files) =>
  Object.fromEntries(
    Object.entries({ 'package.json': JSON.stringify(manifest), ...files }).map(([path, text]) => [
      `node_modules/${name}/${path}`,
      text,
    ]),
  )

test('packages follow the rules of Node', () =>
  expectPasses(8, {
    ...install(
      'cjs',
      {},
      {
        'index.js': `module.exports = require('./inner')`,
        'inner.js': `#!/usr/bin/env node\nexports.named = 1; exports['hid' + 'den'] = 2`,
      },
    ),
    ...install(
      'esm',
      { type: 'module', imports: { '#own': './own.js' } },
      {
        'index.js': `export * as cjs from 'cjs'; export { default as data } from './data.json' with { type: 'json' }; export * from '#own'; export default import.meta.url`,
        'own.js': 'export const z = 1, a = this',
        'data.json': '[1]',
        'waits.js': 'await null',
        'wrong.js': `import { hidden } from 'cjs'`,
        'lost.js': `\nimport './nowhere.js'`,
        'inline.js': `export { default } from 'data:text/javascript,export default 7'`,
        'plugin.js': `import { expect } from 'vitest'; export default expect`,
      },
    ),
    'a.test.js': `import * as esm from 'esm/index.js'
    import { hidden } from 'cjs'
    test('only names that Node finds pass between packages', () => expect([Object.keys(esm.cjs), hidden]).toEqual([['default', 'named'], 2]))
    test('keys are sorted', () => expect([Object.keys(esm), esm.a, esm.data]).toEqual([['a', 'cjs', 'data', 'default', 'z'], undefined, [1]]))
    test('require gets the same instance', () => expect([require('esm/index.js').data === esm.data, require('esm/index.js').__esModule]).toEqual([true, true]))
    test('require cannot wait', () => expect(() => require('esm/waits.js')).toThrow(expect.objectContaining({ code: 'ERR_REQUIRE_ASYNC_MODULE' })))
    test('a missing export', () => expect(import('esm/wrong.js')).rejects.toThrow("does not provide an export named 'hidden'"))
    test('a missing file', () => expect(import('esm/lost.js')).rejects.toMatchObject({ code: 'ERR_MODULE_NOT_FOUND', stack: expect.stringContaining('lost.js:2:1') }))
    test('data URLs', async () => expect((await import('esm/inline.js')).default).toBe(7))
    test('vitest is the running one', async () => expect((await import('esm/plugin.js')).default).toBe(expect))`,
  }))

test("a name means in each folder of a package what Node's rules make of it there", () => {
  const folders = ['', 'plain/', 'bundled/', 'bundled/deep/', 'scoped/']
  const dependency = (folder, value) => ({
    [`${folder}/package.json`]: '{ "name": "dep", "type": "module", "exports": "./dep.js" }',
    [`${folder}/dep.js`]: `export default '${value}'`,
  })
  return expectPasses(1, {
    ...dependency('node_modules/dep', 'top'),
    ...dependency('node_modules/lib/bundled/node_modules/dep', 'nested'),
    ...dependency('node_modules/lib/scoped', 'itself'),
    ...Object.fromEntries(folders.map(folder => [`node_modules/lib/${folder}use.js`, `export { default } from 'dep'`])),
    'node_modules/lib/package.json': '{ "type": "module" }',
    'node_modules/lib/index.js': folders.map((at, n) => `export { default as at${n} } from './${at}use.js'`).join('\n'),
    'a.test.js': `import * as lib from 'lib'
    test('t', () => expect(Object.values(lib)).toEqual(['top', 'top', 'nested', 'nested', 'itself']))`,
  })
})

test('in a vm pool, a package may import a name that a CommonJS module only has once it has run', async () => {
  const project = createProject({
    'node_modules/umd/index.js': `(root => Object.assign(root, { options: 1, other: 2 }))(exports)`,
    'node_modules/esm/package.json': '{ "type": "module" }',
    'node_modules/esm/index.js': `import { options } from 'umd'; export * from 'umd'; export default options`,
    'a.test.js': `import options, { other } from 'esm'; test('t', () => expect([options, other]).toEqual([1, 2]))`,
  })
  expect(await project.run(['--pool=vmForks'])).toMatchObject({ code: 0, states: { t: 'passed' } })
  expect((await project.run()).output).toContain("'options'")
})

test('a package without a type that is written as ESM is one copy, however it is reached', () =>
  expectPasses(1, {
    ...install('loose', { main: 'index.js' }, { 'index.js': 'export const state = {}' }),
    ...install('user', { type: 'module', main: 'index.js' }, { 'index.js': `export { state } from 'loose'` }),
    'a.test.js': `import * as user from 'user'; import { state } from 'loose'
    test('same', () => expect(user.state).toBe(state))`,
  }))

test('a file that an earlier test file rewrote, or whose package changed, is read again', async () => {
  const file = (value, type) => `import fs from 'node:fs'
    test('sees ${value}', () => {
      fs.mkdirSync('made', { recursive: true })
      fs.writeFileSync('made/package.json', JSON.stringify({ main: '${type}.js', type: '${type}' }))
      fs.writeFileSync('made/${type}.js', '${type === 'module' ? 'export const value' : 'exports.value'} = ${value}')
      expect(require('./made').value).toBe(${value})
    })`
  await expectPasses(
    4,
    {
      'a.test.js': file(1, 'commonjs'),
      'b.test.js': file(2, 'commonjs'),
      'c.test.js': file(3, 'module'),
      'd.test.js': file(4, 'module'),
    },
    ['--maxWorkers=1'],
  )
})

test('the options on packages choose what Vite transforms', async () => {
  const files = {
    ...install(
      'styled',
      { type: 'module', main: 'index.js' },
      { 'index.js': `import './a.css'; export default 1`, 'a.css': 'a {}' },
    ),
    'a.test.js': `test('loads', () => import('styled'))`,
  }
  const stateWith = async config => (await runProject({ ...files, 'vitest.config.js': config })).states.loads
  expect(
    await Promise.all([
      stateWith(configFile({})),
      stateWith(`export default { ssr: { noExternal: ['sty*'] } }`),
      stateWith(configFile({ deps: { optimizer: { ssr: { enabled: true, include: ['styled'] } } } })),
      stateWith(configFile({ pool: 'vmForks' })),
      stateWith(configFile({ pool: 'vmForks', deps: { web: { transformCss: false } } })),
    ]),
  ).toEqual(['failed', 'passed', 'passed', 'passed', 'failed'])
})

test('require() takes an ES module of any extension, and an import may have a fragment', () =>
  expectPasses(1, {
    'plain.ts': 'export const a = 1',
    'a.test.js': `test('t', async () => expect([require('./plain.ts').a, (await import('./plain.ts' + '#part')).a]).toEqual([1, 1]))`,
  }))

test('a wrapper that a tool puts around CommonJS modules is used', () =>
  expectPasses(1, {
    'hidden.cjs': 'var secret = 1',
    'a.test.js': `test('t', () => {
    const Module = require('node:module')
    Module.wrapper[0] += 'exports.peek = () => secret;'
    expect(require('./hidden.cjs').peek()).toBe(1)
  })`,
  }))

const hookOnTypeScript = rewrite => `
  const extensions = require('node:module')._extensions
  extensions['.ts'] = (module, path) => {
    const compile = module._compile
    module._compile = (text, filename, format) => compile.call(module, ${rewrite})
    extensions['.js'](module, path)
  }`

test.for([
  ['CommonJS', 'exports.size = '],
  ['an ES module', 'export const size = '],
])('a hook of require gets TypeScript as it is written, and may turn it into %s', ([, start]) =>
  expectPasses(1, {
    'sizes.ts': 'enum Size { Small = 7 }',
    'a.test.js': `${hookOnTypeScript(`'${start}' + JSON.stringify(text), filename`)}
    test('t', () => expect(require('./sizes.ts').size).toBe('enum Size { Small = 7 }'))`,
  }),
)

test.runIf(process.features.typescript)('a hook of require that passes the format on leaves the types to Node', () =>
  expectPasses(1, {
    'size.ts': 'export const size: number = 1',
    'a.test.js': `${hookOnTypeScript(`text.replace('1', '2'), filename, format`)}
    test('t', () => expect(require('./size.ts').size).toBe(2))`,
  }),
)

test('an import of a package that is installed but not built says so', async () => {
  const run = await runProject({
    'node_modules/@my/unbuilt/package.json': '{ "name": "@my/unbuilt", "main": "dist/index.js" }',
    'unbuilt.test.js': `import '@my/unbuilt'`,
    'absent.test.js': `import '@my/absent'`,
  })
  expect(run.errors['unbuilt.test.js']).toContain(
    `It is installed in ${run.project.path('node_modules/@my/unbuilt')}, but has no such entry.`,
  )
  expect(run.errors['absent.test.js']).toBe(
    `Cannot find package '@my/absent' imported from ${run.project.path('absent.test.js')}`,
  )
})
