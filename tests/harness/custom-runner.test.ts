import { expect, test } from 'vitest'
import { configFile, expectPasses, runProject } from '../support/project.js'

const HOOKS = [
  'onBeforeCollect',
  'onCollectStart',
  'onCollected',
  'onBeforeRunFiles',
  'onBeforeRunSuite',
  'onBeforeRunTask',
  'onBeforeTryTask',
  'onTestAnnotate',
  'onTestArtifactRecord',
  'onAfterTryTask',
  'onTaskFinished',
  'onAfterRetryTask',
  'onAfterRunTask',
  'onAfterRunSuite',
  'onAfterRunFiles',
]

test('a custom runner hears of each step in order, and extends the context', async () => {
  const run = await expectPasses(1, {
    'vitest.config.js': configFile({ runner: './runner.js' }),
    'runner.js': `import { TestRunner } from 'vitest'
      export default class Runner extends TestRunner { extendTaskContext(context) { return Object.assign(super.extendTaskContext(context), { seat: 4 }) } }
      for (const name of ${JSON.stringify(HOOKS)}) {
        Runner.prototype[name] = function (...args) { log(name); return TestRunner.prototype[name]?.apply(this, args) }
      }`,
    'a.test.js': `test('t', async ({ seat, expect, annotate }) => { expect(seat).toMatchInlineSnapshot('4'); await annotate('note') })`,
  })
  expect(run.log).toEqual(HOOKS)
})

test('a library declares its own kind of test', () =>
  expectPasses(
    3,
    {
      'a.test.js': `
  import { TestRunner } from 'vitest'
  const twice = TestRunner.createTaskCollector(function (name, options, body = options) {
    TestRunner.getCurrentSuite().task(name, { ...this, repeats: 1, meta: { twice: true }, handler: body })
  })
  const seen = []
  twice.each(['a', 'b'])('%s', letter => seen.push(letter))
  twice.skip('off', () => seen.push('off'))
  test('after', ({ task }) => {
    expect(seen.join('')).toBe('aabb')
    expect([TestRunner.getCurrentTest(), __vitest_worker__.current].map(one => one === task)).toEqual([true, true])
    expect(__vitest_worker__).toMatchObject({ filepath: require('pathe').normalize(import.meta.filename), environment: { name: 'happy-dom' } })
    expect(__vitest_index__.vi).toBe(vi)
  })`,
    },
    ['--environment=happy-dom'],
  ))

test('a module that an option names must export the right thing', async () => {
  const run = await runProject({
    'vitest.config.js': configFile({ snapshotSerializers: ['./wrong.js'] }),
    'wrong.js': 'export default {}',
    'a.test.js': `test('t', () => {})`,
  })
  expect([run.code, run.errors['a.test.js']]).toEqual([1, expect.stringMatching(/"snapshotSerializers".*wrong\.js/)])
})

test('vi.setConfig ends with its file, even where files share everything', () => {
  const file = `test('t', ({ task }) => { expect(task.timeout).toBe(5000); vi.setConfig({ testTimeout: 1 }) })`
  return expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--no-isolate', '--maxWorkers=1'])
})
