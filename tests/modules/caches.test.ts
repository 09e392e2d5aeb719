import * as fs from 'node:fs'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

const words = {
  'node_modules/lib/package.json': '{ "name": "lib", "type": "module", "main": "index.js" }',
  'node_modules/lib/index.js': `export const word = 'alpha'`,
  'word.ts': `export const word: string = 'alpha'`,
  'a.test.ts': `import * as lib from 'lib'; import { word } from './word'; test('t', () => log(word + ' ' + lib.word))`,
}

async function expectUnharmed(project) {
  const { code, log, output } = await project.run()
  expect([code, log], output).toEqual([0, ['alpha alpha']])
}

test('damaged cache files change no result', async () => {
  const project = createProject(words)
  const damages = [
    bytes => bytes.subarray(0, bytes.length / 2),
    () => '{ "version": "4.1.0", "results": 5 }',
    bytes => Buffer.from(bytes.toString('latin1').replaceAll('alpha', 'omega'), 'latin1'),
  ]
  await expectUnharmed(project)
  for (const damage of damages) {
    const cached = fs
      .readdirSync(project.path('node_modules'), { recursive: true })
      .filter(name => name.startsWith('.'))
      .map(name => project.path(`node_modules/${name}`))
      .filter(path => fs.statSync(path).isFile())
    expect(cached.length).toBeGreaterThan(1)
    for (const path of cached) fs.writeFileSync(path, damage(fs.readFileSync(path)))
    await expectUnharmed(project)
  }
})

// Permissions do not stop root, but a file in the place of a folder stops everyone.
test('a cache that cannot be written changes no result', () =>
  expectUnharmed(createProject({ ...words, 'node_modules/.vite': '', 'node_modules/.cache': '' })))

test('two runs at once in one folder keep their own transforms', async () => {
  const project = createProject({
    'vitest.config.js': `const who = process.env.WHO
      export default { define: { WHO: JSON.stringify(who) }, plugins: [{ name: 'who', transform: code => code.replace('@who@', who) }] }`,
    'who.ts': `export default [WHO, '@who@']`,
    'a.test.ts': `import who from './who'; test(who.join(), () => {})`,
  })
  const run = async WHO => (await project.run([], { env: { WHO } })).states
  expect(await Promise.all([run('left'), run('right')])).toEqual([
    { 'left,left': 'passed' },
    { 'right,right': 'passed' },
  ])
})

/** What `value.ts` exports in a new process after each step. No modification time ever moves, and `null` deletes. */
async function valuesAfter(...steps) {
  const project = createProject({ 'a.test.ts': `import value from './value'; test('t', () => log(value))` })
  const values = []
  for (const { env, ...files } of steps) {
    for (const [path, content] of Object.entries(files)) {
      project.write(path, content ?? '')
      fs.utimesSync(project.path(path), 1e9, 1e9)
      if (content === null) fs.rmSync(project.path(path))
    }
    values.push(...(await project.run([], { env })).log)
  }
  return values
}

test('an edit that keeps size and time is seen, in a source and in a package', async () => {
  const source = own => `import c from 'c'; import e from 'e'; import m from 'm'; export default [${own}, c, e, m]`
  const manifest = file => `{ "type": "module", "exports": "./${file}.js" }`
  const values = await valuesAfter(
    {
      'value.ts': source(1),
      'node_modules/c/index.js': 'module.exports = 1',
      'node_modules/e/package.json': manifest('a'),
      'node_modules/e/a.js': 'export default 1',
      'node_modules/m/package.json': manifest('a'),
      'node_modules/m/a.js': 'export default 1',
      'node_modules/m/b.js': 'export default 2',
    },
    {
      'node_modules/c/index.js': 'module.exports = 2',
      'node_modules/e/a.js': 'export default 2',
      'node_modules/m/package.json': manifest('b'),
    },
    { 'value.ts': source(2) },
  )
  expect(values).toEqual(['1,1,1,1', '1,2,2,2', '2,2,2,2'])
})

test('a file that shadows another, or goes away, changes what an import means', async () => {
  const values = await valuesAfter(
    { 'value.ts': `export { default } from './dep'`, 'dep.ts': `export default 'ts'` },
    { 'dep.js': `export default 'js'` },
    { 'dep.js': null, 'dep.ts': null, 'dep.tsx': `export default 'tsx'` },
  )
  expect(values).toEqual(['ts', 'js', 'tsx'])
})

test('a change to a tsconfig that is only extended is seen', async () => {
  const base = useDefineForClassFields =>
    JSON.stringify({ compilerOptions: { target: 'es2022', useDefineForClassFields } })
  const values = await valuesAfter(
    {
      'value.ts': 'class A { a = 0; b?: number }\nexport default Object.keys(new A())',
      'tsconfig.json': '{ "extends": "./base.json" }',
      'base.json': base(false),
    },
    { 'base.json': base(true) },
  )
  expect(values).toEqual(['a', 'a,b'])
})

test('changes to an alias, a define and .env are seen while the config file stays the same', async () => {
  const values = await valuesAfter(
    {
      'value.ts': `import dep from '@dep'; export default [dep, import.meta.env.VITE_MORE, EXTRA]`,
      'one.ts': 'export default 1',
      'two.ts': 'export default 2',
      'target.js': `export default '/one.ts'`,
      '.env': 'VITE_MORE=1',
      'vitest.config.js': `import target from './target.js'
        export default { resolve: { alias: { '@dep': import.meta.dirname + target } }, define: { EXTRA: process.env.EXTRA ?? '1' } }`,
    },
    { 'target.js': `export default '/two.ts'` },
    { '.env': 'VITE_MORE=2' },
    { env: { EXTRA: '2' } },
  )
  expect(values).toEqual(['1,1,1', '2,1,1', '2,2,1', '2,2,2'])
})

test('a plugin is asked again, since it may read anything', async () => {
  const values = await valuesAfter(
    {
      'value.ts': 'export default [FILL]',
      'number.txt': '1',
      'vitest.config.js': `import fs from 'node:fs'
        export default { plugins: [{ name: 'fill', transform: code => code.replace('FILL', [fs.readFileSync('number.txt'), process.env.EXTRA ?? 1]) }] }`,
    },
    { 'number.txt': '2' },
    { env: { EXTRA: '2' } },
  )
  expect(values).toEqual(['1,1', '2,1', '2,2'])
})
