import { expect, test, vi } from 'vitest'
import { embed } from '../support/embed.js'
import { WITHOUT_PRELOAD } from '../support/incremental.js'
import { createProject } from '../support/project.js'

// Each runs its suite many times.
vi.setConfig({ testTimeout: 180_000 })

/** Holds the thread up without using the processor. */
const pause = ms => `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms});`

const PARTS = ['a', 'b', 'c', 'd', 'e']

test('one run tells of barrels, packages, hooks, retirements and plugins, and what a barrel costs beyond what is used', async () => {
  const files = {
    ...Object.fromEntries(PARTS.map(name => [`src/${name}.js`, `export const ${name} = 1`])),
    'src/a.js': `import './shared.js'; export const a = 1`,
    'src/shared.js': pause(300),
    'src/e.js': `${pause(300)} export const e = 1`,
    'src/index.js': PARTS.map(name => `export * from './${name}.js'`).join('\n'),
    'vitest.config.js': `export default { test: { environment: './slow.js' }, plugins: [{ name: 'slow', transform(_, id) { if (id.endsWith('report.js')) ${pause(300)} } }] }`,
    // What a new worker costs must stand out, also where a spare one is ready.
    'slow.js': `export default { name: 'slow', viteEnvironment: 'ssr', setup() { ${pause(300)} return { teardown() {} } } }`,
    'src/report.js': `import 'charts'`,
    'node_modules/charts/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/charts/index.js': pause(300),
    'one.test.js': `import { a } from './src/index.js'
      test('freezes', () => { Object.preventExtensions(Math) })`,
    'two.test.js': `import './src/report.js'
      describe('db', () => { beforeAll(() => { ${pause(300)} }); beforeEach(() => { ${pause(300)} }); test('reads', () => {}) })`,
  }
  await embed(files, async ({ expect, open }) => {
    const vitest = await open({ embedded: true, maxWorkers: 1, sequence: { asGiven: true } })
    const { testModules } = await vitest.start(['one', 'two'])
    const { advice, reason } = await vitest.estimateSavings()
    const about = subject => advice.find(row => row.subject === subject)
    expect([reason, about('src/index.js'), about('charts'), about('it froze or sealed Math')]).toMatchObject([
      'estimate',
      { kind: 'barrel', basis: 'estimated', files: ['one.test.js'], finding: expect.stringContaining('5 modules') },
      { kind: 'import', basis: 'at-most', files: ['src/report.js'] },
      { kind: 'retirement', files: ['one.test.js'] },
    ])
    expect(
      advice
        .filter(({ kind }) => kind === 'hook')
        .map(({ subject }) => subject)
        .sort(),
    ).toEqual([
      'The beforeAll and afterAll hooks of two.test.js > db',
      'The beforeEach and afterEach hooks of two.test.js',
    ])
    expect(about('slow')).toMatchObject({ kind: 'plugin', basis: 'at-most' })
    const unused = Object.entries(testModules[0].diagnostic().importDurations).filter(([path]) =>
      /\/(?:[b-e]|index)\.js$/.test(path),
    )
    expect(
      Math.abs(about('src/index.js').saving - unused.reduce((sum, [, { selfTime }]) => sum + selfTime, 0)),
    ).toBeLessThanOrEqual(1)
  })
})

test('it finds the files that need no window and those that cannot be replayed, and advises no change that breaks a test', async () => {
  const project = createProject({
    'vitest.config.js': `export default { test: { globals: true, fileParallelism: false, environment: './window.js' } }`,
    'window.js': `export default { name: 'window', viteEnvironment: 'ssr', setup(global) {
      ${pause(600)}
      global.document = { title: 'shop' }
      return { teardown() { delete global.document } }
    } }`,
    'sums.test.js': `import { execFileSync } from 'node:child_process'
      test('starts', () => { execFileSync(process.execPath, ['-v']); process.chdir('.'); expect(1).toMatchSnapshot() })`,
    'asks.test.js': `const inBrowser = typeof document !== 'undefined'
      test('either way', () => { expect(globalThis.seen).toBe(undefined); globalThis.seen = true })`,
    'title.test.js': `test('title', () => { expect([document.title, globalThis.seen]).toEqual(['shop', undefined]); globalThis.seen = true })`,
  })
  const { code, output } = await project.cli(['doctor', '--json=report.json'], WITHOUT_PRELOAD)
  const { advice, changes } = JSON.parse(project.read('report.json'))
  expect([code, project.exists('__snapshots__')], output).toEqual([0, false])
  expect(advice.filter(({ kind }) => kind === 'window')).toMatchObject([{ files: ['sums.test.js'] }])
  expect(advice.filter(({ kind }) => kind === 'incremental').flatMap(({ files }) => files)).toEqual(['sums.test.js'])
  expect(changes.filter(({ passes }) => !passes).map(({ change }) => change)).toEqual([
    'isolate: false',
    "pool: 'threads'",
  ])
  expect(advice.filter(({ kind }) => kind === 'config')).toEqual([])
  expect(output).toMatch(/\d\.\d\ds {2}1 file gets a window and never touches the DOM[^]*tests fail {2}isolate: false/)
})

test('a failing suite gets no change tried, and the exit code 1', async () => {
  const { code, output } = await createProject({ 'a.test.js': `test('a', () => expect(1).toBe(2))` }).cli([
    'doctor',
    '--globals',
    '--json',
  ])
  expect([code, JSON.parse(output)]).toMatchObject([1, { failedFiles: ['a.test.js'], changes: [], reason: 'finished' }])
})
