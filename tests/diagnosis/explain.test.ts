import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { shuffled } from '../../src/runner/run/order.js'
import { embed, passingFiles } from '../support/embed.js'
import { configFile, createProject } from '../support/project.js'

// Each starts dozens of workers.
vi.setConfig({ testTimeout: 180_000 })

const IN_ORDER = ['--maxWorkers=1', '--sequence.asGiven']

/** Runs the project, which must fail, and gives the explanations by name. */
async function explained(project, runArgs = []) {
  const run = await project.cli(['run', '--globals', ...runArgs])
  expect(run.code, run.output).toBe(1)
  const { code, output } = await project.cli(['explain', '--json', '--budget=0'])
  expect(code, output).toBe(0)
  return Object.fromEntries(JSON.parse(output).map(one => [one.name ?? one.file, one]))
}

/** The tests that fail under a printed command. */
async function failingUnder(project, command) {
  const words = command.match(/'[^']*'|"[^"]*"|\S+/g).map(word => word.replace(/^['"]|['"]$/g, ''))
  return Object.keys((await project.run(words.slice(3))).errors)
}

test('in one file it tells a polluted test, a dependent one, a flaky one and plain failures apart', async () => {
  const project = createProject({
    'a.test.js': `import { appendFileSync, readFileSync } from 'node:fs'
      const cart = []
      test('idle', () => {})
      test('signs in', () => { globalThis.user = 'ann'; process.env.TOKEN = 'secret' })
      test('adds', () => { cart.push('tea') })
      describe('guest', () => { test('has nothing', () => expect(globalThis.user && cart[0]).toBeFalsy()) })
      test('has milk', () => expect(cart).toContain('milk'))
      test('adds milk', () => { cart.push('milk') })
      test('wrong', () => expect(1).toBe(2))
      test('every third', () => { appendFileSync('count', '.'); expect(readFileSync('count').length % 3).not.toBe(1) })`,
    'b.test.js': `throw new Error('cannot load')`,
  })
  const found = await explained(project)
  expect(found).toMatchObject({
    'guest > has nothing': {
      cause: 'polluted',
      by: [{ file: 'a.test.js', name: 'signs in' }, { name: 'adds' }],
      state: ["globalThis.user = 'ann'", 'process.env.TOKEN was set'],
      complete: true,
    },
    'has milk': { cause: 'depends', by: [{ name: 'adds milk' }] },
    'wrong': { cause: 'fails-alone', by: [], message: 'expected 1 to be 2 // Object.is equality' },
    'every third': { cause: 'flaky', by: [] },
    'b.test.js': { cause: 'fails-alone', name: null, rerun: 'npx tutti run b.test.js --globals' },
  })
  const { runs, failures } = found['every third']
  expect(failures).toBe(Math.floor(runs / 3))
  expect(await failingUnder(project, found['guest > has nothing'].rerun)).toEqual(['guest > has nothing'])
})

test('it names the test of another file, with the options of the last run, and its command repeats the order', async () => {
  const project = createProject({
    ...passingFiles('a', 'b', 'c', 'd', 'e'),
    'spoils.test.js': `test('idle', () => {}); test('patches', () => { Array.prototype.last = 1 })`,
    'victim.test.js': `test('first', () => {}); test('clean', () => expect([].last).toBe(undefined))`,
  })
  const { clean } = await explained(project, [
    'a.t',
    'b.t',
    'spoils',
    'c.t',
    'd.t',
    'victim',
    'e.t',
    '--no-isolate',
    ...IN_ORDER,
  ])
  expect(clean).toMatchObject({
    cause: 'polluted',
    by: [{ file: 'spoils.test.js', name: 'patches' }],
    state: ['Array.prototype.last = 1'],
  })
  expect(await failingUnder(project, clean.rerun)).toEqual(['clean'])
})

test('it finds a file that a filter left out and that a test needs, and prints for people', async () => {
  const project = createProject({
    ...passingFiles('a', 'b'),
    'vitest.config.js': configFile({ isolate: false, globals: true }),
    'seeds.test.js': `globalThis.seeded = true; test('idle', () => {})`,
    'needy.test.js': `test('reads', () => expect(globalThis.seeded).toBe(true))`,
  })
  await project.cli(['run', 'needy'])
  const { output } = await project.cli(['explain'])
  expect(output).toMatch(/depends +needy.test.js > reads\n.*\n +It fails alone, and passes after:\n +seeds.test.js\n/)
  expect(output).toMatch(/Rerun: npx tutti run needy\.test\.js -t (['"])\^reads\$\1/)
})

test('state that only a reused worker keeps is a fault of ours, and state on disk is not', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ globalSetup: './setup.js' }),
    'setup.js': `import { rmSync } from 'node:fs'; export default () => rmSync('row', { force: true })`,
    'a.test.js': `import { writeFileSync } from 'node:fs'
      test('marks its process', () => writeFileSync('pid-' + process.pid, ''))
      test('inserts', () => writeFileSync('row', ''))`,
    'b.test.js': `import { existsSync } from 'node:fs'
      test('new process', () => expect(existsSync('pid-' + process.pid)).toBe(false))
      test('no rows', () => expect(existsSync('row')).toBe(false))`,
  })
  expect(await explained(project, ['a.t', 'b.t', ...IN_ORDER])).toMatchObject({
    'new process': { cause: 'warm-only', by: [{ name: 'marks its process' }], note: expect.stringContaining('fresh') },
    'no rows': { cause: 'polluted', by: [{ name: 'inserts' }], note: expect.stringContaining('database') },
  })
})

test('it repeats the seed of a shuffled run, and writes no snapshot', async () => {
  const project = createProject({
    'a.test.js': `let n = 0
      test('victim', () => { expect(n).toBe(0); expect(1).toMatchSnapshot(); expect(2).toMatchInlineSnapshot() })
      test('spoils', () => { n++ })`,
  })
  const seed = [1, 2, 3, 4, 5].find(one => shuffled([0, 1], one)[0] === 1)
  await project.cli(['run', '--globals', '--sequence.shuffle.tests', `--sequence.seed=${seed}`])
  const source = project.read('a.test.js')
  const [victim] = JSON.parse((await project.cli(['explain', '--json'])).output)
  expect(victim).toMatchObject({ cause: 'polluted', rerun: expect.stringContaining(`seed=${seed}`) })
  expect([project.exists('__snapshots__'), project.read('a.test.js')]).toEqual([false, source])
})

test('the API keeps to its budget, can be cancelled, finds a test that has moved, and changes no verdict', async () => {
  const files = {
    'a.test.js': `import { existsSync } from 'node:fs'
      test('once', () => existsSync('hang') ? new Promise(() => {}) : expect(existsSync('mended')).toBe(true), 0)`,
  }
  await embed(files, async ({ expect, fs, open }) => {
    const heard = []
    const vitest = await open({ embedded: true, reporters: [{ onTestRunStart: () => heard.push('run') }] })
    await expect(vitest.explain()).rejects.toMatchObject({ code: 'TUTTI_NO_LAST_RUN' })
    await expect(vitest.explain({ budgit: 1 })).rejects.toThrow('Did you mean "budget"?')
    await vitest.run()
    await expect(vitest.explain({ filters: ['b.test'] })).rejects.toMatchObject({ code: 'TUTTI_NO_SUCH_FAILURE' })
    fs.writeFileSync('hang', '')
    expect(await vitest.explain({ budget: 200 })).toMatchObject({
      reason: 'timeout',
      explanations: [{ complete: false }],
    })
    const stop = new AbortController()
    expect((await vitest.explain({ signal: stop.signal, onProgress: () => stop.abort() })).reason).toBe('cancelled')
    fs.renameSync('hang', 'mended')
    fs.writeFileSync('a.test.js', `test('added above', () => {})\n${fs.readFileSync('a.test.js')}`)
    const [{ cause, tried }] = (await vitest.explain()).explanations
    expect([cause, tried[0]]).toEqual([
      'not-reproduced',
      { conditions: 'alone', runs: expect.any(Number), failures: 0 },
    ])
    expect([heard, vitest.verdict().ok]).toEqual([['run'], false])
  })
})

test('a last run of version 1 opens, and one that is damaged or too new is refused by name', async () => {
  const path = 'node_modules/.vite/tutti/last-run.json'
  const project = createProject({
    [path]: readFileSync(new URL('../fixtures/stored/last-run-1.json', import.meta.url)),
    'cart.test.js': `describe('cart', () => { test('adds', () => {}); test('totals', () => expect(1).toBe(2)) })`,
  })
  const explain = async () => (await project.cli(['explain', '--json'])).output
  expect(JSON.parse(await explain())).toMatchObject([{ name: 'cart > totals', cause: 'fails-alone' }])
  project.write(path, '{ "version": 1 }')
  expect(await explain()).toContain('last-run.json is damaged')
  project.write(path, '{ "version": 2 }')
  expect(await explain()).toContain('last-run.json is from a later release')
})
