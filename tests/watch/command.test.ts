import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { importGraph } from '../support/import-graph.js'
import { bin, configFile, createProject } from '../support/project.js'

const REPORTER = `export default class {
  onTestRunEnd(modules) { this.states = Object.fromEntries(modules.map(one => [one.relativeModuleId.split('.')[0], one.state()])) }
  onWatcherStart() { if (this.states) console.log('ran ' + JSON.stringify(this.states)); this.states = undefined }
}`

/** Starts `tutti --watch`. `after(changes)` writes files, and gives the states of the files of the next run. */
function watch(files) {
  const project = createProject({ ...files, 'runs.js': REPORTER })
  const { output } = project.node([bin, '--watch', '--globals', '--reporter=./runs.js'])
  const runs = () => [...output().matchAll(/^ran (.*)\n/gm)]
  let taken = 0
  async function after(changes) {
    for (const [path, content] of Object.entries(changes)) project.write(path, content)
    await expect.poll(() => runs().length, { timeout: 40_000, interval: 10 }).toBeGreaterThan(taken)
    return JSON.parse(runs()[taken++][1])
  }
  return { project, after }
}

test('an edit reruns what imports it now, and test files may come and go', async () => {
  const { project, after } = watch(importGraph)
  expect(await after({})).toEqual({ direct: 'passed', aliased: 'passed', lazy: 'passed', name: 'passed' })
  expect(await after({ 'src/rate.ts': 'export const rate = 3' })).toEqual({
    direct: 'passed',
    aliased: 'failed',
    lazy: 'passed',
  })
  expect(
    await after({ 'src/price.ts': `import { name } from './name'; export const price = name.length / 2` }),
  ).toEqual({
    aliased: 'passed',
    lazy: 'passed',
  })
  expect(await after({ 'src/name.ts': `export const name = 'market'` })).toEqual({
    aliased: 'failed',
    lazy: 'passed',
    name: 'passed',
  })

  rmSync(project.path('direct.test.ts'))
  expect(await after({ 'more/added.test.js': `import '../src/rate'; test('t', () => {})` })).toEqual({
    'more/added': 'passed',
  })
  expect(await after({ 'src/rate.ts': 'export const rate = 4' })).toEqual({ 'more/added': 'passed' })
})

test('it recovers from a syntax error in a source or a test, also one that was there from the start', async () => {
  const source = `import { rate } from './rate'; test('t', () => expect(rate).toBe(2))`
  const { after } = watch({ ...passingFiles('b'), 'rate.ts': 'export const rate = ;', 'a.test.ts': source })
  expect(await after({})).toEqual({ a: 'failed', b: 'passed' })
  expect(await after({ 'rate.ts': 'export const rate = 2' })).toEqual({ a: 'passed' })
  expect(await after({ 'a.test.ts': `${source})` })).toEqual({ a: 'failed' })
  expect(await after({ 'a.test.ts': source })).toEqual({ a: 'passed' })
})

test('an edit of the config starts over with the new settings, and watching goes on', async () => {
  const { after } = watch({
    ...passingFiles('b'),
    'vitest.config.js': configFile({ include: ['a.test.js'], env: { LEVEL: 'old' } }),
    'a.test.js': `test('t', () => expect(process.env.LEVEL).toBe('new'))`,
  })
  expect(await after({})).toEqual({ a: 'failed' })
  expect(await after({ 'vitest.config.js': configFile({ env: { LEVEL: 'new' } }) })).toEqual({
    a: 'passed',
    b: 'passed',
  })
  expect(await after({ 'b.test.js': `throw new Error('no')` })).toEqual({ b: 'failed' })
})

test('an embedder can drop files from a rerun, and hears of a restart of the same instance', () =>
  embed(
    {
      ...passingFiles('apart'),
      'vitest.config.js': configFile({ testTimeout: 11111 }),
      'shared.js': 'export default 1',
      'kept.test.js': `import value from './shared.js'; test('kept ' + value, () => {})`,
      'muted.test.js': `import value from './shared.js'; test('muted ' + value, () => {})`,
    },
    async ({ expect, fs, open, paths, states, until }) => {
      const [runs, asked, restarts] = [[], [], []]
      const vitest = await open({ watch: true, reporters: [{ onTestRunEnd: modules => runs.push(states(modules)) }] })
      vitest.onFilterWatchedSpecification(one => asked.push(one) && one.moduleId.endsWith('kept.test.js'))
      vitest.onServerRestart(reason => restarts.push(reason))
      await vitest.start()
      fs.writeFileSync('shared.js', 'export default 2')
      await until(() => runs.length === 2)
      expect([paths(asked), runs[1]]).toEqual([['kept.test.js', 'muted.test.js'], { 'kept 2': 'passed' }])

      fs.writeFileSync('vitest.config.js', 'export default { test: { testTimeout: 22222 } }')
      await until(() => runs.length === 3)
      expect([restarts, vitest.config.testTimeout, vitest.shouldKeepServer()]).toEqual([['config'], 22222, true])
    },
  ))
