import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { browserConfig, browserTest } from './support/browser.js'
import { embed } from './support/embed.js'
import { createProject } from './support/project.js'

const stored = name => readFileSync(new URL(`fixtures/stored/${name}`, import.meta.url))

test('snapshots of v1 are matched, can fail, and are left as they are', async () => {
  const path = '__snapshots__/values.test.js.snap'
  const project = createProject({
    [path]: stored('snapshots-v1.snap'),
    'values.test.js': `describe('values', () => {
      test('nested', () => {
        expect({ list: [1, 'two', null], map: new Map([['key', new Set([3n])]]), when: new Date(0) }).toMatchSnapshot()
        expect(undefined).toMatchSnapshot()
      })
      test('text with \`marks\`', () => expect('a \`tick\`, a \${hole}, a \\\\ and\\na second line é').toMatchSnapshot('hint'))
      test('thrown', () => expect(() => { throw new TypeError(process.env.WORD) }).toThrowErrorMatchingSnapshot())
    })`,
  })
  const same = await project.run([], { env: { WORD: 'no' } })
  expect([same.code, same.report.snapshot]).toMatchObject([0, { matched: 4, added: 0, unchecked: 0 }])
  const other = await project.run([], { env: { WORD: 'yes' } })
  expect(Object.keys(other.errors)).toEqual(['values > thrown'])
  expect(project.read(path)).toBe(String(stored('snapshots-v1.snap')))
})

browserTest('a reference screenshot is matched, and can fail', async () => {
  const reference = name => `__screenshots__/a.test.js/${name}-chromium-${process.platform}.png`
  const { states, errors } = await createProject({
    'vitest.config.js': browserConfig({ browser: 'expect: { toMatchScreenshot: { timeout: 30_000 } }' }),
    [reference('gold')]: stored('reference.png'),
    [reference('red')]: stored('reference.png'),
    'a.test.js': `test.for(['gold', 'red'])('%s', async (colour) => {
      document.body.innerHTML = '<div style="width: 20px; height: 20px; background: navy; border-left: 10px solid ' + colour + '"></div>'
      await expect(document.querySelector('div')).toMatchScreenshot(colour)
    })`,
  }).run()
  expect(states).toEqual({ gold: 'passed', red: 'failed' })
  expect(errors.red).toContain('200 pixels')
})

test.for([1, 2])('a blob of version %i is replayed with its results, logs, note and unhandled error', async version => {
  const project = await embed(
    { '.vitest-reports/blob.json': stored(`blob-${version}.json`) },
    async ({ expect, open, states }) => {
      const heard = []
      const reporter = {
        onUserConsoleLog: log => heard.push([log.type, log.content]),
        onTestCaseAnnotate: (_, { type, message }) => heard.push([type, message]),
        onTestCaseResult: testCase => heard.push(testCase.name),
        onTestRunEnd: (_, errors, reason) => heard.push([reason, errors.map(error => error.message)]),
      }
      const { testModules } = await (await open({ reporters: [reporter] })).mergeReports()
      expect(heard).toEqual([
        ['stdout', 'adding\n'],
        ['warning', 'slow on Mondays'],
        'adds',
        ['stderr', 'rounding\n'],
        'totals',
        'empties',
        'leaks',
        ['failed', ['nobody caught this']],
      ])
      expect(Object.values(states(testModules))).toEqual(['passed', 'failed', 'skipped', 'passed'])
      const [adds, totals] = testModules[0].children.allTests()
      expect([adds.fullName, adds.meta(), adds.diagnostic().startTime]).toEqual([
        'cart > adds',
        { owner: 'shop' },
        1798275822170,
      ])
      expect(totals.result().errors).toMatchObject([{ name: 'AssertionError', stacks: [{ line: 9, column: 26 }] }])
    },
  )
  const { code, output, report } = await project.run(['--merge-reports'])
  expect([code, report]).toMatchObject([1, { numPassedTests: 2, numFailedTests: 1, numPendingTests: 1 }])
  for (const text of ['cart.test.js > cart > totals', '-   "total": 4,', 'Unhandled Rejection', 'nobody caught this'])
    expect(output).toContain(text)
})

test('benchmark results of version 1 are the baseline of a comparison', async () => {
  const { code, output } = await createProject({
    'base.json': stored('benchmark-1.json'),
    'sort.bench.js': `import { bench, describe } from 'vitest'
      describe('list', () => { bench('sort', () => {}, { time: 0, iterations: 2, warmupTime: 0 }) })`,
  }).cli(['bench', '--run', '--compare=base.json'])
  expect([code, output]).toEqual([0, expect.stringMatching(/sort +1,310,615\.99 .* 5 +\(baseline\)/)])
})

test('durations of version 1 cut the shards', async () => {
  const project = createProject({
    'durations.json': stored('durations-1.json'),
    ...Object.fromEntries(['a', 'b', 'c', 'long'].map(name => [`${name}.test.js`, `test('${name}', () => {})`])),
  })
  const { states } = await project.run(['--shard=1/2', '--durations=durations.json'])
  expect(states).toEqual({ long: 'passed' })
})
