import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { browserConfig, browserTest } from '../support/browser'
import { configFile, createProject } from '../support/project'
import { redisTest } from '../support/redis'

const PRELUDE = `const quick = { time: 0, iterations: 3, warmup: false }
  const busy = ms => () => { for (const end = performance.now() + ms; performance.now() < end; ); }\n`

const OBSERVER = `export default class {
  onTestCaseBenchmark(test, { name, tasks }) {
    const rows = tasks.map(task => task.rank + ' ' + task.name + (task.fromStore ? ' (stored)' : ''))
    log([test.project.name, name, ...rows, test.benchmarks().length].join(' | '))
  }
}`

test('benchmark.enabled measures, compares and stores in a last project, and a blob keeps the results', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ name: 'core', globals: true, benchmark: { enabled: true } }),
    'observer.js': OBSERVER,
    'old.json': readFileSync(new URL('../fixtures/stored/benchmark-result.json', import.meta.url), 'utf8'),
    'damaged.json': '{}',
    'z.test.js': `test('misplaced', ({ bench }) => { log('test'); expect(() => bench('a', () => {})).toThrow('regular test run') })`,
    'a.bench.js': `${PRELUDE}test('speeds', async ({ bench, task }) => {
        expect(task.timeout).toBe(60_000)
        const fast = bench('fast', { writeResult: 'out/\${projectName}.json', perProject: true }, busy(1))
        const results = await bench.compare(bench('slow', busy(60)), fast, bench.from('old', 'old.json'), quick)
        expect(results.get('fast')).toBeFasterThan(results.get('slow'))
        expect(results.get('old')).toBeSlowerThan(results.get('fast'), { delta: 0.5 })
        expect(results.get('slow')).not.toBeFasterThan(results.get('fast'))
        bench('idle', busy(1))
      })
      test('mistakes', async ({ bench }) => {
        await expect(bench('a', () => { throw new Error('boom') }).run(quick)).rejects.toThrow('boom')
        await expect(bench.compare(bench('a', busy(0)))).rejects.toThrow('at least 2')
        await expect(bench.from('a', 'none.json').run()).rejects.toThrow('could not find')
        await expect(bench.from('a', 'damaged.json').run()).rejects.toThrow('lacks the')
        await expect(bench.from('a', '../a.json').run()).rejects.toThrow('outside the project root')
      })`,
  })
  const heard = 'core (bench) | speeds | 1 fast | 2 slow | 3 old (stored) | 1'
  const run = await project.run(['--reporter=./observer.js', '--reporter=blob'])
  expect([run.code, run.log], run.output).toEqual([0, ['test', heard]])
  expect(run.output).toContain('never ran: "idle"')
  expect(Object.keys(JSON.parse(project.read('out/core.json')))).toEqual([
    'latency',
    'throughput',
    'period',
    'totalTime',
  ])
  expect(run.output).toMatch(/name +hz .* samples\n +fast .* 3 +fastest\n +slow .*\n +old .* slowest\n/)
  expect(run.output).toMatch(/Cross-Project.*\n\n +a\.bench\.js > speeds > fast\n +project +hz .*\n +core \(bench\) /)
  const reported = run.report.testResults.flatMap(file => file.assertionResults).find(({ title }) => title === 'speeds')
  expect(reported.benchmarks[0].tasks.map(({ name }) => name)).toEqual(['fast', 'slow', 'old'])
  const merged = await project.run(['--merge-reports', '--reporter=./observer.js'])
  expect([merged.code, merged.log], merged.output).toEqual([0, [heard]])
})

test.for([
  ['4', 'benchmark', ['', 'measured | 1 work']],
  ['5', 'test', ['plain test', 'bench', 'measured | 1 work']],
])('in dialect %s, tutti bench has the mode %s and asks the provider', async ([compat, mode, expected]) => {
  const project = createProject({
    'vitest.config.js': configFile({ compat, globals: true, benchmark: { provider: './provider.js' } }),
    'provider.js': `export default {
      run: async ({ registrations, options }) =>
        registrations.map(({ name }) => ({ name, latency: { mean: options.time }, throughput: { mean: 1 } })),
    }`,
    'a.test.js': `throw new Error('must not load')`,
    'a.bench.js': `test('plain', () => log('plain test'))
      test('measured', async ({ bench, task }) => {
        expect([import.meta.env.MODE, (await bench('work', () => {}).run({ time: 7 })).latency.mean]).toEqual(['${mode}', 7])
        log(task.file.projectName ?? '')
        log(task.benchmarks.map(({ name, tasks: [row] }) => name + ' | ' + row.rank + ' ' + row.name))
      })`,
  })
  const { code, output } = await project.cli(['bench', '--run'])
  expect([code, project.takeLog()], output).toEqual([0, expected])
  expect(output).toMatch(/name +hz .*\n +work +1\.0000 /)
})

test('in dialect 5, createVitest ignores the mode, and the flags of the top-level bench are refused', async () => {
  const project = createProject({ 'vitest.config.js': configFile({ compat: '5', name: 'core' }) })
  const { value } = await project.script(async load => {
    const vitest = await (await load('vitest/node')).createVitest('benchmark', { watch: false })
    const [{ name, benchmark }] = vitest.projects
    await benchmark.writeResult('a.json', { latency: { mean: 2 }, throughput: { mean: 500 } })
    const seen = [name, vitest.mode, vitest.vite.config.mode, (await benchmark.readResult('a.json')).latency.mean]
    await vitest.close()
    return seen
  })
  expect(value).toEqual(['core', 'test', 'test', 2])
  const { code, output } = await project.cli(['bench', '--run', '--compare=a.json'])
  expect([code, output]).toEqual([1, expect.stringContaining('Use writeResult and bench.from()')])
})

const STORING = `${PRELUDE}test('speeds', async ({ bench }) => {
  expect((await bench('work', { writeResult: 'out.json' }, busy(1)).run(quick)).latency.min).toBeGreaterThan(0.5)
})`

function expectStored(project, run, name) {
  expect([run.code, run.log], run.output).toEqual([0, [`${name} | speeds | 1 work | 1`]])
  expect(JSON.parse(project.read('out.json')).latency.samplesCount).toBe(3)
}

browserTest('a benchmark runs in a browser', async () => {
  const project = createProject({
    'vitest.config.js': browserConfig({ test: 'benchmark: { only: true },' }),
    'observer.js': OBSERVER,
    'a.bench.js': STORING,
  })
  expectStored(project, await project.run(['--reporter=./observer.js']), 'chromium (bench)')
})

redisTest('the results of a benchmark come back from an agent', async redis => {
  const files = {
    'vitest.config.js': configFile({ benchmark: { enabled: true } }),
    'observer.js': OBSERVER,
    'a.bench.js': STORING,
  }
  const here = createProject(files)
  await redis.agent(createProject(files))
  expectStored(here, await redis.run(here, ['--reporter=./observer.js']), 'bench')
})
