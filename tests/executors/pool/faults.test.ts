import { expect, test } from 'vitest'
import { isRunning } from '../../support/processes.js'
import { bin, configFile, createProject, expectPasses, runProject } from '../../support/project'

const around = body => `test('earlier', () => {})\ntest('at fault', async () => { ${body} })\ntest('later', () => {})`
const other = { 'other.test.js': `test('elsewhere', () => {})` }

test.for([
  [
    'a signal',
    'forks',
    `process.kill(process.pid, 'SIGTERM'); await new Promise(() => {})`,
    /ended by SIGTERM while this test/,
  ],
  ['a loop', 'forks', 'while (true);', /timed out in 300ms.*\n.*endless loop/],
  ['a loop in a thread', 'threads', 'while (true) await 0', /timed out in 300ms/],
  ['an exit of a thread', 'threads', 'process.reallyExit(3)', /exited with code/],
])('%s fails its test, keeps the results before it, and spares other files', async ([, pool, body, message]) => {
  const run = await runProject({ ...other, 'a.test.js': around(body) }, [
    `--pool=${pool}`,
    '--testTimeout=300',
    '--maxWorkers=1',
  ])
  expect([run.code, run.states]).toEqual([
    1,
    { 'earlier': 'passed', 'at fault': 'failed', 'later': 'skipped', 'elsewhere': 'passed' },
  ])
  expect(run.errors['at fault']).toMatch(message)
})

test('a loop in a hook is blamed on the hook', async () => {
  const run = await runProject({ 'a.test.js': `beforeEach(() => { while (true); }, 100); test('t', () => {})` })
  expect(run.errors.t).toMatch(/Hook timed out in 100ms/)
})

test('an import that waits for nothing names the module that waits', async () => {
  const run = await runProject({
    ...other,
    'a.test.js': `import './middle.js'`,
    'middle.js': `import './never.js'`,
    'never.js': 'await new Promise(() => {})',
  })
  expect([run.errors, run.states]).toEqual([
    { 'a.test.js': expect.stringMatching(/^\S+never\.js can never finish loading/) },
    { elsewhere: 'passed' },
  ])
})

test('a flag that Node refuses fails each file with the cause', async () => {
  const run = await runProject({ ...other, 'vitest.config.js': configFile({ execArgv: ['--no-such-flag'] }) })
  expect([run.code, run.errors['other.test.js'], run.output]).toEqual([
    1,
    expect.stringContaining('could not start'),
    expect.stringContaining('--no-such-flag'),
  ])
})

test('a heap past vmMemoryLimit costs the worker and no result', async () => {
  const file = `test('t', () => log(process.pid))`
  const run = await runProject({ 'a.test.js': file, 'b.test.js': file }, ['--vmMemoryLimit=2MB', '--maxWorkers=1'])
  expect([run.code, new Set(run.log).size]).toEqual([0, 2])
})

test('a worker in a loop ends with a host that is killed', async () => {
  const project = createProject({
    'a.test.js': `import fs from 'node:fs'\ntest('t', () => { fs.writeFileSync('pid', process.pid + ' '); while (true); }, 0)`,
  })
  const { child } = project.node([bin, 'run', '--globals'])
  await expect.poll(() => project.exists('pid') && project.read('pid').endsWith(' '), { timeout: 30_000 }).toBe(true)
  child.kill('SIGKILL')
  await expect.poll(() => isRunning(Number(project.read('pid'))), { timeout: 10_000 }).toBe(false)
})

test('a worker that dies between two files costs neither of them a result', async () => {
  const file = `test('t', ({ task }) => { task.meta.pid = process.pid })`
  const run = await runProject(
    {
      'a.test.js': file,
      'b.test.js': file,
      'killer.js': `export default class {
      onTestModuleEnd(module) {
        if (!this.killed) this.killed = process.kill(module.children.at(0).meta().pid, 'SIGKILL')
        log(module.relativeModuleId + ' ' + module.state())
      }
    }`,
    },
    ['--maxWorkers=1', '--reporter=./killer.js'],
  )
  expect(run.log.sort()).toEqual(['a.test.js passed', 'b.test.js passed'])
})

const LOSE_JOURNAL = `const binding = process.binding('fs')
  const { writeString } = binding
  const mockWrites = mock => { binding.writeString = mock }
  afterAll(() => mockWrites(writeString))`

test('a loop fails its test and no other, however the journal is lost', async () => {
  const losses = [
    { top: '', folder: 'absent' },
    { top: `${LOSE_JOURNAL}\nmockWrites(() => { throw new Error('ENOSPC') })`, folder: 'tmp' },
    { top: `require('node:fs').rmSync('tmp', { recursive: true })`, folder: 'tmp' },
  ]
  const runs = losses.map(({ top, folder }) => {
    const project = createProject({ 'tmp/empty': '', 'a.test.js': `${top}\n${around('while (true);')}` })
    return project.run(['--testTimeout=300'], { env: { TMPDIR: project.path(folder) } })
  })
  for (const run of await Promise.all(runs)) {
    expect(run.states).toEqual({ 'earlier': 'passed', 'at fault': 'failed', 'later': 'skipped' })
    expect(run.errors['at fault']).toMatch(/timed out in 300ms/)
  }
})

test('a slow test is not taken for hung while writes fail, are dropped, or only seem to work', async () => {
  // Each outlasts the 3.1 s that the hook before it was given.
  const block = 'void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000)'
  const cases = [
    [`() => { throw new Error('EBADF') }`, block],
    ['() => {}', block],
    ['(_, text) => text.length', 'new Promise(done => setTimeout(done, 4000))'],
  ]
  const file = ([mock, body]) => `${LOSE_JOURNAL}
    beforeAll(() => mockWrites(${mock}), 100)
    test('slow', () => ${body}, 30_000)`
  await Promise.all(cases.map(one => expectPasses(1, { 'a.test.js': file(one) })))
})
