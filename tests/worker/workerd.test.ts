import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { builtPackage, runProject } from '../support/project.js'

// A pool that treats its worker as Cloudflare's pools do, with a thread in the place of workerd.
const POOL = `import { pathToFileURL } from 'node:url'
import { Worker } from 'node:worker_threads'
export const pool = {
  name: 'edge',
  createPoolWorker({ project }) {
    const find = async name => pathToFileURL((await project.vitest.vite.environments.ssr.pluginContainer.resolveId(name)).id).href
    const own = url => url.startsWith('cloudflare:') ? new URL(url.slice(11) + '.js', import.meta.url).href
      : url.endsWith('.txt') ? 'data:text/javascript,export default "' + url + '"' : undefined
    let thread
    return {
      name: 'edge',
      async start() {
        log('started')
        const workerData = { worker: await find('vitest/worker'), runtime: await find('vitest/runtime') }
        thread = new Worker(new URL('thread.js', import.meta.url), { workerData, env: { OWN: 'kept' } })
      },
      stop: async () => void await thread.terminate(),
      send: message => thread.postMessage(message),
      on: (event, listener) => thread.on(event, message => {
        const externalize = message?.m === 'fetch' && own(message.a[0])
        if (externalize) thread.postMessage({ t: 's', i: message.i, r: { externalize } })
        else listener(message)
      }),
      off() {},
      deserialize: message => message,
    }
  },
}`

const THREAD = `import { AsyncLocalStorage } from 'node:async_hooks'
import { parentPort, workerData } from 'node:worker_threads'
AsyncLocalStorage.prototype.disable = () => { throw new Error('not implemented') }
const { init, runBaseTests, setupEnvironment } = await import(workerData.worker)
globalThis.invoked = 0
init({
  post: message => parentPort.postMessage(message),
  on: listener => parentPort.on('message', listener),
  setup: setupEnvironment,
  runTests: state => runBaseTests('run', state),
  collectTests: state => runBaseTests('collect', state),
  onModuleRunner({ evaluator, transport }) {
    const [{ createRequire }, { invoke }] = [evaluator, transport]
    evaluator.createRequire = url => Object.assign(createRequire(url), { url })
    transport.invoke = (...args) => (invoked++, invoke(...args))
  },
})`

const SNAPSHOTS = `import { workerData } from 'node:worker_threads'
const { VitestSnapshotEnvironment } = await import(workerData.runtime)
export default new class extends VitestSnapshotEnvironment {
  async saveSnapshotFile(path) { process.getBuiltinModule('fs').writeFileSync('saved', path.split('/').pop()) }
}`

const inWorkerd = (files, options = '', args = []) =>
  runProject(
    {
      'vitest.config.js': `import { pool } from './pool.js'
        export default {
          define: { BUILD: '"seven"' },
          plugins: [{ name: 'edge', configureVitest({ project }) { project.config.snapshotEnvironment = process.env.SNAPSHOTS } }],
          test: { pool, ${options} },
        }`,
      'pool.js': POOL,
      'thread.js': THREAD,
      'snapshot.js': SNAPSHOTS,
      'workers.js': `export const env = { GREETING: 'Hello' }`,
      ...files,
    },
    args,
    { env: { SNAPSHOTS: 'cloudflare:snapshot' } },
  )

test('the worker for workerd imports only what workerd and its pools offer', () => {
  const folder = `${builtPackage}/dist/workerd`
  const code = readdirSync(folder)
    .filter(name => name.endsWith('.js'))
    .map(name => readFileSync(`${folder}/${name}`, 'utf8'))
  const imports = [...code.join('\n').matchAll(/^import (?:\{ (\w+)[^}]*\}|\w+) from "([^.].*)";$/gm)]
  expect([...new Set(imports.map(([, name = 'default', from]) => `${from} ${name}`))].sort()).toEqual([
    'node:async_hooks AsyncLocalStorage',
    'node:console Console',
    'node:module createRequire',
    'node:process default',
    'node:url fileURLToPath',
    'node:url pathToFileURL',
    'node:vm runInThisContext',
  ])
})

test('the pool supplies some modules, wraps the ways to the others, and shares the mocks of the tests', async () => {
  const run = await inWorkerd(
    {
      'main.js': `export { price } from './price.js'`,
      'price.js': 'export const price = 3',
      'late.js': 'export default require.url',
      'page.txt': 'text',
      'a.test.ts': `import { env } from 'cloudflare:workers'
        import page from './page.txt'
        import * as main from './main.js'
        vi.mock('./price.js', () => ({ price: 0 }))
        test('own modules', () => expect([env.GREETING, page]).toEqual(['Hello', '/page.txt']))
        test('wrapped', async () => {
          const before = invoked
          expect((await import('./late.js')).default).toBe(new URL('late.js', import.meta.url).href)
          expect(invoked - before).toBe(2)
        })
        test('shared', async () => {
          expect(await __vitest_mocker__.moduleRunner.import(import.meta.dirname + '/main.js')).toBe(main)
          expect(main.price).toBe(0)
        })
        test('variables', () => expect([process.env.OWN, import.meta.env.SHOP, process.env.PATH, BUILD]).toEqual(['kept', 'open', undefined, 'seven']))
        test('snapshot', () => expect(1).toMatchSnapshot())
        test('fails', () => { console.log('last words'); expect(1 as number).toBe(2) })`,
    },
    `env: { SHOP: 'open' }, resolveSnapshotPath: path => path + '.chosen'`,
  )
  expect([run.code, Object.keys(run.errors), run.report.numPassedTests], run.output).toEqual([1, ['fails'], 5])
  expect(run.errors.fails).toContain('a.test.ts:17:')
  expect(run.output).toMatch(/a\.test\.ts > fails\nlast words/)
  expect(run.project.read('saved')).toBe('a.test.ts.chosen')
})

test('a stray rejection fails the run, and what needs Node is refused', async () => {
  const run = await inWorkerd({
    'a.test.js': `test('leaves one', () => void Promise.reject(new Error('stray')))`,
    'b.test.js': `// @vitest-${'environment'} jsdom\ntest('dom', () => {})`,
  })
  expect(run.errors).toEqual({ 'b.test.js': 'The environment "jsdom" needs Node, and this file runs in workerd.' })
  expect(run.output).toMatch(/Unhandled Rejection[^]*stray/)
})

test.for(['v8', 'istanbul'])('files without isolation share a worker, and %s counts for both', async provider => {
  const file = name => `import * as lib from './lib.js'\ntest('${name}', () => lib.${name}())`
  const run = await inWorkerd(
    {
      'lib.js': 'export function a() {}\nexport function b() {}\nexport function c() {}',
      'a.test.js': file('a'),
      'b.test.js': file('b'),
    },
    `isolate: false, maxWorkers: 1, coverage: { provider: '${provider}', reporter: 'json', include: ['lib.js'] }`,
    ['--coverage'],
  )
  const [{ f }] = Object.values(JSON.parse(run.project.read('coverage/coverage-final.json')))
  expect([run.code, run.log, Object.values(f)], run.output).toEqual([0, ['started'], [1, 1, 0]])
})
