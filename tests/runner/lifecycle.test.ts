import { expect, test } from 'vitest'
import { configFile, expectPasses, runProject } from '../support/project.js'

const firstLines = errors =>
  Object.fromEntries(Object.entries(errors).map(([name, text]) => [name, text.split('\n')[0]]))

test('every teardown runs, whichever of them fails', async () => {
  const run = await runProject({
    'a.test.js': `
    const withDb = test.extend('db', ({}, { onCleanup }) => onCleanup(() => log('fixture')))
    aroundEach(async (run) => { await run(); log('around') })
    beforeEach(() => () => log('cleanup'))
    afterEach(() => log('first'))
    afterEach(() => { throw new Error('second') })
    withDb('t', ({ db }) => { onTestFailed(() => log('failed')); onTestFinished(() => log('finished')) })`,
  })
  expect(run.log).toEqual(['first', 'cleanup', 'fixture', 'finished', 'failed', 'around'])
  expect(firstLines(run.errors)).toEqual({ t: 'Error: second' })
})

test('each misuse fails the test that it concerns, with its reason', async () => {
  const run = await runProject({
    'a.test.js': `
    const never = () => new Promise(() => {})
    const around = (name, hook) => describe(name, () => { aroundEach(hook, 20); test('t', () => {}) })
    around('twice', async (run) => { await run(); await run() })
    around('slow start', never)
    around('slow end', async (run) => { await run(); await never() })
    describe('long test', () => { aroundEach(run => run(), 200); test('t', () => new Promise(end => setTimeout(end, 300))) })
    test('callback', done => done())
    test('nested', () => test('inner', () => {}))
    test.extend({ idle: async ({}, use) => {} })('unused', ({ idle }) => {})
    test.extend({ stuck: never })('stuck fixture', ({ stuck }) => {}, 20)
    let round = 0
    test('first round', { repeats: 2 }, () => { if (round++ === 0) throw new Error('once') })
    test('left pending', () => { expect(never()).resolves.toBe(1) }, 20)`,
  })
  expect(firstLines(run.errors)).toEqual({
    'twice > t': expect.stringContaining('called multiple times'),
    'slow start > t': expect.stringContaining('setup phase of "aroundEach" hook timed out after 20ms'),
    'slow end > t': expect.stringContaining('teardown phase'),
    'callback': expect.stringContaining('done() callback'),
    'nested': expect.stringContaining('inside another test'),
    'unused': expect.stringContaining('"idle" returned without calling "use"'),
    'stuck fixture': 'Error: Test timed out in 20ms.',
    'first round': 'Error: once',
    'left pending': 'Error: Test timed out in 20ms.',
  })
})

test('a retry starts with new fixtures and a new signal', () =>
  expectPasses(1, {
    'a.test.js': `
  let made = 0
  test.extend('serial', () => ++made)('t', { retry: 1, timeout: 200 }, async ({ serial, signal }) => {
    if (serial === 1) await new Promise(() => {})
    expect([serial, signal.aborted]).toEqual([2, false])
  })`,
  }))

test('fixtures build on those that they replace, and a shared one follows its dependencies', () =>
  expectPasses(5, {
    'a.test.js': `
  let opened = 0
  const base = test.extend('port', { scope: 'file' }, 1).extend('server', { scope: 'file' }, ({ port }) => port + ':' + ++opened).extend('name', 'a')
  base('first', ({ server }) => expect(server).toBe('1:1'))
  base.extend('other', 0)('shared', ({ server }) => expect(server).toBe('1:1'))
  base.extend('port', 2)('other port', ({ server }) => expect(server).toBe('2:2'))
  base.extend('name', ({ name }) => name + 'b')('on top', ({ name }) => expect(name).toBe('ab'))
  base.describe('given', (test) => test('to the body', ({ name }) => expect(name).toBe('a')))`,
  }))

test('nested concurrent suites share the limit and do not deadlock', () =>
  expectPasses(9, {
    'vitest.config.js': configFile({ maxConcurrency: 2 }),
    'a.test.js': `
    let running = 0, peak = 0
    const work = async () => { peak = Math.max(peak, ++running); await new Promise(end => setTimeout(end)); running-- }
    describe.concurrent.for([1, 2, 3, 4])('%i', () => { beforeAll(work); describe('inner', () => test.for([1, 2])('%i', work)) })
    test('peak', () => expect(peak).toBe(2))`,
  }))

test('what a row brings into a title is not filled in again', async () => {
  const run = await runProject({
    'a.test.js': `
    test.each([['%s', '$0']])('%s and %s at 100%%', () => {})
    test.for([{ a: '$b', b: { c: 1 } }])('$a $b.c $b.d.e', () => {})`,
  })
  expect(Object.keys(run.states)).toEqual(['%s and $0 at 100% undefined', `'$b' 1 undefined`])
})

test('fifty thousand tests of one file all report', async () => {
  const run = await runProject({
    'a.test.js': `
    for (let n = 0; n < 25_000; n++) test('s' + n, () => {})
    for (let n = 0; n < 25_000; n++) test.concurrent('c' + n, () => {})`,
  })
  expect([run.code, run.report.numPassedTests]).toEqual([0, 50_000])
})
