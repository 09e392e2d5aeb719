import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile } from '../support/project.js'

test('only a rerun calls the rerun hooks, and its result lists every known module', () =>
  embed(passingFiles('a', 'b'), async ({ expect, open, paths }) => {
    const calls = []
    const record = name => items => void calls.push(`${name} ${paths(items)}`)
    const reporter = {
      onWatcherRerun: record('watcherRerun'),
      onTestRunStart: record('start'),
      onTestRunEnd: record('end'),
      onWatcherStart: () => calls.push('watcherStart'),
    }
    const vitest = await open({ reporters: [reporter] })
    vitest.onTestsRerun(specifications =>
      new Promise(done => setTimeout(done, 20, specifications)).then(record('rerun')),
    )
    await vitest.runTestSpecifications(await vitest.globTestSpecifications(['a.test']))
    expect(calls.splice(0)).toEqual(['start a.test.js', 'end a.test.js'])
    const { testModules } = await vitest.rerunTestSpecifications(await vitest.globTestSpecifications(['b.test']))
    expect(calls).toEqual([
      'watcherRerun b.test.js',
      'rerun b.test.js',
      'start b.test.js',
      'end b.test.js',
      'watcherStart',
    ])
    expect(paths(testModules)).toEqual(['a.test.js', 'b.test.js'])
  }))

test('the global name pattern sees names joined by spaces, and holds until it is reset', () =>
  embed(
    {
      'a.test.js': `describe('cart', () => { test('adds', () => {}); test('drops', () => {}) }); test('adds', () => {})`,
    },
    async ({ expect, open, states }) => {
      const vitest = await open()
      const run = async () => Object.values(states((await vitest.runTestFiles(['a.test.js'])).testModules))
      vitest.setGlobalTestNamePattern('^cart adds$')
      expect([vitest.getGlobalTestNamePattern(), await run()]).toEqual([
        /^cart adds$/,
        ['passed', 'skipped', 'skipped'],
      ])
      vitest.setGlobalTestNamePattern(/ADDS/i)
      expect(await run()).toEqual(['passed', 'skipped', 'passed'])
      vitest.resetGlobalTestNamePattern()
      expect([vitest.getGlobalTestNamePattern(), await run()]).toEqual([undefined, ['passed', 'passed', 'passed']])
    },
  ))

test('snapshots are rewritten only by updateSnapshot(), or while updates are enabled', () =>
  embed(
    { 'a.test.js': `import { inject } from 'vitest'\ntest('value', () => expect(inject('value')).toMatchSnapshot())` },
    async ({ expect, fs, open }) => {
      const vitest = await open()
      const specifications = await vitest.globTestSpecifications()
      async function outcome(value, run = () => vitest.runTestSpecifications(specifications)) {
        vitest.provide('value', value)
        await run()
        const counted = ['added', 'matched', 'unmatched', 'updated'].filter(key => vitest.snapshot.summary[key] === 1)
        return `${counted} ${/= `(\d)`/.exec(fs.readFileSync('__snapshots__/a.test.js.snap', 'utf8'))[1]}`
      }
      expect([await outcome(1), await outcome(2)]).toEqual(['added 1', 'unmatched 1'])
      expect([await outcome(2, () => vitest.updateSnapshot()), await outcome(3)]).toEqual(['updated 2', 'unmatched 2'])
      vitest.enableSnapshotUpdate()
      expect(await outcome(4)).toBe('updated 4')
      vitest.resetSnapshotUpdate()
      expect([await outcome(5), await outcome(4)]).toEqual(['unmatched 4', 'matched 4'])
    },
  ))

test('collecting evaluates files, but calls no test, hook or reporter', async () => {
  const project = await embed(
    {
      'a.test.js': `log('evaluated')
        beforeAll(() => log('hook'))
        describe('group', () => { test.each([1, 2])('row %i', () => log('test')); test.skip('off', () => {}) })`,
      'b.test.js': `throw new Error('cannot load')`,
    },
    async ({ byTest, expect, messages, open, states }) => {
      const hooks = ['onTestRunStart', 'onTestModuleCollected', 'onTestCaseResult', 'onTestRunEnd']
      const vitest = await open({ reporters: [Object.fromEntries(hooks.map(hook => [hook, () => log(hook)]))] })
      const { testModules, unhandledErrors } = await vitest.collect(['a.test'])
      expect(states(testModules)).toEqual({
        'group > row 1': 'pending',
        'group > row 2': 'pending',
        'group > off': 'skipped',
      })
      expect(byTest(testModules, one => [one.ok(), one.diagnostic()])['group > row 1']).toEqual([true, undefined])
      expect(unhandledErrors).toEqual([])

      const [broken] = await vitest.globTestSpecifications(['b.test'])
      await vitest.collectTests([broken])
      expect([broken.testModule.state(), messages(broken.testModule.errors())]).toEqual(['failed', ['cannot load']])
      expect(await vitest.collect(['nothing'])).toEqual({ testModules: [], unhandledErrors: [] })
    },
  )
  expect(project.takeLog()).toEqual(['evaluated'])
})

const waiting = {
  'a.test.js': `import { existsSync, writeFileSync } from 'node:fs'
    afterAll(() => log('cleaned'))
    test('done', () => {})
    test('waits', async ({ signal }) => {
      writeFileSync('waiting', '')
      await vi.waitUntil(() => signal.aborted || existsSync('go'), { timeout: 40_000, interval: 10 })
    }, 0)
    test('later', () => log('later'))`,
}

test('cancelCurrentRun() aborts the running test, starts no other, and leaves the instance usable', async () => {
  const project = await embed(waiting, async ({ expect, fs, open, states, until }) => {
    const vitest = await open({ reporters: [{ onTestRunEnd: (_, __, reason) => log(reason) }] })
    const running = vitest.start()
    await until(() => fs.existsSync('waiting'))
    vitest.onCancel(reason => log(reason))
    const remove = vitest.onCancel(() => log('removed'))
    remove()
    await vitest.cancelCurrentRun('keyboard-input')
    log('cancelled')
    expect(states((await running).testModules)).toEqual({ done: 'passed', waits: 'skipped', later: 'skipped' })
    fs.writeFileSync('go', '')
    await vitest.runTestFiles(['a.test.js'])
  })
  expect(project.takeLog()).toEqual([
    'keyboard-input',
    'cleaned',
    'interrupted',
    'cancelled',
    'later',
    'cleaned',
    'passed',
  ])
})

test('a signal interrupts its own run, and is ignored once that run is over', () =>
  embed(waiting, async ({ expect, fs, open, states, until }) => {
    const reasons = []
    const vitest = await open({ reporters: [{ onTestRunEnd: (_, __, reason) => reasons.push(reason) }] })
    const specifications = await vitest.globTestSpecifications()
    const [first, second] = [new AbortController(), new AbortController()]
    async function run(signal, meanwhile) {
      for (const name of ['waiting', 'go']) fs.rmSync(name, { force: true })
      const running = vitest.runTestSpecifications(specifications, false, { signal })
      await until(() => fs.existsSync('waiting'))
      meanwhile()
      return states((await running).testModules).later
    }
    const release = () => fs.writeFileSync('go', '')
    expect(await run(first.signal, () => first.abort())).toBe('skipped')
    expect(await run(second.signal, release)).toBe('passed')
    expect(await run(undefined, () => [second.abort(), release()])).toBe('passed')
    expect(reasons).toEqual(['interrupted', 'passed', 'passed'])
  }))

test('after invalidateFile() a run sees the edit through its importers, with or without isolation', () =>
  embed(
    {
      'leaf.js': 'export default 1',
      'branch.js': `export { default } from './leaf.js'`,
      'a.test.js': `import value from './branch.js'\ntest('value ' + value, () => {})`,
    },
    async ({ expect, fs, open, resolve, states }) => {
      let value = 1
      for (const options of [{}, { pool: 'threads', isolate: false }]) {
        const vitest = await open(options, { server: { watch: null } })
        const run = async () => states((await vitest.runTestFiles(['a.test.js'])).testModules)
        expect(await run()).toEqual({ [`value ${value}`]: 'passed' })
        fs.writeFileSync('leaf.js', `export default ${++value}`)
        vitest.invalidateFile(resolve('leaf.js'))
        expect(await run()).toEqual({ [`value ${value}`]: 'passed' })
      }
    },
  ))

test('state maps ids to tasks, and the cache keeps the last outcome of each file for the next instance', () =>
  embed(
    {
      ...passingFiles('good'),
      'bad.test.js': `test('bad', () => { throw new Error('no') })`,
      'vitest.config.js': configFile({ name: 'app' }),
    },
    async ({ api, expect, open, paths }) => {
      const vitest = await open()
      const { testModules } = await vitest.start()
      const bad = testModules.find(module => !module.ok()).children.at(0)
      const task = vitest.state.idMap.get(bad.id)
      expect(task).toMatchObject({ type: 'test', name: 'bad', result: { state: 'fail' } })
      expect([task.file.name, task.file.projectName]).toEqual(['bad.test.js', 'app'])
      expect(vitest.state.getReportedEntity(task)).toBe(bad)
      expect(api.experimental_getRunnerTask(bad)).toBe(task)
      expect(paths(vitest.state.getFiles().map(file => file.filepath))).toEqual(['bad.test.js', 'good.test.js'])
      expect(vitest.state.getCountOfFailedTests()).toBeGreaterThan(0)
      await vitest.close()

      const { cache } = await open()
      const failed = name => cache.getFileTestResults(`app:${name}.test.js`)?.failed
      expect(['good', 'bad', 'none'].map(failed)).toEqual([false, true, undefined])
    },
  ))
