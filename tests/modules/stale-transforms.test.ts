import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { createProject } from '../support/project.js'

const fields = useDefineForClassFields =>
  JSON.stringify({ compilerOptions: { target: 'es2022', useDefineForClassFields } })
const CLASS = 'class A { x?: number }\nexport default Object.keys(new A()).length'
const mapTo = source => JSON.stringify({ version: 3, sources: [source], names: [], mappings: 'AAAA' })

async function logOf(project, env) {
  const { log, code, output } = await project.run([], { env })
  expect(code, output).toBe(0)
  return log
}

test('a new process sees each kind of input change, and says why it missed the cache', async () => {
  const folders = ['spaced', 'listed', 'packaged', 'referenced', 'commented']
  const bases = ['spaced/my base.json', 'listed/b.json', 'node_modules/base/strict.json', 'referenced/app.json']
  const project = createProject({
    ...Object.fromEntries(folders.map(folder => [`${folder}/a.ts`, CLASS])),
    ...Object.fromEntries([...bases, 'commented/base.json'].map(path => [path, fields(true)])),
    'spaced/tsconfig.json': '{ "extends": "./my base" }',
    'listed/tsconfig.json': '{ "extends": ["./a.json", "./b.json"] }',
    'listed/a.json': '{}',
    'packaged/tsconfig.json': '{ "extends": "base/strict" }',
    'node_modules/base/package.json': '{ "name": "base", "exports": { "./strict": "./strict.json" } }',
    'referenced/tsconfig.json': '{ "files": [], "references": [{ "path": "./app.json" }] }',
    'commented/tsconfig.json': '\uFEFF{\r\n  "extends" /* shared */ : "./base.json", // why\r\n}',
    'cast.ts': `export default Object.keys((import.meta as any).glob('./matches/*.js')).length`,
    'variable.js': 'export default name => import(`./matches/${name}.js`).then(() => 1, () => 0)',
    'matches/a.js': '',
    'built.js': `export default () => new Error().stack.match(/\\w+\\.ts/)[0]\n//# sourceMappingURL=built.js.map`,
    'built.js.map': mapTo('one.ts'),
    'same.js': `import 'lib'`,
    'node_modules/lib/package.json': '{}',
    'node_modules/lib/index.js': '',
    'a.test.js': `${folders.map(folder => `import ${folder} from './${folder}/a.ts'`).join('\n')}
      import cast from './cast.ts'; import variable from './variable.js'
      import built from './built.js'; import './same.js'
      test('t', async () => log([${folders}, cast, await variable('b'), built()]))`,
  })
  expect(await logOf(project)).toEqual(['1,1,1,1,1,1,0,one.ts'])
  for (const path of [...bases, 'commented/base.json']) project.write(path, fields(false))
  project.write('matches/b.js', '')
  project.write('built.js.map', mapTo('two.ts'))
  const { log, output } = await project.run([], { env: { DEBUG: 'tutti:cache' } })
  expect(log).toEqual(['0,0,0,0,0,2,1,two.ts'])
  expect(output.replaceAll('\\', '/').replaceAll(`${project.root}/`, '').split('\n')).toEqual(
    expect.arrayContaining([
      'tutti:cache hit same.js',
      'tutti:cache hit names node_modules/lib/index.js',
      'tutti:cache miss spaced/a.ts: a tsconfig changed',
      'tutti:cache miss built.js: built.js.map changed',
      'tutti:cache not cacheable cast.ts: vite:import-glob looked for files',
    ]),
  )
})

test("Vite's option tsconfig, Rolldown's plugins and a plugin with a name of Vite's are inputs", async () => {
  const project = createProject({
    'vitest.config.js': `import { replacePlugin } from 'rolldown/plugins'
      const { STAGE } = process.env
      const transform = { filter: { id: /named/ }, handler: code => code.replace('NAMED', STAGE) }
      const named = { name: 'vite:define', transform }
      const builtIn = replacePlugin({ BUILT_IN: STAGE })
      export default { test: { projects: [[], [named], [builtIn]].map((plugins, at) => ({
        tsconfig: './other.json', plugins,
        test: { globals: true, include: [['class', 'named', 'built-in'][at] + '.test.js'] },
      })) } }`,
    'other.json': fields(true),
    'a.ts': CLASS,
    'class.test.js': `import a from './a.ts'; test('t', () => log('class ' + a))`,
    'named.test.js': `test('t', () => log('named ' + NAMED))`,
    'built-in.test.js': `test('t', () => log('built in ' + BUILT_IN))`,
  })
  expect((await logOf(project, { STAGE: '1' })).sort()).toEqual(['built in 1', 'class 1', 'named 1'])
  project.write('other.json', fields(false))
  expect((await logOf(project, { STAGE: '2' })).sort()).toEqual(['built in 2', 'class 0', 'named 2'])
})

test('an instance follows a tsconfig, and stores nothing that Vite made from an old one', async () => {
  const project = await embed(
    {
      'tsconfig.json': '{ "extends": "./base.json" }',
      'base.json': fields(true),
      'off.json': fields(false),
      'on.json': fields(true),
      'one.ts': CLASS,
      'two.ts': CLASS,
      'a.test.js': `import one from './one.ts'; test('t', () => log(one))`,
      'late.test.js': `import fs from 'node:fs'; import './one.ts'
        test('t', async () => { fs.copyFileSync('on.json', 'base.json'); await import('./two.ts') })`,
    },
    async ({ open, fs }) => {
      const vitest = await open()
      const run = async name => vitest.runTestSpecifications(await vitest.globTestSpecifications([name]))
      // Vite reads the tsconfig here, before any test has run.
      await vitest.vite.environments.ssr.transformRequest('/one.ts')
      fs.copyFileSync('off.json', 'base.json')
      await run('a.test')
      fs.copyFileSync('on.json', 'base.json')
      await run('a.test')
      fs.copyFileSync('off.json', 'base.json')
      await run('late.test')
    },
  )
  expect(project.takeLog()).toEqual(['0', '1'])
  project.write('late.test.js', `import two from './two.ts'; test('t', () => log(two))`)
  expect(await logOf(project)).toEqual(['1', '1'])
})

test('a folder gives its index until the entry of its manifest is built', async () => {
  const project = createProject({
    'lib/package.json': '{ "type": "module", "exports": { ".": "./dist/main.js" } }',
    'lib/index.ts': `export default 'index'`,
    'lib/tests/a.test.js': `import name from '..'; test('t', () => log(name))`,
  })
  expect(await logOf(project)).toEqual(['index'])
  project.write('lib/dist/main.js', `export default 'built'`)
  expect(await logOf(project)).toEqual(['built'])
})
