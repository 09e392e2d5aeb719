import { expect, test } from 'vitest'
import { passingFiles } from '../../support/embed.js'
import { isRunning } from '../../support/processes.js'
import { bin, configFile, createProject, expectPasses, runProject } from '../../support/project.js'

test('each way to end a worker fails the test or file at fault, with the cause, and no other', async () => {
  const around = (name, body) =>
    `describe('${name}', () => { test('before', () => {}); test('fault', () => { ${body} }); test('after', () => {}) })`
  const run = await runProject({
    ...passingFiles('sound'),
    'vitest.config.js': configFile({ maxWorkers: 1, testTimeout: 40_000, execArgv: ['--max-old-space-size=96'] }),
    'exit.test.js': around('exit', 'process.exit(0)'),
    'kill.test.js': around('kill', `process.kill(process.pid, 'SIGKILL')`),
    'abort.test.js': around('abort', 'process.abort()'),
    'heap.test.js': around('heap', 'const kept = []; for (let i = 0; i < 600; i++) kept.push(Array(125_000).fill(i))'),
    'loading.test.js': `process.kill(process.pid, 'SIGKILL')`,
  })
  expect([run.code, run.report.success]).toEqual([1, false])
  const signal = name => expect.stringContaining(process.platform === 'win32' ? 'exited with code' : name)
  expect(run.errors).toEqual({
    'exit > fault': expect.stringMatching(/process\.exit.*0/),
    'kill > fault': signal('SIGKILL'),
    'abort > fault': signal('SIGABRT'),
    'heap > fault': expect.stringMatching(/out of memory/i),
    'loading.test.js': signal('SIGKILL'),
  })
  expect(run.states).toMatchObject({ 'sound': 'passed', 'exit > after': 'passed' })
  for (const name of ['kill', 'abort', 'heap'])
    expect([run.states[`${name} > before`], run.states[`${name} > after`]]).toEqual(['passed', 'skipped'])
})

test('blocking is judged by the timeout of the test itself, and loading has none', async () => {
  const run = await runProject({
    'vitest.config.js': configFile({ testTimeout: 100, hookTimeout: 100, teardownTimeout: 500 }),
    'a.test.js': `const block = time => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time)
      block(2000)
      test('overruns', () => block(150))
      test('longer', () => block(2000), 40_000)
      test('none', () => block(2000), 0)`,
  })
  expect(run.states).toEqual({ overruns: 'failed', longer: 'passed', none: 'passed' })
  expect(run.output).toContain('timed out in 100ms')
})

test('unhandled errors fail the run and its report but no test, even from the last line', async () => {
  const run = await runProject({
    'a.test.js': `test('throws later', () => new Promise((done) => {
      setTimeout(() => { setTimeout(done); throw new Error('stray exception') })
    }))
    test('last', () => { Promise.reject(new Error('stray rejection')) })`,
  })
  expect([run.code, run.report.success, run.states]).toEqual([1, false, { 'throws later': 'passed', 'last': 'passed' }])
  expect(run.output).toMatch(/Error: stray exception\n.*a\.test\.js:2:[^]*Error: stray rejection\n.*a\.test\.js:4:/)
})

test('anything may be thrown, or put in meta, and the results still arrive', async () => {
  const named = {
    cycle: `const error = new Error('cycle'); error.self = error.cause = error; throw error`,
    uncloneable: `throw Object.assign(new Error('uncloneable'), { f() {}, s: Symbol(), n: 1n, w: new WeakMap() })`,
    getter: `throw Object.defineProperty(new Error('getter'), 'trap', { enumerable: true, get() { throw 1 } })`,
    frozen: `throw Object.freeze(new Error('frozen'))`,
    long: `throw new Error('long ' + 'x '.repeat(500_000))`,
    string: `throw 'string'`,
  }
  const bodies = { ...named, nothing: 'throw undefined', empty: 'throw null', bare: 'throw Object.create(null)' }
  const run = await runProject({
    'thrown.test.js': Object.entries(bodies)
      .map(([name, body]) => `test('${name}', () => { ${body} })`)
      .join('\n'),
    'meta.test.js': `test('meta', ({ task }) => { Object.assign(task.meta, { self: task.meta, big: 1n, f() {} }) })
      test('next', () => {})`,
  })
  expect(Object.keys(run.errors)).toEqual(Object.keys(bodies))
  for (const name of Object.keys(named)) expect(run.errors[name].slice(0, 30)).toContain(name)
  expect(run.states).toMatchObject({ meta: 'passed', next: 'passed' })
})

test('much output arrives whole and in order, and stray messages are not taken for results', async () => {
  const { output } = await expectPasses(2, {
    'a.test.js': `import { writeSync } from 'node:fs'
      test('chatty', () => {
        for (const message of ['ready', { type: 'done' }, [1]]) process.send?.(message)
        for (const descriptor of [1, 2]) writeSync(descriptor, '{"type":"done"}\\n\\0')
      })
      test('loud', () => { for (let i = 0; i < 5000; i++) console.log('line ' + i + ' ' + 'é'.repeat(500)) }, 0)`,
  })
  const numbers = [...output.matchAll(/^line (\d+) é{500}$/gm)].map(match => Number(match[1]))
  expect(numbers).toEqual(Array.from({ length: 5000 }, (_, index) => index))
})

test('detectAsyncLeaks names what a file leaves behind, fails nothing, and survives a merge', async () => {
  const project = createProject({
    'leaky.test.js': `test('leaks', () => {\n  setInterval(() => {}, 1000)\n})`,
    'tidy.test.js': `test('clears', () => { clearInterval(setInterval(() => {}, 1000)) })`,
  })
  const detected = await project.run(['--detectAsyncLeaks', '--reporter=blob'])
  for (const { code, output } of [detected, await project.run(['--merge-reports'])]) {
    const [, section] = output.split('Async Leaks')
    expect([code, section], output).toEqual([0, expect.stringMatching(/Timeout[^]*leaky\.test\.js:2:3/)])
    expect(section).not.toContain('tidy')
  }
  expect((await project.run()).output).not.toContain('Leaks')
})

test.for([
  ['SIGINT', 'waits', 'await new Promise(() => setInterval(() => {}, 1000))'],
  ['SIGINT', 'loops', 'while (true);'],
  ['SIGKILL', 'waits', 'await new Promise(() => setInterval(() => {}, 1000))'],
])('%s ends the run, and a worker that %s', async ([signal, , body]) => {
  const project = createProject({
    'a.test.js': `import fs from 'node:fs'\ntest('t', async () => { fs.writeFileSync('pid', process.pid + ' '); ${body} }, 0)`,
  })
  const { child, ended } = project.node([bin, 'run', '--globals', '--teardownTimeout=500'])
  await expect.poll(() => project.exists('pid') && project.read('pid').endsWith(' '), { timeout: 30_000 }).toBe(true)
  child.kill(signal)
  expect(await ended).toMatchObject(signal === 'SIGINT' ? { code: 130 } : { signal })
  await expect.poll(() => isRunning(Number(project.read('pid'))), { timeout: 20_000 }).toBe(false)
})
