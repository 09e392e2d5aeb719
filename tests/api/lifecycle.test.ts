import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { createProject } from '../support/project.js'

test('a new instance shows its mode, config, server and root project', () =>
  embed(
    { 'vitest.config.js': 'export default { test: { testTimeout: 4321, retry: 1 } }' },
    async ({ expect, open, resolve }) => {
      const vitest = await open({ retry: 3 })
      expect([vitest.mode, vitest.shouldKeepServer(), vitest.getSeed()]).toEqual(['test', false, null])
      expect(vitest.config).toMatchObject({ root: resolve('.'), testTimeout: 4321, retry: 3, pool: 'forks' })
      expect([vitest.vite.config.configFile, vitest.config.plugins]).toEqual([resolve('vitest.config.js'), undefined])

      const root = vitest.getRootProject()
      expect([root.name, root.isRootProject(), root.isBrowserEnabled(), root.browser]).toEqual([
        '',
        true,
        false,
        undefined,
      ])
      expect(vitest.projects.map(project => project === root)).toEqual([true])
      expect(root.vitest).toBe(vitest)
      expect(root.vite).toBe(vitest.vite)
      expect(root.config).toBe(vitest.config)
      expect(root.globalConfig).toBe(vitest.config)
      expect((await open({ sequence: { shuffle: true, seed: 17 } })).getSeed()).toBe(17)
    },
  ))

test('start() runs what its filters match, whatever their case, and only a failure sets the exit code', () =>
  embed(
    { ...passingFiles('cart', 'user'), 'deep/cart-tax.test.js': `test('tax', () => { throw new Error('no') })` },
    async ({ expect, open, states }) => {
      const green = await (await open()).start(['user'])
      expect([states(green.testModules), green.unhandledErrors, process.exitCode]).toEqual([
        { user: 'passed' },
        [],
        undefined,
      ])
      const red = await (await open()).start(['CART'])
      expect([states(red.testModules), process.exitCode]).toEqual([{ cart: 'passed', tax: 'failed' }, 1])
    },
  ))

test('start() without files reports an empty run, and rejects', () =>
  embed({}, async ({ api, expect, open }) => {
    for (const passWithNoTests of [true, false]) {
      const calls = []
      const record = (...args) => void calls.push(args)
      const vitest = await open({ passWithNoTests, reporters: [{ onTestRunStart: record, onTestRunEnd: record }] })
      const error = await vitest.start().catch(reason => reason)
      expect([error instanceof api.TestsNotFoundError, error.code]).toEqual([true, 'VITEST_FILES_NOT_FOUND'])
      expect(calls).toEqual([[[]], [[], [], passWithNoTests ? 'passed' : 'failed']])
    }
  }))

test('startVitest takes what parseCLI gives, prints only to its streams, and closes itself', async () => {
  const { value, output, code } = await createProject({
    'a.test.js': `test('fast', () => console.log('from the test')); test('slow', () => {})`,
    'b.test.js': `throw new Error('not selected')`,
  }).script(async load => {
    const [{ parseCLI, startVitest }, { PassThrough }] = await Promise.all(['vitest/node', 'node:stream'].map(load))
    const { filter, options } = parseCLI('vitest run a.test --globals -t fast --retry=2 --sequence.concurrent')
    let printed = ''
    const stream = new PassThrough().on('data', text => (printed += text))
    const vitest = await startVitest('test', filter, structuredClone(options), {}, { stdout: stream, stderr: stream })
    const cases = vitest.state.getTestModules().flatMap(module => module.children.array())
    return { filter, options, printed, states: cases.map(testCase => testCase.result().state) }
  })
  expect(value).toMatchObject({
    filter: ['a.test'],
    options: { run: true, testNamePattern: 'fast', retry: 2, sequence: { concurrent: true } },
    printed: expect.stringContaining('from the test'),
    states: ['passed', 'skipped'],
  })
  expect([output, code]).toEqual(['', 0])
})

test('benchmark mode finds benchmark files, and test mode refuses them', () =>
  embed(
    { ...passingFiles('sum'), 'sum.bench.js': `import { bench } from 'vitest'\nbench('sum', () => {})` },
    async ({ api, expect, messages, open, paths, resolve }) => {
      const bench = await api.createVitest('benchmark', { watch: false })
      expect([bench.mode, paths(await bench.globTestSpecifications())]).toEqual(['benchmark', ['sum.bench.js']])
      await bench.close()
      const vitest = await open()
      const specification = vitest.getRootProject().createSpecification(resolve('sum.bench.js'))
      await vitest.runTestSpecifications([specification])
      expect(messages(specification.testModule.errors())).toEqual([expect.stringContaining('benchmark mode')])
    },
  ))

test('init() and standalone() start reporters and find files, but run nothing', () =>
  embed(passingFiles('a'), async ({ expect, open, paths, resolve }) => {
    for (const method of ['init', 'standalone']) {
      const calls = []
      const reporter = { onInit: given => calls.push(given === vitest), onTestRunStart: () => calls.push('run') }
      const vitest = await open({ reporters: [reporter] })
      expect(calls).toEqual([])
      await vitest[method]()
      expect([calls, vitest.state.getTestModules()]).toEqual([[true], []])
      expect(paths(vitest.getModuleSpecifications(resolve('a.test.js')))).toEqual(['a.test.js'])
    }
  }))

test('import() evaluates a module once, through Vite, apart from the copy of Node', () =>
  embed(
    {
      'app/vitest.config.js': `export default { resolve: { alias: { '@state': '/state.js' } } }`,
      'app/state.js': 'export const state = {}',
      'app/main.ts': `export { state } from '@state'\nexport enum Level { Low = 7 }`,
    },
    async ({ expect, load, open }) => {
      const vitest = await open({ root: 'app' })
      const main = await vitest.import('./main.ts')
      expect((await vitest.import('./state.js')).state).toBe(main.state)
      expect((await load('./app/state.js')).state).not.toBe(main.state)
      expect([main.Level.Low, (await vitest.getRootProject().import('./main.ts')).Level.Low]).toEqual([7, 7])
      await expect(vitest.import('./missing.js')).rejects.toThrow('missing.js')
    },
  ))

test('close() and disposal await the handlers once', () =>
  embed({}, async ({ expect, open }) => {
    for (const method of ['close', Symbol.asyncDispose]) {
      let calls = 0
      const vitest = await open({ watch: true })
      vitest.onClose(() => new Promise(done => setTimeout(done, 20)).then(() => calls++))
      await Promise.race([vitest[method](), vitest.close()])
      expect(calls).toBe(1)
      await vitest.close()
      expect(calls).toBe(1)
    }
  }))

test.for([
  [true, ['closed']],
  [false, ['closed', 'returned']],
])('exit(%s) ends a process that a timer keeps alive, with its exit code', async ([force, log]) => {
  const project = createProject({
    'main.js': `import { createVitest } from 'vitest/node'
      const vitest = await createVitest('test', { watch: false, teardownTimeout: 1000 })
      vitest.onClose(() => log('closed'))
      setInterval(() => {}, 1000)
      process.exitCode = 7
      await vitest.exit(${force})
      log('returned')`,
  })
  const { code } = await project.node(['main.js']).ended
  expect([code, project.takeLog()]).toEqual([7, log])
})

test('the deprecated names lead to their successors', () =>
  embed(passingFiles('a'), async ({ expect, open, paths, resolve }) => {
    const vitest = await open()
    const file = resolve('a.test.js')
    expect(vitest.server).toBe(vitest.vite)
    expect([vitest.invalidates, vitest.changedTests]).toEqual([new Set(), new Set()])
    for (const method of ['globTestSpecs', 'globTestFiles'])
      expect(paths(await vitest[method]())).toEqual(['a.test.js'])
    for (const method of ['getFileWorkspaceSpecs', 'getProjectsByTestFile'])
      expect(paths(vitest[method](file))).toEqual(['a.test.js'])
    expect([vitest.getModuleProjects(resolve('unknown.js')), vitest.updateLastChanged(file)]).toEqual([[], undefined])
  }))

test('closing an embedded instance during a stuck test settles the run, and leaves no worker', () =>
  embed(
    {
      'a.test.js': `import { writeFileSync } from 'node:fs'
        test('blocks', () => { writeFileSync('pid', String(process.pid)); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) }, 0)`,
    },
    async ({ expect, fs, open, until }) => {
      const handles = () => process.getActiveResourcesInfo().filter(kind => /Process|FSEvent|TCP/.test(kind))
      const reasons = []
      const reporter = { onTestRunEnd: (_, __, reason) => reasons.push(reason) }
      const vitest = await open({ embedded: true, watch: true, teardownTimeout: 300, reporters: [reporter] })
      const running = vitest.start()
      await until(() => fs.existsSync('pid') && fs.statSync('pid').size > 0)
      await Promise.all([vitest.close(), running])
      expect(reasons).toEqual(['interrupted'])
      expect(() => process.kill(Number(fs.readFileSync('pid', 'utf8')), 0)).toThrow('ESRCH')
      await until(() => handles().length === 0)
    },
  ))

test('two embedded instances run at once, and share no variables with each other or their host', async () => {
  const source = `import { existsSync, writeFileSync } from 'node:fs'
    import { inject } from 'vitest'
    test('meets', async ({ task }) => {
      writeFileSync(inject('own'), '')
      await expect.poll(() => existsSync(inject('other')), { timeout: 40_000 }).toBe(true)
      task.meta.seen = [process.env.NODE_ENV, ...Object.keys(import.meta.env).filter(key => key.startsWith('VITE_ONLY'))]
    }, 0)`
  const files = { 'a/.env': 'VITE_ONLY_A=1', 'a/x.test.js': source, 'b/.env': 'VITE_ONLY_B=1', 'b/x.test.js': source }
  await embed(files, async ({ expect, open, resolve }) => {
    const host = () => [{ ...process.env }, process.cwd(), process.title, process.stdout.write, console.log]
    const before = host()
    const instance = (root, other) =>
      open({ embedded: true, root, provide: { own: resolve(root, 'here'), other: resolve(other, 'here') } })
    const [a, b] = await Promise.all([instance('a', 'b'), instance('b', 'a')])
    const run = async vitest => (await vitest.start()).testModules[0].children.at(0).meta().seen
    expect(await Promise.all([run(a), run(b)])).toEqual([
      ['test', 'VITE_ONLY_A'],
      ['test', 'VITE_ONLY_B'],
    ])
    expect(host()).toEqual(before)
    await a.close()
    expect(await run(b)).toEqual(['test', 'VITE_ONLY_B'])
  })
})
