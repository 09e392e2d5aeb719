import Module from 'node:module'
import { expect, test } from 'vitest'
import { configFile, createProject, expectPasses, runProject } from '../support/project'

const UNHOOKED = { env: { NODE_OPTIONS: '' } }
const preloading = configFile({ execArgv: ['--require', './hook.cjs'], maxWorkers: 1 })
const twice = text => ({ 'a.test.js': text, 'b.test.js': text })

const COUNTING = {
  'legacy.cjs': `let calls = 0; module.exports = () => 'raw ' + ++calls`,
  ...twice(`test('t', () => expect(require('./legacy.cjs')()).toBe('hooked 1'))`),
}

const HOOK_ON_LOAD = `registerHooks({ load(url, context, next) {
  const loaded = next(url, context)
  return url.includes('legacy') ? { ...loaded, source: String(loaded.source).replace('raw', 'hooked') } : loaded
} })`

test('a preloaded hook on require.extensions sees what each file requires', async () => {
  const hook = `const load = require.extensions['.js']
    require.extensions['.js'] = (module, path) => {
      const compile = module._compile
      module._compile = (code, ...rest) => compile.call(module, code.replace('raw', 'hooked'), ...rest)
      load(module, path)
    }`
  const run = await expectPasses(2, { ...COUNTING, 'vitest.config.js': preloading, 'hook.cjs': hook }, [], UNHOOKED)
  expect(run.output).not.toContain('CommonJS loader')
})

test('a preloaded compiler is used, with a warning', async () => {
  const hook = `const { prototype } = require('node:module'), compile = prototype._compile
    prototype._compile = function (code, ...rest) { return compile.call(this, code.replace('raw', 'hooked'), ...rest) }`
  const run = await expectPasses(2, { ...COUNTING, 'vitest.config.js': preloading, 'hook.cjs': hook }, [], UNHOOKED)
  expect(run.output).toContain("Node's CommonJS loader has been given another compiler")
})

test('a loader that ignores a new cache is left alone, with a warning, and files are isolated all the same', async () => {
  const hook = `const Module = require('node:module'), cache = Module._cache
    Object.defineProperty(Module, '_cache', { get: () => cache, set() {} })`
  const files = { ...COUNTING, 'legacy.cjs': COUNTING['legacy.cjs'].replace('raw', 'hooked') }
  const run = await expectPasses(2, { ...files, 'vitest.config.js': preloading, 'hook.cjs': hook }, [], UNHOOKED)
  expect(run.output).toContain("Node's CommonJS loader does not work as Tutti knows it")
})

test('a test gets the preloaded copy of a module, as no other file has left it', () => {
  const files = twice(`test('t', () => expect([require('./hook.cjs').uses++, globalThis.preloads]).toEqual([0, 1]))`)
  const hook = 'exports.uses = 0; globalThis.preloads = (globalThis.preloads ?? 0) + 1'
  return expectPasses(2, { ...files, 'vitest.config.js': preloading, 'hook.cjs': hook }, [], UNHOOKED)
})

test.runIf(Module.registerHooks)('a preloaded load hook sees what each file requires', async () => {
  const hook = `require('node:module').${HOOK_ON_LOAD}`
  await expectPasses(2, { ...COUNTING, 'vitest.config.js': preloading, 'hook.cjs': hook }, [], UNHOOKED)
})

test.runIf(Module.registerHooks)("a test's load hook sees what it requires, also behind an ES module", async () => {
  const files = {
    'legacy.cjs': `module.exports = 'raw'`,
    'legacy.mjs': `export default 'raw'`,
    'outer.mjs': `export { default } from './legacy.mjs'`,
    'a.test.js': `require('node:module').${HOOK_ON_LOAD}
      test('t', () => expect([require('./legacy.cjs'), require('./outer.mjs').default]).toEqual(['hooked', 'hooked']))`,
  }
  await expectPasses(1, files, [], UNHOOKED)
})

test('style sheets and assets can be required in a DOM environment, and only there', () => {
  const files = {
    'theme.scss': 'a { color: red }',
    'photo.jpg': 'no script',
    ...twice(`// @vitest-environment jsdom
      test('t', () => expect([require('./theme.scss'), require('./photo.jpg')]).toEqual(['', require.resolve('./photo.jpg')]))`),
    'node.test.js': `test('t', () => expect(() => require('./photo.jpg')).toThrow(SyntaxError))`,
  }
  return expectPasses(3, files, ['--maxWorkers=1'], UNHOOKED)
})

test.for([
  ['the other mode is left out', `{ ssr: { resolve: { conditions: ['production'] } } }`, 'default'],
  ['module counts if it is asked for', `{ ssr: { resolve: { conditions: ['module'] } } }`, 'module'],
  [
    'a plugin has the last word',
    `{ ssr: { resolve: { conditions: ['module'] } }, plugins: [{ name: 'p', configResolved({ ssr }) { ssr.resolve.conditions = ['own'] } }] }`,
    'own',
  ],
])('among the conditions of packages, %s', ([, config, expected]) => {
  const names = ['production', 'module', 'own', 'default']
  const exports = Object.fromEntries(names.map(name => [name, `./${name}.js`]))
  return expectPasses(1, {
    'vitest.config.js': `export default ${config}`,
    'node_modules/flavour/package.json': JSON.stringify({ exports }),
    ...Object.fromEntries(names.map(name => [`node_modules/flavour/${name}.js`, `module.exports = '${name}'`])),
    'a.test.js': `test('t', () => expect(require('flavour')).toBe('${expected}'))`,
  })
})

// Like Yarn's Plug'n'Play, it throws for a package that its importer has not declared.
const PLUG_AND_PLAY = {
  'vitest.config.js': configFile({ execArgv: ['--no-warnings', '--experimental-loader', './loader.js'] }),
  'loader.js': `export function resolve(specifier, context, next) {
    const isUndeclared = specifier === 'happy-dom' || (specifier === 'jsdom' && context.parentURL.includes('/outer/project/'))
    if (isUndeclared) throw Object.assign(new Error('undeclared'), { code: 'MODULE_NOT_FOUND' })
    return next(specifier, context)
  }`,
}

test("under Plug'n'Play, an environment's library is found beside Tutti, or is said to be missing", async () => {
  const file = name => `// @vitest-environment ${name}\ntest('${name}', () => expect(document.body).toBeDefined())`
  const run = await runProject({ ...PLUG_AND_PLAY, 'a.test.js': file('jsdom'), 'b.test.js': file('happy-dom') })
  expect([run.states, run.errors]).toEqual([
    { jsdom: 'passed' },
    { 'b.test.js': expect.stringContaining('uses the environment "happy-dom", which is not installed') },
  ])
})

test("under Plug'n'Play, an installed package is found without node_modules", async () => {
  const project = createProject({
    'pnp.cjs': `require('node:module').findPnpApi = () => ({ resolveToUnqualified(name) {
      if (name !== 'zipped') throw new Error('undeclared')
      return __dirname + '/cache/zipped/'
    } })`,
  })
  const ask = async load => {
    const installer = new (await load('vitest/node')).VitestPackageInstaller()
    return ['zipped', 'absent'].map(name => installer.isPackageExists(name))
  }
  expect((await project.script(ask, { env: { NODE_OPTIONS: '--require ./pnp.cjs' } })).value).toEqual([true, false])
})

test('source-map-support reads a stack that has frames of the worker', () =>
  expectPasses(
    2,
    twice(`require('source-map-support').install({ environment: 'node', handleUncaughtExceptions: false })
      const atImport = new Error('early').stack
      test('t', () => expect([atImport, new Error('late').stack]).toEqual([expect.stringContaining('early'), expect.stringContaining('late')]))`),
    ['--maxWorkers=1'],
  ))
