import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile } from '../support/project.js'

// Starts an instance as the VS Code extension does. All that it sends to the editor goes through v8.serialize.
const EDITOR = `import { PassThrough } from 'node:stream'
  import { deserialize, serialize } from 'node:v8'
  import { createVitest, parseCLI } from 'vitest/node'
  export const send = value => deserialize(serialize(value))
  export async function connect(reporter, hasCoverage) {
    const terminal = new PassThrough().resume()
    const options = {
      ...parseCLI('vitest --globals --testTimeout=19000', { allowUnknownOptions: false }).options,
      config: process.cwd() + '/vitest.config.js', project: undefined, reporter: undefined, related: undefined,
      watch: true, api: false, ui: false, includeTaskLocation: true,
      experimental: { importDurations: { limit: Infinity, failOnDanger: false, print: false } },
    }
    const plugin = {
      name: 'editor',
      config(user) {
        user.test.reporters = [['default', { isTTY: false }], reporter]
        const coverage = { enabled: hasCoverage, reportOnFailure: true, reporter: [['json', { file: 'editor.json' }]] }
        return { test: { printConsoleTrace: true, coverage } }
      },
      configResolved(resolved) { resolved.server.hmr = { server: { on() {}, off() {} } } },
    }
    const vite = { server: { middlewareMode: true, watch: null }, plugins: [plugin] }
    const vitest = await createVitest('test', options, vite, { stdout: terminal, stderr: terminal })
    for (const other of vitest.reporters) if (other !== reporter) other.onUserConsoleLog = () => {}
    for (const project of vitest.projects) {
      project.vite.config.server.fs.allow.push(import.meta.filename)
      project.config.execArgv.push('--no-deprecation')
    }
    await vitest.report('onInit', vitest)
    return vitest
  }`

test('the manifest is named vitest, with the API beside it and of the same version', () =>
  embed({}, async ({ api, expect, fs, load, resolve }) => {
    const path = (await load('node:module')).createRequire(resolve('package.json')).resolve('vitest/package.json')
    const beside = await load(new URL('dist/node.js', (await load('node:url')).pathToFileURL(path)))
    expect(JSON.parse(fs.readFileSync(path, 'utf8'))).toMatchObject({ name: 'vitest', version: api.version })
    expect(beside.createVitest).toBe(api.createVitest)
  }))

test('an editor discovers, parses, runs one test and updates a snapshot', async () => {
  const files = {
    'editor.js': EDITOR,
    'vitest.config.js': configFile({
      projects: [{ test: { name: 'unit', include: ['*.test.ts'], exclude: ['old/**'] } }],
    }),
    'cart.test.ts': `describe('cart', () => {
      test('totals', () => { console.log(process.noDeprecation); expect(2 as number).toBe(3) })
      test.each([1])('row %i', () => {})
      test('prints', () => expect('new').toMatchInlineSnapshot('"old"'))
    })`,
  }
  const project = await embed(files, async ({ expect, load, resolve }) => {
    const { connect, send } = await load('./editor.js')
    const [results, collected, logs, ends] = [{}, [], [], []]
    const reporter = {
      onTestRunStart: () => vitest.state.filesMap.clear(),
      onTestModuleCollected: module => collected.push(send(module.task).tasks[0].tasks),
      onTaskUpdate(packs) {
        for (const [id, result] of send(packs)) if (result) results[vitest.state.idMap.get(id).name] = result
      },
      onUserConsoleLog: ({ content, taskId, origin }) =>
        logs.push([content, vitest.state.getReportedEntity(vitest.state.idMap.get(taskId)).fullName, origin]),
      onTestRunEnd: modules => ends.push(modules.map(module => send(module.task).result.state)),
    }
    const vitest = await connect(reporter, false)
    const file = resolve('cart.test.ts')
    expect(vitest.config.projects).toHaveLength(1)
    expect(vitest.projects.map(one => one.config)).toMatchObject([
      {
        name: 'unit',
        pool: 'forks',
        include: ['*.test.ts'],
        exclude: ['old/**'],
        testTimeout: 19000,
        browser: { enabled: false },
      },
    ])

    const specify = testNamePattern => [
      Object.assign(vitest.projects[0].createSpecification(file), { testNamePattern }),
    ]
    const parsed = send((await vitest.experimental_parseSpecifications(specify()))[0].task)
    expect([parsed.filepath, parsed.projectName]).toEqual([file, 'unit'])
    expect(parsed.tasks[0].tasks.map(task => [task.name, task.location.line, task.dynamic ?? false])).toEqual([
      ['totals', 2, false],
      ['row %i', 3, true],
      ['prints', 4, false],
    ])

    // The extension gives a string here, not a regular expression.
    await vitest.rerunTestSpecifications(specify('^\\s?cart totals$'), false)
    expect(collected.at(-1).map(task => [task.suite.name, task.name, task.mode, task.each ?? false])).toEqual([
      ['cart', 'totals', 'run', false],
      ['cart', 'row 1', 'skip', true],
      ['cart', 'prints', 'skip', false],
    ])
    expect(results.totals).toMatchObject({
      state: 'fail',
      errors: [{ actual: '2', expected: '3', stacks: [{ file, line: 2 }] }],
    })
    expect(logs).toEqual([['true\n', 'cart > totals', expect.stringMatching(/cart\.test\.ts:\d+:\d+/)]])

    vitest.enableSnapshotUpdate()
    vitest.setGlobalTestNamePattern('cart prints$')
    expect(vitest.configOverride.testNamePattern).toEqual(/cart prints$/)
    await vitest.rerunTestSpecifications(await vitest.getRelevantTestSpecifications([`${process.cwd()}/`]), true)
    expect(ends).toEqual([['fail'], ['pass']])
    await vitest.close()
  })
  expect(project.read('cart.test.ts')).toContain('toMatchInlineSnapshot(`"new"`)')
})

test('an editor reads coverage, transformed code and import times, and feeds its own file events', () =>
  embed(
    {
      'editor.js': EDITOR,
      'vitest.config.js': configFile({}),
      'price.ts': 'export const price = (): number => 1\nexport const unused = () => 0',
      'a.test.js': `\nimport { price } from './price.ts'\ntest('costs ' + price(), () => {})\ntest('other', () => {})`,
    },
    async ({ expect, fs, load, resolve, states, until }) => {
      const { connect, send } = await load('./editor.js')
      const [runs, maps] = [[], []]
      let waits = 0
      const reporter = {
        onCoverage: map => maps.push(send(map.toJSON())),
        onTestRunEnd: modules => runs.push(states(modules)),
        onWatcherStart: () => waits++,
      }
      const vitest = await connect(reporter, true)
      const price = resolve('price.ts')
      await vitest.enableCoverage()
      await vitest.rerunTestSpecifications(await vitest.globTestSpecifications(), true)
      expect([maps[0][price].data.f, fs.existsSync('coverage/editor.json')]).toEqual([{ 0: 1, 1: 0 }, true])

      const [node] = vitest.projects[0].vite.environments.ssr.moduleGraph.getModulesByFile(price)
      expect(['unused', ': number'].map(text => node.transformResult.code.includes(text))).toEqual([true, false])
      const { modules } = await vitest.experimental_getSourceModuleDiagnostic(resolve('a.test.js'))
      expect(modules).toMatchObject([{ resolvedId: price, start: { line: 2 }, totalTime: expect.any(Number) }])

      vitest.onFilterWatchedSpecification(one => Boolean(Object.assign(one, { testNamePattern: 'costs' })))
      async function after(event, path, content) {
        const before = waits
        fs.writeFileSync(path, content)
        vitest.watcher[event](resolve(path))
        await until(() => waits > before)
        return runs.at(-1)
      }
      expect(await after('onFileChange', price, 'export const price = () => 2')).toEqual({
        'costs 2': 'passed',
        'other': 'skipped',
      })
      expect(await after('onFileCreate', 'b.test.js', `test('costs 0', () => {})`)).toEqual({ 'costs 0': 'passed' })
      await vitest.close()
    },
  ))

test('a mutation tester adds a setup file, and varies values, pattern and related files between runs', () =>
  embed(
    {
      'switch.js': `import { beforeEach, inject } from 'vitest'
        globalThis.mutant = inject('mutant')
        beforeEach(({ task }) => { task.file.meta.mutant = mutant })`,
      'sum.js': `export const sum = (a, b) => mutant === 'minus' ? a - b : a + b`,
      'sum.test.js': `import { sum } from './sum.js'
        describe('sum', () => { test('zero', () => expect(sum(0, 0)).toBe(0)); test('five', () => expect(sum(2, 3)).toBe(5)) })`,
      'unrelated.test.js': `throw new Error('must not load')`,
    },
    async ({ expect, open, resolve }) => {
      const vitest = await open({ pool: 'threads', maxWorkers: 1, bail: 1, onConsoleLog: () => false })
      const [{ config }] = vitest.projects
      config.setupFiles = [resolve('switch.js'), ...config.setupFiles]
      async function run(mutant, pattern) {
        vitest.provide('mutant', mutant)
        vitest.state.filesMap.clear()
        vitest.config.related = [resolve('sum.js')]
        config.testNamePattern = pattern
        await vitest.start()
        expect(vitest.state.errorsSet.size).toBe(0)
        return vitest.state
          .getFiles()
          .flatMap(file => [file.meta.mutant, ...file.tasks[0].tasks.map(task => task.result?.state ?? task.mode)])
      }
      expect(await run('none')).toEqual(['none', 'pass', 'pass'])
      expect(await run('minus', /sum five/)).toEqual(['minus', 'skip', 'fail'])
      expect(await run('minus', /sum zero/)).toEqual(['minus', 'pass', 'skip'])
    },
  ))
