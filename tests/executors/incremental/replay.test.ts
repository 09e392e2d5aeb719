import { expect, test } from 'vitest'
import { inProject, testFile, WITHOUT_PRELOAD } from '../../support/incremental.js'
import { createProject } from '../../support/project.js'

const shop = (price = '2') => `export function price(many) {
  if (many) return 0
  return ${price}
}
export const tax = rate => rate ? 1 : 0
export function unused() {}`

const SHOP = {
  'shop.js': shop(),
  'price.test.js': testFile('expect(price()).toBeGreaterThan(0)', `import { price } from './shop.js'`),
  'tax.test.js': testFile('expect(tax(1)).toBe(1)', `import { tax } from './shop.js'`),
}

test('reporters get from a replay what they got from the run, also in another checkout, and no value is stored', () =>
  inProject(
    {
      'one/a.test.js': `console.log('loading', import.meta.dirname)
        describe('suite', () => {
          beforeAll(() => console.error('hook'))
          test('logs ' + process.env.SECRET, async ({ annotate, task }) => {
            console.log(process.env.SECRET)
            process.stdout.write('raw\\n')
            Object.assign(task.meta, { when: new Date(0), none: undefined, list: [undefined, NaN], map: new Map([[1, 2n]]) })
            await annotate('note', { body: new Uint8Array([1]), contentType: 'a/b' })
            expect(1).toMatchSnapshot()
          })
          test.skip('skipped')
          test('skips itself', { timeout: Infinity }, ({ skip }) => skip('why'))
          test.fails('fails', () => expect(1).toBe(2))
          test('repeats', { repeats: 1 }, () => {})
        })`,
      'one/__snapshots__/a.test.js.snap': 'exports[`suite > logs hunter2-value 1`] = `1`;\nexports[`gone 1`] = `2`;\n',
    },
    async ({ expect, fs, load, open, path, run }) => {
      const { PassThrough } = await load('node:stream')
      process.env.SECRET = 'hunter2-value'
      const hear = async root => {
        const [heard, stdout, start] = [[], new PassThrough(), Date.now()]
        const told = name => (entity, detail) =>
          void heard.push([name, entity.fullName ?? entity.moduleId ?? entity.content ?? entity.name, detail?.message])
        const hooks =
          'TestModuleQueued TestModuleCollected TestModuleStart TestModuleEnd TestSuiteReady TestSuiteResult TestCaseReady TestCaseResult TestCaseAnnotate HookStart HookEnd UserConsoleLog'
        const reporter = Object.fromEntries(hooks.split(' ').map(name => [`on${name}`, told(name)]))
        process.chdir(root)
        const options = { root: process.cwd(), reporters: [reporter], includeTaskLocation: true }
        const vitest = await open({ ...options, incremental: { enabled: true, dir: '../store' } }, {}, { stdout })
        const { fates, modules, ok } = await run(vitest)
        const module = modules['a.test.js']
        const tests = [...module.children.allTests()]
        expect(tests[0].diagnostic().startTime).toBeGreaterThanOrEqual(start)
        const seen = {
          ok,
          heard,
          raw: String(stdout.read()),
          snapshots: vitest.snapshot.summary,
          imports: Object.keys(module.diagnostic().importDurations),
          tests: tests.map(one => [
            one.id,
            one.location,
            one.options,
            one.result().state,
            one.result().note,
            one.meta(),
            one.annotations(),
          ]),
        }
        await vitest.close()
        process.chdir('..')
        return { fate: fates['a.test.js'], seen }
      }
      const [first, second] = [await hear('one'), await hear('one')]
      expect([first.fate, second.fate]).toEqual(['it has no record', 'replayed'])
      expect(first.seen).toMatchObject({ ok: true, raw: 'raw\n', snapshots: { matched: 1, unchecked: 1 } })
      expect(second.seen).toEqual(first.seen)
      expect(second.seen.tests[0][5]).toStrictEqual(first.seen.tests[0][5])

      const [stored] = fs.readdirSync('store/v1').map(name => fs.readFileSync(`store/v1/${name}`, 'utf8'))
      expect(stored).toContain('loading')
      for (const hidden of ['hunter2', path.resolve('one')]) expect(stored).not.toContain(hidden)

      fs.renameSync('one', 'another')
      const moved = await hear('another')
      fs.rmSync('store', { recursive: true })
      const ran = await hear('another')
      expect([moved.fate, ran.fate]).toEqual(['replayed', 'it has no record'])
      expect(moved.seen).toEqual(ran.seen)
    },
  ))

test.for(['v8', 'istanbul'])(
  'replayed coverage of %s equals that of a full run, also after lines have moved',
  provider =>
    inProject(
      SHOP,
      async ({ data, expect, open, run, write }) => {
        let covered
        const reporters = [{ onCoverage: map => void (covered = JSON.stringify(map)) }]
        const vitest = await open({ reporters, coverage: { enabled: true, provider: data.provider, reporter: [] } })
        await run(vitest)
        write({ 'shop.js': data.edited })
        const taxFate = data.provider === 'v8' ? 'replayed' : 'shop.js changed'
        expect((await run(vitest)).fates).toEqual({ 'price.test.js': 'shop.js changed', 'tax.test.js': taxFate })
        const afterEdit = covered
        expect(Object.values((await run(vitest)).fates)).toEqual(['replayed', 'replayed'])
        const replayed = covered
        expect(Object.values((await run(vitest, { incremental: false })).fates)).toEqual([undefined, undefined])
        expect(covered).toContain('"s":{')
        expect([afterEdit, replayed]).toEqual([covered, covered])
      },
      { provider, edited: shop('[2].map(one => {\n  return one\n})[0]') },
    ),
)

test('a comment or an option names further inputs, and shuffled tests depend on their seed', () =>
  inProject(
    {
      'db/1.sql': '',
      'tests/commented.test.js': `/* @incremental-input ../db/*.sql */\ntest('a', () => {})`,
      'shuffled.test.js': `describe.shuffle('s', () => test('a', () => {}))`,
    },
    async ({ expect, open, run, write }) => {
      const vitest = await open({ incremental: { enabled: true, inputs: ['schema'] } })
      const named = 'a file that is named as its input changed'
      const fates = async () => Object.values((await run(vitest)).fates)
      await fates()
      write({ 'db/2.sql': '' })
      expect(await fates()).toEqual(['replayed', named])
      write({ 'schema/a/b.json': '' })
      expect(await fates()).toEqual([named, named])
      vitest.config.sequence.seed++
      expect(await fates()).toEqual(['the seed of its shuffled tests changed', 'replayed'])
    },
  ))

test('verify runs a share of the replayable files, and one that differs fails and loses its record', () =>
  inProject(
    {
      ...SHOP,
      // The id of a worker is no input.
      'unsteady.test.js': `test.skipIf(process.env.VITEST_WORKER_ID > 5)('early', () => {})\ntest('always', () => {})`,
    },
    async ({ expect, open, run }) => {
      const chosen = 'it was chosen to verify its record'
      const vitest = await open()
      await run(vitest)
      vitest.config.incremental.verify = 0.5
      const some = await run(vitest)
      expect([some.ok, ...Object.values(some.fates).sort()]).toEqual([true, chosen, chosen, 'replayed'])
      await run(vitest, { incremental: false })
      vitest.config.incremental.verify = 1
      const { ok, failed, errors } = await run(vitest)
      expect([ok, failed]).toEqual([false, ['unsteady.test.js']])
      expect(errors[0]).toContain('"early" had the state "pass", and now has "skip"')
      vitest.config.incremental.verify = 0
      expect(Object.values((await run(vitest)).fates)).toEqual(['replayed', 'replayed', 'it failed in its last run'])
    },
  ))

test('watch mode reruns a file after a change of what it read, and replays those that did not call an edited function', () =>
  inProject(
    { ...SHOP, 'v.txt': '1', 'read.test.js': testFile(`expect(fs.readFileSync('v.txt', 'utf8')).toBe('1')`) },
    async ({ data, expect, open, runOnce, until, write }) => {
      await runOnce()
      const runs = []
      const describe = module =>
        `${module.relativeModuleId} ${module.diagnostic().incremental.reason} ${module.state()}`
      const reporters = [{ onTestRunEnd: modules => void runs.push(modules.map(describe).sort()) }]
      await (await open({ watch: true, reporters })).start()
      write({ 'shop.js': data })
      await until(() => runs.length === 2)
      write({ 'v.txt': '2' })
      await until(() => runs.length === 3)
      expect(runs).toEqual([
        ['price.test.js undefined passed', 'read.test.js undefined passed', 'tax.test.js undefined passed'],
        ['price.test.js shop.js changed passed', 'tax.test.js undefined passed'],
        ['read.test.js v.txt changed failed'],
      ])
    },
    shop('3'),
  ))

test('the summary counts the replayed files, and list tells what would run and why', async () => {
  const project = createProject({ ...SHOP, 'vitest.config.js': 'export default { test: { globals: true } }' })
  const cli = async (...args) => (await project.cli(args, WITHOUT_PRELOAD)).output
  expect(await cli('run', '--incremental')).toMatch(/Test Files +2 passed \(2\)\n/)
  project.write('shop.js', shop('3'))
  expect(await cli('list', '--incremental')).toBe('price.test.js runs: shop.js changed\ntax.test.js is replayed\n')
  expect(await cli('run', '--incremental')).toMatch(/Test Files +2 passed \(2\), 1 replayed\n/)
  expect(await cli('run', '--incremental.verify=2')).toContain('"incremental.verify" must be a number from 0 to 1')
})

test('records are kept without the cache of modules, but not without any cache', async () => {
  await inProject({ 'a.test.js': testFile('') }, async ({ expect, runOnce }) => {
    await runOnce({ fsModuleCache: false })
    expect((await runOnce({ fsModuleCache: false })).fates).toEqual({ 'a.test.js': 'replayed' })
    expect((await runOnce({ cache: false })).fates).toEqual({ 'a.test.js': 'the cache is off' })
  })
})
