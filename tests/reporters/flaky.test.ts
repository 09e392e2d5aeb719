import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { createProject } from '../support/project.js'

const FLAKY = {
  'a.test.js': `let n = 0
    test('leap year', { retry: 2 }, () => expect(++n).toBe(2))
    test.fails('known bug', { retry: 1 }, () => expect(1).toBe(2))`,
}

test('every format names a flaky test and its attempts, and failOnFlaky fails them all', async () => {
  const project = createProject(FLAKY)
  const formats = ['--reporter=junit', '--outputFile.junit=out.xml', '--reporter=tap-flat']
  const passed = await project.run(formats)
  expect([passed.code, passed.report.numFlakyTests]).toEqual([0, 1])
  expect(passed.output).toMatch(/Flaky +1 flaky test\n +↳ a.test.js > leap year \(passed on attempt 2\)\n/)
  expect(passed.output).toContain('# flaky: attempt 1 failed: expected 1 to be 2')
  expect(passed.report.testResults[0].assertionResults[0]).toMatchObject({
    flaky: true,
    attempts: [{ status: 'failed', failureMessages: [expect.stringContaining('1 to be 2')] }, { status: 'passed' }],
  })
  expect(project.read('out.xml')).toMatch(/failures="0" errors="0"[^]*<flakyFailure message="expected 1 to be 2/)

  const failed = await project.run([...formats, '--failOnFlaky'])
  expect([failed.code, failed.report]).toMatchObject([1, { success: false, otherFailures: [{ kind: 'flaky' }] }])
  expect(failed.output).toContain('leap year (passed on attempt 2; failed 2 of its last 2 runs)')
  expect(failed.output).toContain('not ok 3 - Flaky Test')
  expect(project.read('out.xml')).toContain('errors="1"')
})

test('a history holds the last 20 runs of each test that ran', async () => {
  const files = {
    'a.test.js': `import { inject } from 'vitest'\ntest('a', () => expect(inject('ok')).toBe(true)); test('b', () => {})`,
  }
  await embed(files, async ({ byTest, expect, open }) => {
    const vitest = await open({ embedded: true })
    const run = async (ok, testNamePattern) => {
      vitest.provide('ok', ok)
      return byTest((await vitest.run({ testNamePattern })).testModules, one => one.history())
    }
    await run(false)
    expect(await run(false, 'a')).toEqual({ a: { runs: 2, failures: 2 }, b: { runs: 1, failures: 0 } })
    for (let count = 0; count < 18; count++) await run(true)
    expect(await run(true)).toEqual({ a: { runs: 20, failures: 1 }, b: { runs: 20, failures: 0 } })
  })
})

test('a history of version 1 goes on', async () => {
  const { output } = await createProject({
    'node_modules/.vite/tutti/test-history.json': readFileSync(
      new URL('../fixtures/stored/test-history-1.json', import.meta.url),
    ),
    'cart.test.js': `describe('cart', () => { test('adds', () => {}); test('totals', () => expect(1).toBe(2)) })`,
  }).run()
  expect(output).toContain('History: it failed 2 of its last 3 runs')
})

test('retry.fresh retries each test alone in a new worker, and reporters hear of its end once', async () => {
  const files = {
    'a.test.js': `describe('cart', () => {
        test('spoils', () => { globalThis.spoiled = true })
        test('victim', { retry: 1 }, async ({ annotate, task }) => {
          await annotate('retry ' + task.result.retryCount)
          expect(globalThis.spoiled).toBe(undefined)
        })
      })
      test('last', () => {})`,
    'b.test.js': `import { existsSync, writeFileSync } from 'node:fs'
      test('broken', () => { throw new Error('pid ' + process.pid) })
      test('refused', { retry: { count: 2, condition: /other/ } }, () => expect(1).toBe(2))
      describe('hook', () => {
        afterAll(() => { if (existsSync('second')) throw new Error('teardown') })
        test('heals', ({ task }) => task.result.retryCount ? writeFileSync('second', '') : expect.fail('first'))
      })`,
  }
  await embed(files, async ({ byTest, expect, messages, open }) => {
    const heard = []
    const reporter = {
      onTestCaseAnnotate: (_, { message }) => heard.push(message),
      onTestCaseResult: one => heard.push(`${one.name} ${one.result().state}`),
      onTestSuiteResult: one => heard.push(`${one.name} ${one.state()}`),
    }
    const options = { embedded: true, retry: { count: 2, fresh: true } }
    const healed = await (await open({ ...options, bail: 1, reporters: [reporter] })).run({ filters: ['a.test'] })
    expect(heard).toEqual(['spoils passed', 'retry 0', 'retry 1', 'victim passed', 'cart passed', 'last passed'])
    expect([healed.ok, byTest(healed.testModules, one => one.diagnostic().flaky)['cart > victim']]).toEqual([
      true,
      true,
    ])

    const { ok, testModules } = await (await open(options)).run({ filters: ['b.test'] })
    const errors = byTest(testModules, one => messages(one.result().errors))
    expect([ok, new Set(errors.broken).size, errors.refused.length]).toEqual([false, 3, 1])
    expect([errors['hook > heals'], [...testModules[0].children.allTests('failed')].length]).toEqual([
      ['first', 'teardown'],
      3,
    ])
  })
})
