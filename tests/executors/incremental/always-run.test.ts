import { builtinModules } from 'node:module'
import { expect, test } from 'vitest'
import { NodeWatch } from '../../../src/worker/trace/node-watch.js'
import { inProject, testFile } from '../../support/incremental.js'
import { applicable } from '../../support/not-on-windows.js'

test('a file always runs if what it depends on cannot be known, or it did not simply pass', async () => {
  const temporary = `require('os').tmpdir()`
  const device = process.platform === 'win32' ? String.raw`\\.\pipe\absent` : '/proc/self/stat'
  const cases = applicable({
    spawned: [`require('child_process').spawnSync('true')`, 'it started a process'],
    promisified: [
      `await require('util').promisify(require('child_process').execFile)(process.execPath, ['-v'])`,
      'it started a process',
    ],
    thread: [`await new (require('worker_threads').Worker)('', { eval: true }).terminate()`, 'it started a thread'],
    connected: [
      `await new Promise(done => require('net').connect('absent.sock').on('error', done))`,
      'it opened a connection',
    ],
    served: [
      `const server = require('http').createServer((_, reply) => reply.end()).listen(0, '127.0.0.1')
      await require('events').once(server, 'listening'); server.close()`,
      'it started a server',
    ],
    fetched: [`await fetch(process.env.SERVER)`, 'it opened a connection'],
    addon: [`expect(() => process.dlopen({}, 'absent.node')).toThrow()`, 'it loaded a native addon'],
    binding: [`process.binding('fs')`, 'it used the binding fs'],
    watched: [`fs.watch(here('')).close()`, 'it used fs.watch'],
    unknownExport: [`require('os').freemem()`, 'it used os.freemem'],
    unknownModule: [`require('node:trace_events')`, 'it loaded node:trace_events'],
    hooks: [`require('module').register('data:text/javascript,')`, 'it used module.register'],
    device: [`fs.existsSync(${JSON.stringify(device)})`, `it read ${device}`],
    wrote: [`await fsp.writeFile(here('out.txt'), '')`, 'it wrote to out.txt'],
    appended: [`fs.closeSync(fs.openSync(here('log.txt'), 'a'))`, 'it wrote to log.txt'],
    madeFolder: [`fs.rmdirSync(fs.mkdtempSync(here('t-')))`, expect.stringMatching(/^it wrote to t-/)],
    removed: [`fs.rmSync(here('absent'), { force: true })`, 'it wrote to absent'],
    throughLink: [
      `const t = fs.mkdtempSync(${temporary} + '/t-'); fs.symlinkSync(here(''), t + '/l')
      fs.writeFileSync(t + '/l/linked.txt', ''); fs.rmSync(t, { recursive: true })`,
      expect.stringMatching(/^it wrote to .*linked.txt/),
    ],
    besideProject: [`fs.writeFileSync('../beside.txt', '')`, 'it wrote to ../beside.txt'],
    backOverLink: [`fs.existsSync('../node_modules/vitest/../x')`, expect.stringMatching(/through a link$/)],
    attached: [`await annotate('note', { path: here('package.json') })`, 'it attached a file'],
    brokenImport: [
      `await import('./broken.js').catch(() => {})`,
      expect.stringMatching(/broken.js, which does not compile/),
    ],
    failed: ['expect(1).toBe(2)', 'it failed in its last run'],
    rejected: [`Promise.reject(new Error('stray'))`, 'it failed in its last run'],
    byComment: ['// @incremental-exclude\n', 'it has the comment @incremental-exclude'],
    byOption: ['', 'the option "incremental.exclude" names it'],
    plain: ['', 'replayed'],
  })
  const files = Object.fromEntries(Object.entries(cases).map(([name, [body]]) => [`${name}.test.js`, testFile(body)]))
  const { second, listed } = await inProject(
    {
      ...files,
      'broken.js': 'export default {',
      'retried.test.js': `let n = 0\ntest('a', { retry: 1 }, () => expect(++n).toBe(2))`,
    },
    async ({ load, open, run }) => {
      const server = (await load('node:http')).createServer((_, reply) => reply.end()).listen(0, '127.0.0.1')
      await (await load('node:events')).once(server, 'listening')
      process.env.SERVER = `http://127.0.0.1:${server.address().port}`
      const vitest = await open({ incremental: { enabled: true, exclude: ['byOption.*'] } })
      await run(vitest)
      const plan = await vitest.planIncrementalRun()
      const { fates, failed } = await run(vitest)
      server.close().closeAllConnections()
      return { second: { fates, failed }, listed: plan.map(({ reason }) => reason ?? 'replayed').sort() }
    },
  )
  const reasons = Object.entries(cases).map(([name, [, reason]]) => [`${name}.test.js`, reason])
  expect(second.fates).toEqual({ ...Object.fromEntries(reasons), 'retried.test.js': 'it needed a retry' })
  expect(second.failed).toEqual(['failed.test.js'])
  expect(listed).toEqual(Object.values(second.fates).sort())
})

test('so does one that shares its worker, has a preload, wrote a snapshot, or ran in part', () =>
  inProject(
    {
      'a.test.js': `test('one', () => expect(1).toMatchSnapshot())\ntest('two', { tags: 'slow' }, () => {})`,
      'preload.cjs': '',
      'vitest.config.js': `export default { test: { tags: [{ name: 'slow' }] } }`,
    },
    async ({ expect, open, run }) => {
      const second = async (options, request) => {
        const vitest = await open(options)
        await run(vitest, request)
        return (await run(vitest, request).finally(() => vitest.close())).fates['a.test.js']
      }
      expect(await second()).toBe('it wrote a snapshot')
      expect(await second({ isolate: false })).toBe('it shares its worker with other files, as "isolate" is off')
      expect(await second({ execArgv: ['--require', './preload.cjs'] })).toBe('code was preloaded into its worker')
      expect(await second({}, { testNamePattern: 'one' })).toBe('only some of its tests ran')
      expect(await second({ tagsFilter: ['!slow'] })).toBe('only some of its tests ran')
      expect(await second({ cache: false })).toBe('the cache is off')
      expect(await second({ isolate: 'fresh' })).toBe('replayed')
    },
  ))

test('a file that is replayed sees what the files that run have written', () =>
  inProject(
    {
      'v.txt': '1',
      'reader.test.js': testFile(`expect(fs.readFileSync('v.txt', 'utf8')).toBe('1')`),
      'writer.test.js': testFile(`if (process.env.WRITES) fs.writeFileSync('v.txt', '2')`),
    },
    async ({ expect, open, run }) => {
      const vitest = await open()
      await run(vitest)
      process.env.WRITES = '1'
      const { fates, failed } = await run(vitest)
      expect([fates['reader.test.js'], failed]).toEqual(['v.txt changed', ['reader.test.js']])
    },
  ))

test('to load the modules of Node is not opaque, and costs no worker', async () => {
  const loaded = builtinModules.filter(
    name => !/^(?:_|node:)|domain|repl|wasi|trace_events|^sys|inspector\/|punycode/.test(name),
  )
  const fates = await inProject(
    { 'a.test.js': testFile(`for (const name of ${JSON.stringify(loaded)}) await import('node:' + name)`) },
    async ({ runOnce }) => [
      (await runOnce()).modules['a.test.js'].diagnostic().worker.retirement,
      (await runOnce()).fates,
    ],
  )
  expect(fates).toEqual([null, { 'a.test.js': 'replayed' }])
})

test('an export that a newer Node adds is opaque when it is used', () => {
  const trace = {}
  const exports = { join: () => 'joined', novelty: () => 'new', tools: { use: () => 'used' }, Novel: class {} }
  new NodeWatch(write => write({ trace })).watch('path', exports)
  const after = use => {
    trace.opaque = undefined
    return [use(), trace.opaque]
  }
  expect(after(() => exports.join())).toEqual(['joined', undefined])
  expect(after(() => exports.novelty())).toEqual(['new', 'it used path.novelty'])
  expect(after(() => exports.tools.use())).toEqual(['used', 'it used path.tools'])
  expect(after(() => new exports.Novel() instanceof exports.Novel)).toEqual([true, 'it used path.Novel'])
})
