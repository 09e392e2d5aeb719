import { expect, test } from 'vitest'
import { createProject, repository } from '../support/project.js'

const DISPATCHER = `globalThis[Symbol.for('undici.globalDispatcher.1')]`
const REPORTER = `export default class { onTestModuleEnd(module) { log(module.diagnostic().worker.reused) } }`

// Some versions of Node have accessors for the globals of fetch, and others load it when a descriptor is read.
// This stands in for the second kind where Node is of the first.
const LOAD_ON_DESCRIPTOR = `const { getOwnPropertyDescriptor } = Object
Object.getOwnPropertyDescriptor = (target, key) => {
  if (target === globalThis && key === 'Response') Object.defineProperty(target, key, { value: target[key], writable: true, configurable: true })
  return getOwnPropertyDescriptor(target, key)
}`

/**
 * Runs three files that fetch, one after the other. Gives the mark that each found on the dispatcher, and whether its
 * worker was warm.
 */
async function fetchInTurn({ preload = '', before = '', after = '', pool = 'forks' }) {
  const file = `import { createServer } from 'node:http'
    test('fetches', async ({ task }) => {
      ${before}
      const server = createServer((request, response) => response.end('answer'))
      await new Promise(resolve => server.listen(0, '127.0.0.1', resolve))
      const response = await fetch('http://127.0.0.1:' + server.address().port)
      expect(await response.text()).toBe('answer')
      task.meta.mark = ${DISPATCHER}.mark ?? 'none'
      ${after}
    })`
  const project = createProject({
    'preload.cjs': preload,
    'workers.js': REPORTER,
    'vitest.config.js': `export default { test: { execArgv: ['--require', import.meta.dirname + '/preload.cjs'] } }`,
    ...Object.fromEntries(['a', 'b', 'c'].map(name => [`${name}.test.js`, file])),
  })
  const run = await project.run(['--reporter=./workers.js', '--maxWorkers=1', `--pool=${pool}`])
  expect([run.code, run.errors], run.output).toEqual([0, {}])
  return {
    marks: run.report.testResults.map(one => one.assertionResults[0].meta.mark),
    reused: run.log.map(line => line === 'true'),
  }
}

const OWN_DISPATCHERS = { marks: ['none', 'none', 'none'], reused: [false, true, true] }
const MARK = `${DISPATCHER}.mark = 'left behind'`
const PRELOADED = `Response; ${DISPATCHER}.mark = 'preloaded'`

test.for(['forks', 'threads'])('in %s, each file of a warm worker fetches with a dispatcher of its own', async pool => {
  expect(await fetchInTurn({ pool, after: MARK })).toEqual(OWN_DISPATCHERS)
})

test('that holds where reading the descriptor of a global loads fetch', async () => {
  expect(await fetchInTurn({ preload: LOAD_ON_DESCRIPTOR, after: MARK })).toEqual(OWN_DISPATCHERS)
})

test('a file can fetch after one in which Node loaded fetch for itself', async () => {
  const { marks } = await fetchInTurn({ before: 'await WebAssembly.compileStreaming({}).catch(() => {})', after: MARK })
  expect(marks).toEqual(OWN_DISPATCHERS.marks)
})

test('a dispatcher from before the worker started serves every file', async () => {
  expect(await fetchInTurn({ preload: PRELOADED })).toEqual({
    marks: ['preloaded', 'preloaded', 'preloaded'],
    reused: [false, true, true],
  })
})

test('a file that closes that dispatcher retires its worker', async () => {
  expect((await fetchInTurn({ preload: PRELOADED, after: `await ${DISPATCHER}.close()` })).reused).toEqual([
    false,
    false,
    false,
  ])
})

test('a dispatcher that can only be closed, as a MockAgent, costs no worker', async () => {
  const after = `${DISPATCHER} = { mark: 'mock', destroy() { throw new Error('not implemented') }, async close() {} }`
  expect(await fetchInTurn({ after })).toEqual(OWN_DISPATCHERS)
})

test('a DOM library with its own undici gets a new dispatcher for each file, and keeps its one timer', async () => {
  const file = `test('t', async () => {
    const dispatcher = globalThis[Symbol.for('undici.globalDispatcher.2')]
    await dispatcher.tick()
    dispatcher.tick()
    log(dispatcher.constructor.name + ' ' + ++dispatcher.uses)
  })`
  const project = createProject({
    'node_modules/jsdom/package.json': '{}',
    'node_modules/jsdom/undici.js': `let timer, waiting
      function onTick() { waiting() }
      function refreshTimeout() { timer = timer?.refresh() ?? setTimeout(onTick, 100).unref() }
      class LibraryAgent {
        uses = 0
        dispatch() {}
        tick() { return new Promise(resolve => { waiting = resolve; refreshTimeout() }) }
      }
      globalThis[Symbol.for('undici.globalDispatcher.2')] = new LibraryAgent()`,
    'node_modules/jsdom/index.js': `require('./undici.js')
      module.exports = require(${JSON.stringify(`${repository}/node_modules/jsdom`)})`,
    'workers.js': REPORTER,
    'a.test.js': file,
    'b.test.js': file,
  })
  const run = await project.run(['--environment=jsdom', '--reporter=./workers.js', '--maxWorkers=1'])
  expect(run.log.toSorted(), run.output).toEqual(['LibraryAgent 1', 'LibraryAgent 1', 'false', 'true'])
})
