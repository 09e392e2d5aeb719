import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile, createProject } from '../support/project.js'

// The clock of these benchmarks moves only as they say, so that every figure is known.
const PARSE = `import { bench, describe } from 'vitest'
  let clock = 0
  const options = { time: 0, iterations: 12, warmupTime: 0, warmupIterations: 1, now: () => clock }
  describe('parse', () => {
    bench('slow', async () => { await null; clock += 20 }, options)
    bench('fast', () => { clock += 2 }, options)
    bench.skip('skipped', () => { throw new Error('must not run') })
    bench.todo('planned')
  })`

test('bench runs only benchmark files, records ranked figures in milliseconds, and compares with them', async () => {
  const project = createProject({ 'parse.bench.js': PARSE, 'a.test.js': `throw new Error('must not load')` })
  const { code, output } = await project.cli(['bench', '--run', '--outputJson', 'out/bench.json'])
  expect([code, output]).toEqual([0, expect.stringMatching(/fast[^]*10\.00x faster than slow/)])
  const figures = time => ({
    min: time,
    median: time,
    mean: time,
    p99: time,
    max: time,
    hz: 1000 / time,
    totalTime: 12 * time,
  })
  const benchmarks = [
    { name: 'slow', rank: 2, sampleCount: 12, samples: [], ...figures(20) },
    { name: 'fast', rank: 1, sampleCount: 12, samples: [], ...figures(2) },
  ]
  expect(JSON.parse(project.read('out/bench.json')).files).toMatchObject([
    { filepath: project.path('parse.bench.js'), groups: [{ fullName: 'parse.bench.js > parse', benchmarks }] },
  ])

  project.write('parse.bench.js', PARSE.replace('+= 20', '+= 40'))
  const compared = await project.cli(['bench', '--run', '--compare=out/bench.json'])
  expect(compared.output).toMatch(/slow +25\.0+ .*0\.50x.*\n +slow +50\.0+ .*baseline/)
})

test('bench.only narrows a file, hooks wrap the warmup and the run, and an error exits 1', async () => {
  const project = createProject({
    'a.bench.js': `import { bench } from 'vitest'
      bench('other', () => log('other'))
      bench.only('chosen', () => {}, {
        time: 0, iterations: 3, warmupTime: 0, warmupIterations: 2,
        setup: (task, mode) => log(mode), teardown: task => log(task.name),
      })`,
    'b.bench.js': `import { bench } from 'vitest'\nbench('broken', () => { throw new Error('no input') })`,
  })
  expect(await project.cli(['bench', '--run'])).toMatchObject({ code: 1, output: expect.stringContaining('no input') })
  expect(project.takeLog()).toEqual(['warmup', 'chosen', 'run', 'chosen'])
})

test('an instance in benchmark mode runs benchmark.include, and hands back the samples', () =>
  embed(
    {
      'vitest.config.js': configFile({ benchmark: { include: ['perf/*.js'], includeSamples: true } }),
      'perf/parse.js': PARSE,
      'other.bench.js': `throw new Error('must not load')`,
    },
    async ({ api, expect, paths }) => {
      const vitest = await api.createVitest('benchmark', { watch: false })
      const { testModules, unhandledErrors } = await vitest.start()
      expect([paths(testModules), unhandledErrors]).toEqual([['perf/parse.js'], []])
      expect(vitest.state.getFiles()[0].tasks[0].tasks.slice(0, 2)).toMatchObject([
        { name: 'slow', meta: { benchmark: true }, result: { benchmark: { rank: 2, samples: Array(12).fill(20) } } },
        { name: 'fast', meta: { benchmark: true }, result: { benchmark: { rank: 1, samples: Array(12).fill(2) } } },
      ])
      await vitest.close()
    },
  ))
