import { test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile } from '../support/project.js'

test('tasks form a tree, with ids by position, full names and places in the source', () =>
  embed(
    {
      'src/a.test.ts': `type Erased = {
}
describe('outer', () => {
  test('one', () => {})
  describe('inner', () => { test('two', () => {}) })
})
test(function named() {}, () => {})`,
    },
    async ({ api, expect, resolve, runOnlyModule }) => {
      const module = await runOnlyModule({ includeTaskLocation: true })
      const id = api.generateFileHash('src/a.test.ts', undefined)
      expect([module.type, module.id, module.location]).toEqual(['module', id, undefined])
      expect([module.moduleId, module.relativeModuleId]).toEqual([resolve('src/a.test.ts'), 'src/a.test.ts'])
      expect(['', 'app'].map(project => api.generateFileHash('src/a.test.ts', project) === id)).toEqual([true, false])

      const walk = parent =>
        [...parent.children].flatMap(task => {
          expect(task.parent === parent && task.module === module && task.project === module.project).toBe(true)
          return [[task.type, task.id, task.name, task.fullName, task.location], ...(task.children ? walk(task) : [])]
        })
      expect(walk(module)).toEqual([
        ['suite', `${id}_0`, 'outer', 'outer', { line: 3, column: 1 }],
        ['test', `${id}_0_0`, 'one', 'outer > one', { line: 4, column: 3 }],
        ['suite', `${id}_0_1`, 'inner', 'outer > inner', { line: 5, column: 3 }],
        ['test', `${id}_0_1_0`, 'two', 'outer > inner > two', { line: 5, column: 29 }],
        ['test', `${id}_1`, 'named', 'named', { line: 7, column: 1 }],
      ])
      expect((await runOnlyModule()).children.at(0).location).toBeUndefined()
    },
  ))

test('a collection counts, indexes and filters its children', () =>
  embed(
    {
      'a.test.js': `test('a', () => {})
        describe('B', () => { test.skip('b', () => {}); describe('C', () => { test('c', () => { throw 1 }) }) })
        describe('D', () => { test('d', () => {}) })
        test.todo('e')`,
    },
    async ({ expect, runOnlyModule }) => {
      const { children } = await runOnlyModule()
      const names = tasks => [...tasks].map(task => task.name).join('')
      expect([children.size, children.at(1).name, children.at(-1).name]).toEqual([4, 'B', 'e'])
      expect([children, children.array(), children.suites()].map(names)).toEqual(['aBDe', 'aBDe', 'BD'])
      expect([children.tests(), children.tests('skipped'), children.allSuites()].map(names)).toEqual(['ae', 'e', 'BCD'])
      const filters = [undefined, 'passed', 'failed', 'skipped', 'pending']
      expect(filters.map(state => names(children.allTests(state)))).toEqual(['abcde', 'ad', 'c', 'be', ''])
      expect(children.allTests().next().value).toBe(children.at(0))
    },
  ))

test('options show what a task declares and inherits, and whether .only left it out', () =>
  embed(
    {
      'a.test.js': `describe.only('chosen', { retry: 2, concurrent: true }, () => {
          test('heir', () => {})
          test.fails('fails', { repeats: 1, retry: 0, timeout: 7777 }, () => { throw 1 })
          test.each([1])('each', () => {})
          test.todo('todo')
        })
        describe.shuffle('left out', () => { test('test', () => {}) })`,
    },
    async ({ byTest, expect, runOnlyModule }) => {
      const module = await runOnlyModule({ allowOnly: true })
      const keys = ['mode', 'each', 'fails', 'concurrent', 'shuffle', 'retry', 'repeats', 'timeout']
      const given = ({ options }) =>
        Object.fromEntries(keys.filter(key => options[key]).map(key => [key, options[key]]))
      const inherited = { mode: 'run', concurrent: true, retry: 2, timeout: 5000 }
      expect(byTest(module, given)).toEqual({
        'chosen > heir': inherited,
        'chosen > fails': { mode: 'run', concurrent: true, fails: true, repeats: 1, timeout: 7777 },
        'chosen > each': { ...inherited, each: true },
        'chosen > todo': { ...inherited, mode: 'todo' },
        'left out > test': { mode: 'skip', shuffle: true, timeout: 5000 },
      })
      expect(module.children.array().map(given)).toEqual([
        { mode: 'run', concurrent: true },
        { mode: 'skip', shuffle: true },
      ])
    },
  ))

test('results tell passed, retried, failed and skipped tests apart, with errors as plain data', () =>
  embed(
    {
      'a.test.ts': `let attempts: number = 0
test('passes', () => {})
test('recovers', { retry: 2 }, () => { if (!attempts++) throw new Error('first try') })
test('differs', () => { expect({ n: 1 }).toEqual({ n: 2 }) })
test('throws', () => { throw Object.assign(new TypeError('outer', { cause: new Error('inner') }), { code: 'E_X' }) })
test('leaves', ({ skip }) => skip('no network'))
test.todo('planned')`,
    },
    async ({ byTest, expect, resolve, runOnlyModule }) => {
      const module = await runOnlyModule()
      const results = byTest(module, testCase => testCase.result())
      const file = resolve('a.test.ts')
      expect([results.passes, results.leaves, results.planned]).toEqual([
        { state: 'passed' },
        { state: 'skipped', note: 'no network' },
        { state: 'skipped' },
      ])
      expect(results.recovers).toMatchObject({ state: 'passed', errors: [{ message: 'first try' }] })
      expect(results.differs.errors[0]).toMatchObject({
        name: 'AssertionError',
        actual: '{\n  "n": 1,\n}',
        expected: '{\n  "n": 2,\n}',
        diff: expect.stringMatching(/- +"n": 2,\n\+ +"n": 1,/),
        stacks: [{ file, line: 4, column: 42 }],
      })
      const [thrown] = results.throws.errors
      expect(thrown).not.toBeInstanceOf(Error)
      expect(thrown).toMatchObject({ name: 'TypeError', message: 'outer', code: 'E_X', cause: { message: 'inner' } })
      expect(thrown.stacks[0]).toMatchObject({ file, line: 5, column: 44 })
      expect(Object.values(byTest(module, testCase => testCase.ok()))).toEqual([true, true, false, false, true, true])
    },
  ))

test('suites and modules hold their own errors, and their state follows their tests', () =>
  embed(
    {
      'a.test.js': `describe('green', () => { test('t', () => {}); test.skip('u', () => {}) })
        describe('red', () => { test('t', () => { throw new Error('in a test') }) })
        describe('hook', () => { beforeAll(() => { throw new Error('in a hook') }); test('t', () => {}) })
        describe.skip('off', () => { test('t', () => {}) })
        describe.todo('planned')`,
      'b.test.js': `describe('group', () => { throw new Error('while collecting') })`,
      'c.test.js': `test.skip('t', () => {})`,
    },
    async ({ expect, messages, open, states }) => {
      const { testModules } = await (await open()).start()
      const [a, b, c] = testModules.toSorted((x, y) => x.moduleId.localeCompare(y.moduleId))
      const summary = task => [task.state(), task.ok(), ...messages(task.errors())]
      expect([...a.children].map(summary)).toEqual([
        ['passed', true],
        ['failed', false],
        ['failed', false, 'in a hook'],
        ['skipped', true],
        ['skipped', true],
      ])
      expect([a, b, c].map(summary)).toEqual([
        ['failed', false],
        ['failed', false, 'while collecting'],
        ['skipped', true],
      ])
      expect([states(a)['hook > t'], b.children.size]).toEqual(['skipped', 0])
    },
  ))

test('diagnostics give the time, heap, retries and repeats of tests, and the phases of a module', () =>
  embed(
    {
      'vitest.config.js': configFile({
        slowTestThreshold: 100,
        logHeapUsage: true,
        setupFiles: ['setup.js'],
        experimental: { importDurations: { limit: 20 } },
      }),
      'setup.js': 'await new Promise(done => setTimeout(done, 60))',
      'heavy.js': 'await new Promise(done => setTimeout(done, 90))',
      'a.test.js': `import './heavy.js'
        let attempts = 0
        test('slow', () => new Promise(done => setTimeout(done, 130)))
        test('flaky', { retry: 5 }, () => { if (attempts++ < 2) throw 1 })
        test('hopeless', { retry: 1 }, () => { throw 1 })
        test('repeated', { repeats: 2 }, () => {})
        test.skip('skipped', () => {})`,
    },
    async ({ byTest, expect, resolve, runOnlyModule }) => {
      const began = Date.now()
      const module = await runOnlyModule()
      const cases = byTest(module, testCase => testCase.diagnostic())
      expect(cases).toMatchObject({
        slow: { slow: true, retryCount: 0, repeatCount: 0, flaky: false },
        flaky: { retryCount: 2, repeatCount: 0, flaky: true },
        hopeless: { retryCount: 1, flaky: false },
        repeated: { retryCount: 0, repeatCount: 2, flaky: false, slow: cases.repeated.duration > 100 },
        skipped: undefined,
      })
      expect(cases.slow.startTime).toBeGreaterThan(began)
      expect(cases.flaky.startTime - cases.slow.startTime).toBeGreaterThan(120)

      const phases = module.diagnostic()
      const [heavy, own] = ['heavy.js', 'a.test.js'].map(path => phases.importDurations[resolve(path)])
      expect(Math.min(cases.slow.duration, phases.duration)).toBeGreaterThan(120)
      expect(Math.min(cases.slow.heap, phases.heap)).toBeGreaterThan(1e6)
      expect(phases.setupDuration).toBeGreaterThan(50)
      expect(Math.min(phases.collectDuration, heavy.selfTime, own.totalTime - own.selfTime)).toBeGreaterThan(80)
      expect(Math.min(phases.prepareDuration, phases.environmentSetupDuration)).toBeGreaterThanOrEqual(0)
    },
  ))

test('meta and annotations reach the host as they were at each step', () =>
  embed(
    {
      'a.test.js': `import { getCurrentSuite } from 'vitest/suite'
        describe('group', () => {
          getCurrentSuite().suite.meta.phase = 'collected'
          test('t', { meta: { owner: 'shop' } }, async ({ task, annotate }) => {
            task.meta.rows = [1, 2]
            task.suite.meta.phase = 'ran'
            task.file.meta.touched = true
            await annotate('look here', 'warning')
          })
        })`,
    },
    async ({ expect, runOnlyModule }) => {
      const heard = []
      const reporter = {
        onTestModuleCollected: module => heard.push({ ...module.children.at(0).meta() }),
        onTestCaseAnnotate: (testCase, { message, type }) => heard.push([testCase.name, message, type]),
        onTestCaseResult: testCase => heard.push({ ...testCase.meta() }),
      }
      const module = await runOnlyModule({ reporters: [reporter] })
      const [group] = module.children
      expect(heard).toEqual([
        { phase: 'collected' },
        ['t', 'look here', 'warning'],
        { phase: 'collected', owner: 'shop', rows: [1, 2] },
      ])
      expect([group.meta(), module.meta()]).toEqual([{ phase: 'ran' }, { touched: true }])
      expect(group.children.at(0).annotations()).toMatchObject([{ message: 'look here', location: { line: 8 } }])
    },
  ))
