import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile, createProject } from '../support/project.js'

const fails = `test('fails', () => expect(1).toBe(2))`
const half = {
  'half.js': 'export const half = () => {\n  return 1\n}',
  'a.test.js': `import './half.js'\ntest('loads', () => {})`,
}

test('an outcome names each failure by its kind and its entity', () =>
  embed(
    {
      'broken.test.js': '(((',
      'hook.test.js': `describe('guarded', () => { beforeAll(() => { throw new Error('no hook') }); test('x', () => {}) })`,
      'leak.test.js': `test('leaks', async () => { Promise.reject(new Error('lost')); await new Promise(end => setTimeout(end, 5)) })`,
      'soft.test.js': `test('twice', () => { expect.soft(1).toBe(2); expect.soft(1).toBe(3) })`,
    },
    async ({ expect, open }) => {
      const vitest = await open({ embedded: true })
      const outcome = await vitest.run()
      const named = outcome.failures.map(({ kind, entity }) => `${kind} ${entity.name ?? entity.relativeModuleId}`)
      expect(named.sort()).toEqual(['module broken.test.js', 'suite guarded', 'test twice', 'unhandled leaks'])
      expect([outcome.ok, outcome.reason, process.exitCode]).toEqual([false, 'failed', undefined])
      expect(vitest.outcome().failures).toHaveLength(4)
      expect(await vitest.start()).toMatchObject({ ok: false, reason: 'failed' })
    },
  ))

test('run() resolves where the older methods throw, and the failure stays until the setup works', () =>
  embed(
    { ...passingFiles('a'), 'setup.js': `export default () => { if (!globalThis.isUp) throw new Error('down') }` },
    async ({ expect, open }) => {
      const vitest = await open({ embedded: true, globalSetup: './setup.js' })
      const kinds = ({ failures }) => failures.map(({ kind }) => kind)
      expect(kinds(await vitest.run())).toEqual(['setup', 'not-run'])
      await expect(vitest.start()).rejects.toThrow('down')
      expect(new Set(kinds(vitest.verdict()))).toEqual(new Set(['setup', 'not-run']))
      globalThis.isUp = true
      vitest.reporters.push({ onTestRunEnd: () => Promise.reject(new Error('disk full')) })
      expect([kinds(await vitest.run()), kinds(vitest.verdict())]).toEqual([['reporter'], ['reporter']])
      vitest.reporters.pop()
      expect([(await vitest.run()).ok, vitest.verdict()]).toEqual([true, { ok: true, failures: [] }])
    },
  ))

test('a request is refused if it is misspelled, and finding nothing fails unless it asks for related files', () =>
  embed({ ...passingFiles('a'), 'lone.js': '' }, async ({ expect, open }) => {
    const vitest = await open({ embedded: true })
    await expect(vitest.run({ filter: ['a'] })).rejects.toThrow('Did you mean "filters"?')
    await expect(vitest.run({ filters: 'a' })).rejects.toThrow('needs a list of strings as "filters"')
    await expect(vitest.run(['a'])).rejects.toThrow('must be an object')
    await expect(vitest.run({ specifications: [], related: [] })).rejects.toThrow('cannot have')
    expect((await vitest.run({ filters: ['absent'] })).failures).toMatchObject([{ kind: 'not-run' }])
    expect(vitest.verdict().ok).toBe(false)
    expect(await vitest.run({ related: ['lone.js'] })).toMatchObject({ ok: true, testModules: [] })
    expect((await vitest.run({ related: ['a.test.js'] })).testModules).toHaveLength(1)
  }))

test('a run keeps what it was asked with, and gets what its global setup provides', () =>
  embed(
    {
      'setup.js': `export default project => { project.provide('port', 7); project.config.env.SET_UP = 'yes' }`,
      'a.test.js': `import { inject } from 'vitest'
        const tell = ({ task }) => { task.meta.saw = [inject('turn'), inject('port'), process.env.SET_UP, task.timeout] }
        test('one', tell); test('two', tell)`,
    },
    async ({ byTest, expect, open }) => {
      const vitest = await open({ embedded: true, globalSetup: './setup.js' })
      const [specification] = await vitest.globTestSpecifications()
      const ask = (turn, request) => {
        vitest.provide('turn', turn)
        vitest.config.testTimeout = turn * 10_000
        return vitest.run({ specifications: [specification], ...request })
      }
      vitest.setGlobalTestNamePattern('one')
      const runs = [ask(1), ask(2, { testNamePattern: 'two' })]
      vitest.resetGlobalTestNamePattern()
      runs.push(ask(3))
      specification.testIds = []
      const seen = (await Promise.all(runs)).map(({ testModules }) => byTest(testModules, one => one.meta().saw))
      const saw = turn => [turn, 7, 'yes', turn * 10_000]
      expect(seen).toEqual([{ one: saw(1) }, { two: saw(2) }, { one: saw(3), two: saw(3) }])
    },
  ))

test('update and coverage hold for one run', () =>
  embed(
    {
      ...half,
      'b.test.js': `test('snap', () => expect(2).toMatchSnapshot())`,
      '__snapshots__/b.test.js.snap': 'exports[`snap 1`] = `1`;\n',
    },
    async ({ expect, fs, open }) => {
      const covered = []
      const reporters = [{ onCoverage: map => covered.push(map.getCoverageSummary().lines.pct) }]
      for (const provider of ['v8', 'istanbul']) {
        const vitest = await open({ embedded: true, reporters, coverage: { provider, reporter: [] } })
        await vitest.run({ filters: ['a.test'] })
        await vitest.run({ filters: ['a.test'], coverage: true })
        await vitest.run({ filters: ['a.test'] })
        expect([covered.splice(0), vitest.config.coverage.enabled]).toEqual([[50], false])
      }
      const vitest = await open({ embedded: true })
      expect([(await vitest.run()).ok, (await vitest.run({ update: true })).ok]).toEqual([false, true])
      fs.writeFileSync('b.test.js', `test('snap', () => expect(3).toMatchSnapshot())`)
      expect((await vitest.run()).ok).toBe(false)
    },
  ))

test('a missed threshold stands until the whole suite is judged again', () =>
  embed({ ...half, ...passingFiles('b') }, async ({ expect, fs, open }) => {
    const coverage = { enabled: true, include: ['half.js'], reporter: [], thresholds: { lines: 100 } }
    const vitest = await open({ embedded: true, coverage })
    const kinds = () => vitest.verdict().failures.map(({ kind }) => kind)
    expect((await vitest.run()).failures).toMatchObject([{ error: { message: expect.stringContaining('(50%)') } }])
    await vitest.run({ filters: ['b.test'] })
    expect(kinds()).toEqual(['threshold'])
    fs.writeFileSync('b.test.js', `import { half } from './half.js'\ntest('calls', () => { half() })`)
    await vitest.run()
    expect([(await vitest.run({ filters: ['a.test'] })).ok, kinds()]).toEqual([false, []])
  }))

test('every report of a run that misses a threshold says so', async () => {
  const coverage = { enabled: true, reporter: [], thresholds: { lines: 100 } }
  const project = createProject({ ...half, 'vitest.config.js': configFile({ coverage }) })
  const reporters = ['junit', 'tap', 'github-actions'].map(name => `--reporter=${name}`)
  const { code, report, output } = await project.run([...reporters, '--outputFile.junit=junit.xml'])
  expect([code, report.success, report.otherFailures]).toMatchObject([1, false, [{ kind: 'threshold' }]])
  expect(project.read('junit.xml')).toMatch(/errors="1"[^]*does not meet global threshold/)
  expect(output).toMatch(/not ok 2 - Missed Threshold[^]*::error title=Missed Threshold/)
})

test.for([
  ['says nothing', '', 'b.test.js did not run.'],
  ['only collects', 'await createMethodsRPC(project).onCollected([file])', 'b.test.js did not run to its end.'],
])('a file fails the run if its pool %s', async ([, body, message]) => {
  const { code, output, report, states } = await createProject({
    'vitest.config.js': configFile({ poolMatchGlobs: [['b.test.js', './pool.js']] }),
    'pool.js': `import { createMethodsRPC } from 'vitest/node'
      export default () => ({ name: 'mute', async runTests([{ project, moduleId: filepath, taskId: id }]) {
        const tasks = [{ id: id + '_0', type: 'test', name: 'b', mode: 'run', meta: {} }]
        const file = { id, filepath, tasks, type: 'suite', name: 'b.test.js', mode: 'run', meta: {} }
        ${body}
      } })`,
    ...passingFiles('a', 'b'),
  }).run()
  expect([code, report.success, states.a]).toEqual([1, false, 'passed'])
  expect(output).toContain(message)
})

test('files whose ids collide keep their own results and logs, also through blobs', async () => {
  const project = createProject({
    'Aa.test.js': `test('first', () => { console.log('of Aa'); throw new Error('no') })`,
    'BB.test.js': `test('second', () => { console.log('of BB') })`,
  })
  const runs = [await project.run(['--maxWorkers=2'])]
  for (const name of ['Aa', 'BB']) await project.run([name, '--reporter=blob', `--outputFile.blob=blobs/${name}.json`])
  runs.push(await project.run(['--merge-reports=blobs']))
  for (const { code, states, output } of runs) {
    expect([code, states]).toEqual([1, { first: 'failed', second: 'passed' }])
    for (const text of ['Aa.test.js > first\nof Aa', 'BB.test.js > second\nof BB']) expect(output).toContain(text)
  }
})

test('a file that is in a run twice must pass both times', () =>
  embed({ 'a.test.js': `${fails}\ntest('passes', () => {})` }, async ({ expect, open }) => {
    const vitest = await open({ embedded: true, maxWorkers: 2 })
    const only = testNamePattern => vitest.getRootProject().createSpecification('a.test.js', { testNamePattern })
    const { ok, failures } = await vitest.run({ specifications: [only(/fails/), only(/passes/)] })
    expect([ok, failures.length, vitest.verdict().failures.length]).toEqual([false, 1, 1])
  }))

test('merged reports fail for a file that failed in any blob, and for a shard that was cancelled', async () => {
  const project = createProject({
    'a.test.js': `test('varies', () => expect(process.env.SYSTEM).toBe('good'))`,
    'b.test.js': `test('waits', ({ signal }) => new Promise(end => signal.addEventListener('abort', end)), 60_000)`,
    'cancel.js': `export default class {
      onInit(vitest) { this.vitest = vitest }
      onTestCaseReady() { void this.vitest.cancelCurrentRun('keyboard-input') }
    }`,
  })
  const store = (path, args, env) => project.run([...args, '--reporter=blob', `--outputFile.blob=${path}`], { env })
  for (const SYSTEM of ['bad', 'good']) await store(`twice/${SYSTEM}.json`, ['a.test'], { SYSTEM })
  await store('cut/blob.json', ['b.test', '--reporter=./cancel.js'])
  const [twice, cut] = [await project.run(['--merge-reports=twice']), await project.run(['--merge-reports=cut'])]
  expect([twice.code, twice.report.numFailedTests, cut.code]).toEqual([1, 1, 1])
  expect(cut.output).toContain('b.test.js did not run to its end.')
})

test.for([
  [['--sequence.shuffle.tests', '--sequence.seed=1'], 'a.test.js --sequence.seed=1 --sequence.shuffle.tests'],
  [
    ['--environment=happy-dom', '--no-isolate', '--bail=1'],
    `a.test.js -t '^fails$' --environment=happy-dom --no-isolate`,
  ],
])('the command that reruns a failure repeats the flags %j', async ([flags, words]) => {
  const { output } = await createProject({ 'a.test.js': fails }).run(flags)
  const command = /Rerun: npx tutti run (.*)/.exec(output)[1]
  const quoted = process.platform === 'win32' ? words.replaceAll(`'`, '"') : words
  expect(command.split(' ').sort()).toEqual(`${quoted} --globals`.split(' ').sort())
})

test.for([
  ['never settles', 'new Promise(() => {})', /The global setup \S+global\.js waits for a promise that nothing/],
  ['loses a rejection', `{ process.on('unhandledRejection', () => {}); Promise.reject(new Error('lost')) }`, /lost/],
])('a global setup that %s fails the command', async ([, body, message]) => {
  const { code, output } = await createProject({
    'vitest.config.js': configFile({ globals: true, globalSetup: './global.js' }),
    'global.js': `export default () => ${body}`,
    ...passingFiles('a'),
  }).cli(['run'])
  expect([code, output]).toEqual([1, expect.stringMatching(message)])
})

test('DEBUG=tutti:* tells what the scheduler and the workers decide', async () => {
  const project = createProject({ 'a.test.js': `test('freezes', () => { Object.freeze(Math) })` })
  const { output } = await project.run([], { env: { DEBUG: 'tutti:*,-tutti:run' } })
  expect(output).toMatch(
    /tutti:scheduler slot 1 runs \S+a\.test\.js in a new worker[^]*tutti:workers .* retires: .*Math/,
  )
  expect(output + (await project.run()).output).not.toMatch(/tutti:run|Duration[^]*tutti:/)
})
