import { expect, test } from 'vitest'
import { expectPasses, runProject } from '../support/project.js'

// Finds each method of the globals, of their prototypes, and of the modules that a runner has use for.
const METHODS = `import { createRequire } from 'node:module'
  import * as api from 'vitest'
  const load = createRequire(import.meta.url)
  const owners = new Map([[globalThis, 'globalThis'], [process.stdout, 'stdout'], [process.stderr, 'stderr']])
  const add = (owner, name) => {
    for (; Object(owner) === owner && !owners.has(owner); owner = Object.getPrototypeOf(owner)) owners.set(owner, name)
  }
  add(Function.prototype, 'Function.prototype')
  add(load('events').prototype, 'EventEmitter.prototype')
  for (const name of Object.getOwnPropertyNames(globalThis).filter(name => !(name in api) && name !== 'console')) {
    add(globalThis[name], name)
    add(globalThis[name]?.prototype, name + '.prototype')
  }
  for (const sample of [[], new Map(), new Set(), '', (function* () {})()])
    add(sample[Symbol.iterator](), 'an iterator')
  for (const name of ['fs', 'fs/promises', 'path', 'url', 'util', 'v8', 'vm', 'os', 'timers']) add(load(name), name)
  export const methods = [...owners].flatMap(([owner, name]) => Reflect.ownKeys(owner).flatMap(key => {
    const { value, configurable } = Object.getOwnPropertyDescriptor(owner, key)
    const isClass = key === 'constructor' || /^[A-Z]/.test(String(key))
    const isWanted = typeof value === 'function' && configurable && !isClass && value !== api[key]
    return isWanted ? { owner, key, name: name + '.' + String(key) } : []
  }))`

// Each spy lives from the start of one test to the end of the next, through hooks, assertions, output and a message.
const SWEEP = `import { methods } from './methods.js'
  beforeEach(() => {})
  afterEach(async () => {})
  for (const { owner, key, name } of methods) {
    let spy
    test(name, async ({ annotate }) => {
      spy = vi.spyOn(owner, key)
      const mock = vi.fn()
      mock(1)
      expect(mock).toHaveBeenCalledWith(1)
      expect({ list: [1, 'a'] }).toEqual({ list: [1, expect.any(String)] })
      expect(() => expect({ a: 1 }).toStrictEqual({ a: 2 })).toThrow('strictly equal')
      console.log('output')
      await annotate('a round trip to the host')
    })
    test(name + ' is counted', ({ task }) => {
      const calls = spy.mock.calls.length
      spy.mockRestore()
      if (calls > 0) task.meta.called = name
    })
  }`

// Node calls these itself to receive a message, format a stack or settle a promise, under any runner.
const CALLED_BY_NODE = [
  'Array.prototype.pop',
  'Buffer.allocUnsafe',
  'Error.prepareStackTrace',
  'EventEmitter.prototype.emit',
  'EventEmitter.prototype.listenerCount',
  'Function.prototype.apply',
  'Promise.prototype.then',
  'Uint8Array.prototype.set',
  'an iterator.next',
  'process.nextTick',
]

test('with a spy on each built-in method in turn, the runner adds no call and reports every test', async () => {
  const run = await runProject({ 'methods.js': METHODS, 'a.test.js': SWEEP }, ['--silent'])
  const results = run.report.testResults[0].assertionResults
  const called = results.flatMap(({ meta }) => meta.called ?? []).filter(name => !CALLED_BY_NODE.includes(name))
  expect({ code: run.code, errors: run.errors, called }).toEqual({ code: 0, errors: {}, called: [] })
  expect(run.report.numPassedTests).toBeGreaterThan(1500)
})

test('a failure is reported while the built-ins that the runner needs are mocked to throw', async () => {
  const run = await runProject({
    'a.test.js': `const refuse = () => { throw new Error('the runner called a mock') }
      test('mocks', () => {
        JSON.stringify = Math.max = vi.fn(refuse)
        const owners = [Object, Reflect, Math, Map.prototype, Set.prototype, String.prototype, Array.prototype]
        const isMethod = (owner, key) => typeof Object.getOwnPropertyDescriptor(owner, key).value === 'function'
        const methods = owners
          .flatMap(owner => Object.getOwnPropertyNames(owner).map(key => [owner, key]))
          .filter(([owner, key]) => key !== 'constructor' && isMethod(owner, key))
        for (const [owner, key] of methods) vi.spyOn(owner, key).mockImplementation(refuse)
      })
      test('fails', () => expect({ a: 1 }).toEqual({ a: 2 }))
      test('passes', async () => {})`,
  })
  expect(run.states).toEqual({ mocks: 'passed', fails: 'failed', passes: 'passed' })
  expect(run.errors.fails).toContain('expected { a: 1 } to deeply equal { a: 2 }')
})

test(`a spy on a built-in still sees the calls of tests and packages, and its use as a callback`, () =>
  expectPasses(2, {
    'node_modules/lib/index.js': `exports.keys = object => Object.keys(object)`,
    'a.test.js': `import { keys } from 'lib'
      test('calls', () => {
        const [onKeys, onAdd] = [vi.spyOn(Object, 'keys'), vi.spyOn(Set.prototype, 'add')]
        Object.keys({ a: 1 }), keys({ b: 1 }), new Set([7])
        expect([onKeys.mock.calls, onAdd.mock.calls]).toEqual([[[{ a: 1 }], [{ b: 1 }]], [[7]]])
      })
      test('callback', () => {
        vi.useFakeTimers()
        const exit = vi.spyOn(process, 'exit').mockImplementation(() => {})
        setTimeout(process.exit, 5, 1)
        vi.runAllTimers()
        expect(exit.mock.calls).toEqual([[1]])
      })`,
  }))
