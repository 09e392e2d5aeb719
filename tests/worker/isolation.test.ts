import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createProject, expectPasses } from '../support/project'

const HEAD = [
  'async_hooks',
  'child_process',
  'crypto',
  'diagnostics_channel',
  'dgram',
  'dns',
  'events',
  'fs',
  'http',
  'net',
  'os',
  'path',
  'perf_hooks',
  'stream',
  'tls',
  'util',
  'v8',
  'vm',
  'worker_threads',
]
  .map(name => `import ${name} from 'node:${name}'`)
  .join('\n')

// [what a file can see, how to change it]. `hear()` counts as seen by whichever file is running.
const RESTORED = {
  'a global': ['typeof mine', 'globalThis.mine = 1'],
  'a global that is not configurable': [
    'typeof fixed',
    `if (!globalThis.fixed) Object.defineProperty(globalThis, 'fixed', { value: 1 })`,
  ],
  'a permanent mark': [`fs[Symbol.for('mark')]`, `Object.defineProperties(fs, { [Symbol.for('mark')]: { value: 1 } })`],
  'subtle crypto': ['globalThis.crypto.subtle.mine', 'globalThis.crypto.subtle.mine = 1'],
  'file handles': [
    `await fs.promises.open('package.json').then(handle => handle.mine)`,
    `Object.getPrototypeOf(await fs.promises.open('package.json')).mine = 1`,
  ],
  'a private mark on the process': ['process.__patched', 'process.__patched = true'],
  'a private method of the process': ['process._rawDebug.name', 'process._rawDebug = function other() {}'],
  'a binding': [`process.binding('fs').mine`, `process.binding('fs').mine = 1`],
  'a hidden property on a method': ['Math.sin.hidden', `Object.defineProperty(Math.sin, 'hidden', { value: 1 })`],
  'a listener of the cluster': [
    `require('cluster').listenerCount('message')`,
    `require('cluster').on('message', () => {})`,
  ],
  'segments': [
    `new Intl.Segmenter().segment('').mine`,
    `Object.getPrototypeOf(new Intl.Segmenter().segment('')).mine = 1`,
  ],
  'the class of a watcher': [
    `(watcher => (watcher.close(), watcher.mine))(fs.watch('.'))`,
    `Object.getPrototypeOf(fs.watch('.')).mine = 1`,
  ],
  'a script that keeps its names inside': [
    'typeof inner',
    `vm.runInThisContext('{ const own = 1; globalThis.inner = own }')`,
  ],
  'a warning of its own': ['typeof warned', `process.emitWarning(globalThis.warned = 'mine')`],
  'a corked stream': ['process.stderr.writableCorked', 'process.stderr.cork()'],
  'the wrapper of modules': [`require('module').wrapper[0]`, `require('module').wrapper[0] += '/* mine */'`],
  'a lazy global': ['String(TextEncoderStream.name)', 'globalThis.TextEncoderStream = class Other {}'],
  'a prototype': ['[].copyWithin.name', 'Array.prototype.copyWithin = function other() {}'],
  'the attributes of a method': [
    `Object.getOwnPropertyDescriptor(Math, 'abs').writable`,
    `Object.defineProperty(Math, 'abs', { writable: false })`,
  ],
  'a deleted method': ['typeof Math.cbrt + Math.cos.name', 'delete Math.cbrt'],
  'a method that was deleted and assigned': [
    `Object.keys(Math).join()`,
    'const { tanh } = Math; delete Math.tanh; Math.tanh = tanh',
  ],
  'a method turned into a getter': [
    `'value' in Object.getOwnPropertyDescriptor(Math, 'sinh')`,
    `const { sinh } = Math; Object.defineProperty(Math, 'sinh', { get: () => sinh })`,
  ],
  'a getter': [
    `Object.getOwnPropertyDescriptor(RegExp.prototype, 'dotAll').get.name`,
    `Object.defineProperty(RegExp.prototype, 'dotAll', { get: function other() { return false } })`,
  ],
  'a property on a method': ['Date.now.mine', 'Date.now.mine = 1'],
  'the prototype of a built-in': [
    'Object.getPrototypeOf(JSON) === Object.prototype',
    'Object.setPrototypeOf(JSON, null)',
  ],
  'a table of a node: module': [
    'http.STATUS_CODES[200] + http.METHODS.length',
    `http.STATUS_CODES[200] = 'Fine'; http.METHODS.pop()`,
  ],
  'path': ['path.sep', `path.sep = '|'`],
  'inspect styles': ['util.inspect.styles.number', `util.inspect.styles.number = 'red'`],
  'captureRejections': ['events.captureRejections', 'events.captureRejections = true'],
  'the pool size of Buffer': ['Buffer.poolSize', 'Buffer.poolSize = 1024'],
  'the least TLS version': ['tls.DEFAULT_MIN_VERSION', `tls.DEFAULT_MIN_VERSION = 'TLSv1.3'`],
  'the high water mark': ['stream.getDefaultHighWaterMark(true)', 'stream.setDefaultHighWaterMark(true, 3)'],
  'address selection': [
    'net.getDefaultAutoSelectFamily()',
    'net.setDefaultAutoSelectFamily(!net.getDefaultAutoSelectFamily())',
  ],
  'the order of DNS results': ['dns.getDefaultResultOrder()', `dns.promises.setDefaultResultOrder('ipv4first')`],
  'environment data': [`worker_threads.getEnvironmentData('k')`, `worker_threads.setEnvironmentData('k', 1)`],
  'a variable': ['process.env.MINE', `process.env.MINE = '1'`],
  'the limit on listeners': ['process.getMaxListeners()', 'process.setMaxListeners(77)'],
  'a removed listener': [`process.listenerCount('warning')`, `process.removeAllListeners('warning')`],
  'the capture callback': [
    'process.hasUncaughtExceptionCaptureCallback()',
    'process.setUncaughtExceptionCaptureCallback(() => {})',
  ],
  'standard output': ['process.stdout.columns', 'process.stdout.columns = 7'],
  'measures': [`performance.getEntriesByType('measure').length`, `performance.measure('m')`],
  'a channel': [`diagnostics_channel.hasSubscribers('c')`, `diagnostics_channel.subscribe('c', hear)`],
  'an observer': [`void performance.mark('m')`, `new perf_hooks.PerformanceObserver(hear).observe({ type: 'mark' })`],
  'a promise hook': ['0', 'v8.promiseHooks.onInit(hear)'],
  'a store': [
    'Object.getOwnPropertySymbols(Promise.resolve()).length',
    'new async_hooks.AsyncLocalStorage().run(1, () => {})',
  ],
  'an unreferenced interval': ['0', 'setInterval(hear, 2).unref()'],
  'a timeout signal': [
    '0',
    'const again = () => AbortSignal.timeout(2).onabort = () => { hear(); globalThis.kept = again() }; again()',
  ],
  'a loop of immediates': ['0', 'const spin = () => { hear(); setImmediate(spin) }; spin()'],
  'a broadcast channel': [
    `(c => (c.postMessage(1), c.close()))(new BroadcastChannel('b'))`,
    `const c = new BroadcastChannel('b'); c.onmessage = hear; c.unref()`,
  ],
  'a datagram socket': [
    '0',
    `const s = dgram.createSocket('udp4').on('message', () => { hear(); s.send('a', s.address().port, '127.0.0.1') }).bind(0, '127.0.0.1', () => s.send('a', s.address().port, '127.0.0.1')).unref()`,
  ],
  'an unreferenced child': [
    '0',
    `const child = child_process.spawn('yes'); child.stdout.on('data', hear).unref(); child.stderr.unref(); child.stdin.unref(); child.on('exit', hear).unref()`,
  ],
  'a connection that its socket let go of': [
    `process.getActiveResourcesInfo().includes('TCPSocketWrap')`,
    `for (const { connect } of [net, tls]) { const socket = connect({ port: 1, lookup() {} }); socket._handle = null; socket.destroy() }`,
  ],
  'a timer that a closing server starts': [
    '0',
    `net.createServer().on('close', () => setInterval(hear, 2).unref()).listen(0, '127.0.0.1')`,
  ],
  'a polled file': [
    `void fs.writeFileSync('polled', String(Math.random()))`,
    `fs.watchFile('polled', { interval: 1, persistent: false }, hear)`,
  ],
}

const RETIRING = {
  'a frozen built-in': ['Object.isFrozen(Math)', 'Object.freeze(Math)', 'froze or sealed Math'],
  'a pinned global': ['typeof pin', `vm.runInThisContext('var pin = 1')`, 'globalThis.pin'],
  'a script': [
    `(0, eval)('typeof Scoped')`,
    `new vm.Script('class Scoped {}').runInThisContext()`,
    'declare global variables',
  ],
  'a script that declares late, and throws': [
    `(0, eval)('typeof LATE')`,
    `try { vm.runInThisContext('(function () {})(); const LATE = 1; throw 1') } catch {}`,
    'declare global variables',
  ],
  'a warning that comes once': ['0', `util.deprecate(() => {}, 'old', 'MINE')()`, 'gives only once'],
  'a warning that a mock hid': ['0', `vi.spyOn(process, 'emitWarning').mockRestore()`, 'process.emitWarning'],
  'DNS servers': ['dns.getServers().join()', `dns.setServers(['127.0.0.1'])`, 'dns.setServers()'],
  'a V8 flag': [`vm.runInNewContext('typeof gc')`, `v8.setFlagsFromString('--expose-gc')`, 'v8.setFlagsFromString()'],
  'domains': [`typeof process.domain`, `await import('node:domain')`, 'node:domain'],
  'an idle handle that does not close': [
    `process.getActiveResourcesInfo().includes('UDPWrap')`,
    `globalThis.idle = dgram.createSocket('udp4'); idle.close = () => {}`,
    'left a handle open',
  ],
  'hashing without end': [
    '0',
    `const hash = () => crypto.pbkdf2('a', 'b', 50, 8, 'sha1', () => { hear(); hash() }); hash()`,
    'left work running',
  ],
}

function testFile(pollutions) {
  const all = Object.entries({ ...RESTORED, ...RETIRING })
  return `${HEAD}
const hear = () => globalThis.listener?.()
test('file', async ({ task }) => {
  let heard = 0
  globalThis.listener = () => heard++
  const seen = { ${all.map(([name, [look]]) => `'${name}': String(${look})`).join(', ')} }
  await new Promise(resolve => setTimeout(resolve, 15))
  task.meta.seen = { ...seen, heard }
  ${pollutions.map(name => `{ ${{ ...RESTORED, ...RETIRING }[name][1]} }`).join('\n')}
})`
}

const REPORTER = `export default class { onTestModuleEnd(module) { log(JSON.stringify([module.relativeModuleId, module.diagnostic().worker])) } }`

async function run(files, args) {
  const project = createProject({
    'workers.js': REPORTER,
    ...Object.fromEntries(files.map((pollutions, n) => [`f${n}.test.js`, testFile(pollutions)])),
  })
  const result = await project.run(['--reporter=./workers.js', ...args])
  expect(result.errors, result.output).toEqual({})
  return {
    seen: result.report.testResults.map(file => file.assertionResults[0].meta.seen),
    workers: Object.fromEntries(result.log.map(line => JSON.parse(line))),
  }
}

test.for(['forks', 'threads'])(
  'in %s, files with random pollutions see what they would in workers of their own',
  async pool => {
    const pollutions = fc.tuple(
      fc.shuffledSubarray(Object.keys(RESTORED)),
      fc.subarray(
        Object.keys(RETIRING).filter(name => pool === 'forks' || name !== 'a V8 flag'),
        { maxLength: 1 },
      ),
    )
    const files = fc
      .sample(pollutions, { seed: 4112, numRuns: 14 })
      // Node refuses to have both at once.
      .map(lists => lists.flat().filter(name => name !== 'the capture callback' || !lists[1].includes('domains')))
    const [warm, fresh] = await Promise.all([
      run(files, [`--pool=${pool}`, '--maxWorkers=1']),
      run([[]], [`--pool=${pool}`, '--isolate=fresh']),
    ])
    expect(warm.seen).toEqual(files.map(() => fresh.seen[0]))
  },
)

test('without isolation the same files do see each other', async () => {
  const {
    seen: [first, second],
  } = await run(
    [Object.keys(RESTORED), Object.keys(RESTORED)].map(names => names.filter(name => name !== 'the capture callback')),
    ['--no-isolate', '--maxWorkers=1'],
  )
  // From Node 24 on, a store leaves no mark on promises.
  const unchanged = Object.keys(RESTORED).filter(
    name => name !== 'a store' && first[name] === second[name] && !RESTORED[name][1].includes('hear'),
  )
  expect([unchanged, first.heard + second.heard > 0]).toEqual([['the capture callback'], true])
})

test('what can be undone costs no worker', async () => {
  const { workers } = await run(Array(3).fill(Object.keys(RESTORED)), ['--maxWorkers=1'])
  expect(Object.values(workers).map(({ reused, retirement }) => [reused, retirement])).toEqual([
    [false, undefined],
    [true, undefined],
    [true, undefined],
  ])
})

test('what cannot be undone retires the worker, with the reason', async () => {
  const { workers } = await run(
    Object.keys(RETIRING).map(name => [name]),
    ['--maxWorkers=1'],
  )
  const reasons = Object.keys(RETIRING).map((_, n) => workers[`f${n}.test.js`].retirement)
  expect(reasons).toEqual(Object.values(RETIRING).map(([, , reason]) => expect.stringContaining(reason)))
})

test.for(['--isolate', '--isolate=fresh'])('with %s, a global that is not configurable acts as one', flag =>
  expectPasses(
    1,
    {
      'a.test.js': `test('t', () => {
    Object.defineProperty(globalThis, 'fixed', { value: 1 })
    Object.defineProperty(globalThis, 'open', { value: 1, writable: true })
    globalThis.open = 2
    Object.defineProperty(globalThis, 'open', { writable: false })
    expect(() => Object.defineProperty(globalThis, 'fixed', { value: 2 })).toThrow('Cannot redefine property: fixed')
    expect(Reflect.defineProperty(globalThis, 'open', { configurable: true })).toBe(false)
    expect(Object.getOwnPropertyDescriptor(globalThis, 'open')).toEqual({ value: 2, writable: false, enumerable: false, configurable: false })
    expect([fixed, Object.defineProperty.name, Object.defineProperty.length]).toEqual([1, 'defineProperty', 3])
  })`,
    },
    [flag],
  ),
)

test('a warning that Node gives once is heard by each file', () => {
  const file = `import { once } from 'node:events'
    test('t', async () => {
      const warned = once(process, 'warning')
      require('node:util').deprecate(() => {}, 'old', 'MINE')()
      expect(await warned).toMatchObject([{ code: 'MINE' }])
    })`
  return expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--maxWorkers=1'])
})

test.runIf(globalThis.navigator?.locks)('a web lock that a file never releases is free for the next', () => {
  const file = `test('t', () => new Promise(held => navigator.locks.request('a', () => new Promise(() => held()))))`
  return expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--maxWorkers=1'])
})

test('each module of Node loads at its first use in a worker', () => {
  const file = `import { builtinModules } from 'node:module'
    test('t', async () => {
      for (const name of builtinModules) expect((await import(name)).default, name).toBe(require(name))
    })`
  return expectPasses(1, { 'a.test.js': file })
})

test.runIf(process.getBuiltinModule('node:sqlite'))('a database that a file leaves locked is free for the next', () => {
  const file = `import { DatabaseSync } from 'node:sqlite'
    const database = new DatabaseSync('shop.db')
    test('t', () => database.exec('begin exclusive'))`
  return expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--maxWorkers=1'])
})

test.runIf(process.getBuiltinModule('node:sqlite'))('a pragma for the whole process ends with its file', () => {
  const file = `test('t', () => {
    const database = new (require('node:sqlite').DatabaseSync)(':memory:')
    expect(database.prepare('pragma soft_heap_limit').get().soft_heap_limit).toBe(0)
    database.exec('pragma soft_heap_limit = 1000000')
  })`
  return expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--maxWorkers=1'])
})
