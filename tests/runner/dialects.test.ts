import { describe, expect, test } from 'vitest'
import { configFile, createProject } from '../support/project'

const OBSERVER = `export default class {
  onTestRunEnd(modules) {
    const tests = modules.flatMap(module => [...module.children.allTests()]).map(test => [test.fullName, {
      state: test.result().state,
      errors: test.result().errors?.map(error => error.name + ': ' + error.message),
      attempts: test.attempts().map(one => [one.repeatIndex, one.retryIndex, one.state, ...(one.errors ?? []).map(error => error.message)].join(' ')),
      meta: test.meta(),
    }])
    log(JSON.stringify(Object.fromEntries(tests)))
  }
}`

const FILES = {
  'observer.js': OBSERVER,
  'titles.test.js': `describe('titles', () => {
    const long = 'abcdefghij'.repeat(5)
    const values = ['a1', long, new Map([[1, 2]]), new Error('e'), { a: 'x', b: [1] }, Array.from(long, (_, at) => at)]
    test.each(values.map(v => ({ v })))('$v', () => {})
    test.each([{ größe: 3 }])('$größe', () => {})
    test.each([[new Set(['s'])]])('o %o', () => {})
  })`,
  'a.test.js': `const sleep = ms => new Promise(done => setTimeout(done, ms))
    const note = (name, read) => test(name, context => void (context.task.meta.seen = read(context)))
    describe.concurrent('c', () => describe('s', { sequential: true }, () => note('concurrent', ({ task }) => !!task.concurrent)))
    describe('tagged', { timeout: 222, tags: ['slow'] }, () => note('timeout', ({ task }) => task.timeout))
    note('worker', () => process.env.VITEST_WORKER_ID)
    test.skip.skipIf(false)('undone', () => {})
    let [tries, rounds, runs] = [0, 0, 0]
    test.fails('fails, retried', { retry: 1 }, () => { if (++tries === 1) throw new Error('once') })
    test.fails('fails, repeated', { repeats: 1 }, () => { if (++rounds === 1) throw new Error('once') })
    test.fails('fails, snapshot', () => expect(1).toMatchInlineSnapshot('2'))
    test('shaky', { retry: 1, repeats: 1 }, () => { if (++runs % 2) throw new Error('run ' + runs) })
    test('gives up', ({ skip }) => skip())
    const signals = new Set()
    test('signal', { repeats: 1 }, ({ signal, task }) => void (task.meta.seen = signals.add(signal).size))
    test('slow', { timeout: 10 }, () => sleep(200))
    describe('hook', () => { beforeEach(() => sleep(200), 10); test('slow', () => {}) })
    test('exit', () => process.exit(3))
    test('unawaited', () => void expect(Promise.resolve(1)).resolves.toBe(1))
    test('unawaited and wrong', () => void expect(Promise.resolve(1)).resolves.toBe(2))
    test('late answer', () => expect.poll(() => sleep(100).then(() => 1), { timeout: 20 }).toBe(1))
    describe('parallel', () => {
      beforeAll(() => { vi.setConfig({ sequence: { hooks: 'parallel' } }) })
      beforeEach(() => { throw new Error('one') })
      beforeEach(() => sleep(10).then(() => { throw new Error('two') }))
      test('hooks', () => {})
    })`,
}

async function observe(project, args) {
  const { output } = await project.cli(['run', '--globals', '--reporter=./observer.js', ...args])
  const [seen] = project.takeLog()
  expect(seen, output).toBeDefined()
  return JSON.parse(seen)
}

describe.for(['4', '5'])('dialect %s', compat => {
  const either = (in4, in5) => (compat === '4' ? in4 : in5)

  test('declares and runs tests its own way', async () => {
    const config = configFile({ compat, maxWorkers: 1, tags: [{ name: 'slow', timeout: 111 }] })
    const project = createProject({ ...FILES, 'vitest.config.js': config })
    const seen = await observe(project, [])
    const titles = Object.keys(seen).flatMap(name => /^titles > (.*)/.exec(name)?.[1] ?? [])
    expect(titles).toEqual(
      either(
        [
          "'a1'",
          "'abcdefghijabcdefghijabcdefghijabcdefg…'",
          'Map{ 1 => 2 }',
          'Error: e',
          "{ a: 'x', b: [ 1 ] }",
          '[ Array(50) ]',
          'undefinedöße',
          "o Set{ 's' }",
        ],
        [
          'a1',
          'abcdefghijabcdefghijabcdefghijabcdefghi…',
          'Map { 1 => 2 }',
          '[Error: e]',
          "{ a: 'x', b: [ 1 ] }",
          '[ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, …(40) ]',
          '3',
          "o Set { 's' }",
        ],
      ),
    )
    const errors = (...patterns) => ({ errors: patterns.map(pattern => expect.stringMatching(pattern)) })
    expect(seen).toMatchObject({
      'c > s > concurrent': { meta: { seen: either(false, true) } },
      'tagged > timeout': { meta: { seen: either(222, 111) } },
      'worker': { meta: { seen: either('0', '1') } },
      'undone': { state: either('skipped', 'passed') },
      'fails, retried': {
        state: either('failed', 'passed'),
        attempts: either(['0 0 failed once', '0 1 failed Expect test to fail'], ['0 0 passed']),
      },
      'fails, repeated': { state: either('passed', 'failed') },
      'fails, snapshot': either(
        { state: 'passed' },
        { state: 'failed', ...errors(/^TestSyntaxError: .*'test.fails'/) },
      ),
      'shaky': { state: 'passed', attempts: ['0 0 failed run 1', '0 1 passed', '1 0 failed run 3', '1 1 passed'] },
      'gives up': { attempts: ['0 0 skipped'] },
      'signal': { meta: { seen: either(1, 2) } },
      'slow': errors(either(/^Error: Test timed/, /^TestTimeoutError: Test timed/)),
      'hook > slow': errors(either(/^Error: Hook timed/, /^HookTimeoutError: Hook timed/)),
      'exit': errors(either(/with "3"$/, /with "3" \(test file: .*a\.test\.js\)$/)),
      'unawaited': either({ state: 'passed' }, { state: 'failed', ...errors(/was not awaited/) }),
      'unawaited and wrong': errors(/expected 1 to be 2/, ...either([], [/was not awaited/])),
      'late answer': either({ state: 'passed' }, errors(/didn't resolve in time/)),
      'parallel > hooks': errors(/one/, ...either([], [/two/])),
    })
  })

  test('joins names its own way, for a pattern and in the command that reruns a failure', async () => {
    const project = createProject({
      'a.test.js': `describe('cart', () => test('adds', () => { throw new Error('no') })); test('other', () => {})`,
    })
    const pattern = either('^cart adds$', '^cart > adds$')
    const { states, output, report } = await project.run([`--compat=${compat}`, '-t', pattern])
    expect(states).toEqual({ 'cart > adds': 'failed', 'other': 'skipped' })
    expect(report.testResults[0].assertionResults[0].benchmarks).toEqual(either(undefined, []))
    expect(/ -t (['"])(.*?)\1/.exec(output)[2]).toBe(pattern)
  })
})

test('options repeat tests, cut titles, withhold the variables of CommonJS and print a timeline', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ compat: '5', taskTitleValueFormatTruncate: 5, define: {} }),
    'old.cjs': `globalThis.inCommonJs = typeof require`,
    'a.test.js': `import './old.cjs'
      test('plain', () => log('plain'))
      test('own', { repeats: 0 }, () => log(inCommonJs + ' ' + typeof require + ' ' + typeof __dirname))
      test.each([{ v: 'abcdefgh' }])('$v', () => {})
      test('waits', { repeats: 0 }, async () => {
        await vi.waitFor(() => 1)
        await expect.poll(() => 1, { timeout: 20 }).toBe(2)
      })`,
  })
  const run = await project.run(['--repeats=1', '--no-injectCjsGlobals', '--experimental.traceTimeline'])
  expect(run.log).toEqual(['plain', 'plain', 'function undefined undefined'])
  expect(run.states).toEqual({ 'plain': 'passed', 'own': 'passed', 'abcd…': 'passed', 'waits': 'failed' })
  expect(run.output).toMatch(
    /Trace:\n.*\n +vi\.waitFor\(\) .* a\.test\.js:6:\d+\n +expect\.poll\(\)\.toBe\(\) .* a\.test\.js:7:/,
  )
})
