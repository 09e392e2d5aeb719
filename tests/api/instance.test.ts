import { expect, test } from 'vitest'
import { configFile, createProject } from '../support/project.js'

const globals = { 'vitest.config.js': configFile({ globals: true, teardownTimeout: 200 }) }

test('misuse gets an error with a class and a code', async () => {
  const { value } = await createProject({ ...globals, 'a.test.js': `test('a', () => {})` }).script(async load => {
    const api = await load('vitest/node')
    const [own, other] = await Promise.all([1, 2].map(() => api.createVitest('test', { embedded: true })))
    const refusal = promise =>
      promise.then(
        () => 'accepted',
        error => [error.code, error instanceof api[error.name], error instanceof api.TuttiError],
      )
    const foreign = await other.globTestSpecifications()
    const refusals = [await refusal(own.runTestSpecifications(foreign)), await refusal(own.collectTests(['a.test.js']))]
    await Promise.all([own.close(), other.close()])
    for (const method of ['start', 'standalone', 'collect', 'globTestSpecifications', 'updateSnapshot'])
      refusals.push(await refusal(own[method]()))
    return [...refusals, await refusal(other.runTestSpecifications(foreign))]
  })
  expect(value).toEqual([
    ...Array.from({ length: 2 }, () => ['TUTTI_FOREIGN_SPECIFICATION', true, true]),
    ...Array.from({ length: 6 }, () => ['TUTTI_INSTANCE_CLOSED', true, true]),
  ])
})

test('runs take turns on a warm worker, and a signal cancels only its own', async () => {
  const project = createProject({ ...globals, 'a.test.js': `test('a', () => log('ran'))` })
  const { value } = await project.script(async load => {
    const calls = []
    const reporter = {
      onTestRunStart: () => calls.push('start'),
      onTestRunEnd: ([module], _, reason) => calls.push([reason, module?.diagnostic().worker.reused]),
    }
    const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true, reporters: [reporter] })
    const specifications = await vitest.globTestSpecifications()
    const second = new AbortController()
    const runs = [undefined, second.signal, undefined].map(signal =>
      vitest.runTestSpecifications(specifications, false, { signal }),
    )
    second.abort()
    await Promise.all(runs)
    await vitest.close()
    return calls
  })
  expect(value).toEqual(['start', ['passed', false], 'start', ['interrupted', null], 'start', ['passed', true]])
  expect(project.takeLog()).toEqual(['ran', 'ran'])
})

test('a reporter may await a cancel, and a second cancel ends a test that ignores the first', async () => {
  const { value } = await createProject({
    ...globals,
    'a.test.js': `test('stuck', async ({ annotate }) => { annotate('blocking'); await new Promise(setImmediate); for (;;); }, 0); test('later', () => {})`,
  }).script(async load => {
    const reasons = []
    const vitest = await (
      await load('vitest/node')
    ).createVitest('test', {
      embedded: true,
      reporters: [
        {
          onTestCaseAnnotate: () => Promise.all([vitest.cancelCurrentRun('first'), vitest.cancelCurrentRun('second')]),
          onTestRunEnd: (_, __, reason) => reasons.push(reason),
        },
      ],
    })
    vitest.onCancel(reason => reasons.push(reason))
    const {
      testModules: [module],
    } = await vitest.start()
    await vitest.close()
    return [reasons, module.children.at(1).result().state, [...module.children.allTests('pending')].length]
  })
  expect(value).toEqual([['first', 'interrupted'], 'skipped', 0])
})

test.each(['onTestCaseResult', 'onTestRunEnd'])(
  'a reporter that awaits close() late in %s does not hang the run',
  async hook => {
    const { value, code } = await createProject({ ...globals, 'a.test.js': `test('a', () => {})` }).script(
      async load => {
        const reporter = { [process.env.HOOK]: () => new Promise(setImmediate).then(() => vitest.close()) }
        const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true, reporters: [reporter] })
        return (await vitest.start()).testModules.map(module => module.state())
      },
      { env: { HOOK: hook } },
    )
    expect([value, code]).toEqual([['passed'], 0])
  },
)

test('an embedded instance leaves its host as it was, also with coverage, a failure and exit()', async () => {
  const { value, code, output } = await createProject({
    'vitest.config.js': `export default { test: { globals: true, unknown: 1, env: { SEEN: process.env.VITEST }, coverage: { enabled: true, reportOnFailure: true, thresholds: { lines: 100 } } } }`,
    '.env': 'VITE_A=1\nNODE_ENV=development',
    'half.js': 'export const half = () => {\n  return 1\n}',
    'a.test.js': `import './half.js'; test('a', () => { console.log('noise'); throw new Error(process.env.SEEN) })`,
  }).script(async load => {
    const { createVitest } = await load('vitest/node')
    const host = () => [
      { ...process.env },
      process.exitCode,
      process.eventNames().map(name => [String(name), process.listenerCount(name)]),
    ]
    const before = host()
    const vitest = await createVitest('test', { embedded: true })
    const {
      testModules: [module],
    } = await vitest.start()
    await vitest.exit(true)
    return { before, after: host(), message: module.children.at(0).result().errors[0].message }
  })
  expect(value.after).toEqual(value.before)
  expect([value.message, code, output]).toEqual(['true', 0, ''])
})

test('merged reports replay logs, annotations and snapshot counts once', async () => {
  const source = `test('t', async ({ annotate }) => { console.log('said'); await annotate('noted'); expect(1).toMatchSnapshot() })`
  const { value } = await createProject({ ...globals, 'a.test.js': source, 'b.test.js': source }).script(async load => {
    const { createVitest, startVitest } = await load('vitest/node')
    for (const shard of ['1/2', '2/2']) await startVitest('test', [], { embedded: true, shard, reporters: 'blob' })
    const heard = []
    const reporter = {
      onUserConsoleLog: log => heard.push(log.content.trim()),
      onTestCaseAnnotate: (_, note) => heard.push(note.message),
      onTestCaseResult: () => heard.push('result'),
    }
    const vitest = await createVitest('test', { embedded: true, reporters: [reporter] })
    const { testModules } = await vitest.mergeReports()
    await vitest.close()
    return [heard, testModules.map(module => module.children.at(0).annotations().length), vitest.snapshot.summary.added]
  })
  expect(value).toEqual([['said', 'noted', 'result', 'said', 'noted', 'result'], [1, 1], 2])
})
