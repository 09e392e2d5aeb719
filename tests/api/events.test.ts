import { test } from 'vitest'
import { embed } from '../support/embed.js'

test('reporter hooks come in a fixed order, for skipped tasks too', () =>
  embed(
    {
      'a.test.js': `beforeAll(() => {})
        describe('group', () => {
          beforeEach(() => {}); afterEach(() => {}); afterAll(() => {})
          test('runs', () => {})
          test.skip('off', () => {})
        })
        describe.skip('shelved', () => { test('inner', () => {}) })`,
    },
    async ({ expect, runOnlyModule }) => {
      const calls = []
      const reporter = {
        onInit: () => calls.push('Init'),
        onTestRunStart: () => calls.push('RunStart'),
        onTestModuleQueued: module => calls.push(`Queued ${module.children.size}`),
        onTestModuleCollected: module => calls.push(`Collected ${module.state()} ${module.children.size}`),
        onTestModuleStart: () => calls.push('ModuleStart'),
        onTestModuleEnd: module => calls.push(`ModuleEnd ${module.state()}`),
        onHookStart: ({ name, entity }) => calls.push(`${name} of ${entity.name ?? entity.type}`),
        onHookEnd: ({ name }) => calls.push(`${name} ended`),
        onTestRunEnd: (_, __, reason) => calls.push(`RunEnd ${reason}`),
      }
      for (const hook of ['SuiteReady', 'SuiteResult', 'CaseReady', 'CaseResult'])
        reporter[`onTest${hook}`] = task => calls.push(`${hook} ${task.name}`)
      await runOnlyModule({ reporters: [reporter] })
      const steps = `Init, RunStart, Queued 0, Collected pending 2, ModuleStart
        beforeAll of module, beforeAll ended
        SuiteReady group
        CaseReady runs, beforeEach of runs, beforeEach ended, afterEach of runs, afterEach ended, CaseResult runs
        CaseReady off, CaseResult off
        afterAll of group, afterAll ended, SuiteResult group
        SuiteReady shelved, CaseReady inner, CaseResult inner, SuiteResult shelved
        ModuleEnd passed, RunEnd passed`
      expect(calls).toEqual(steps.split(/[,\n] +/))
    },
  ))

test('logs and unhandled errors reach reporters with their origin', () =>
  embed(
    {
      'a.test.js': `test('talks', () => { console.log('n =', 1); console.error('careful') })
        test('leaks', async () => { Promise.reject(new Error('stray')); await new Promise(setImmediate) })`,
    },
    async ({ expect, messages, open, resolve, states }) => {
      const [logs, reported] = [[], []]
      const reporter = {
        onUserConsoleLog: ({ type, content, taskId }) => logs.push([type, content, taskId]),
        onTestRunEnd: (_, errors) => reported.push(...messages(errors)),
      }
      const { testModules, unhandledErrors } = await (await open({ reporters: [reporter] })).start()
      const { id } = testModules[0].children.at(0)
      expect(logs.sort()).toEqual([
        ['stderr', 'careful\n', id],
        ['stdout', 'n = 1\n', id],
      ])
      expect([reported, states(testModules), process.exitCode]).toEqual([
        ['stray'],
        { talks: 'passed', leaks: 'passed' },
        1,
      ])
      expect(unhandledErrors).toMatchObject([
        { type: 'Unhandled Rejection', VITEST_TEST_PATH: resolve('a.test.js'), VITEST_TEST_NAME: 'leaks' },
      ])
    },
  ))

test('events() gives every hook to each reader, however late, and ends on close', () =>
  embed(
    { 'a.test.js': `describe('group', () => { beforeAll(() => {}); test('t', ({ annotate }) => annotate('note')) })` },
    async ({ expect, open }) => {
      const vitest = await open()
      const late = vitest.events()
      async function leaveEarly() {
        for await (const { type } of vitest.events()) if (type === 'testRunStart') return type
      }
      const [left, { testModules }] = await Promise.all([leaveEarly(), vitest.start()])
      await vitest.close()
      const events = []
      for await (const event of late) if (/^(?:init|test|hook)/.test(event.type)) events.push(event)
      expect(events.map(({ type, ...rest }) => `${type}(${Object.keys(rest).sort()})`)).toEqual([
        'init(vitest)',
        'testRunStart(specifications)',
        'testModuleQueued(testModule)',
        'testModuleCollected(testModule)',
        'testModuleStart(testModule)',
        'testSuiteReady(testSuite)',
        'hookStart(context)',
        'hookEnd(context)',
        'testCaseReady(testCase)',
        'testCaseAnnotate(annotation,testCase)',
        'testCaseResult(testCase)',
        'testSuiteResult(testSuite)',
        'testModuleEnd(testModule)',
        'testRunEnd(reason,testModules,unhandledErrors)',
      ])
      const [testCase] = testModules[0].children.allTests()
      expect(events.find(event => event.type === 'testCaseResult').testCase).toBe(testCase)
      expect([events.at(-1).reason, left]).toEqual(['passed', 'testRunStart'])
    },
  ))
