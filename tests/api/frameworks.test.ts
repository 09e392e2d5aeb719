import { expect, test } from 'vitest'
import { browserConfig, browserTest } from '../support/browser.js'
import { embed, passingFiles } from '../support/embed.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

test("a plugin can tell the user's plugins from the runner's, and the state can be emptied between runs", () =>
  embed(passingFiles('works'), async ({ expect, open, resolve, states }) => {
    let names
    const host = { name: 'host', config: ({ plugins }) => void (names = plugins.map(({ name }) => name)) }
    const vitest = await open({ config: false }, { plugins: [host] })
    expect(names.filter(name => !name?.startsWith('vitest'))).toEqual(['host'])

    await vitest.start()
    expect([...vitest.state.pathsSet]).toEqual([resolve('works.test.js')])
    for (const member of ['filesMap', 'pathsSet', 'idMap', 'errorsSet']) vitest.state[member].clear()
    vitest.logger.clearHighlightCache(resolve('works.test.js'))
    expect(vitest.state.pathsSet.size).toBe(0)
    expect(states((await vitest.run()).testModules)).toEqual({ works: 'passed' })
  }))

test("a benchmark runner's runSuite gets only the file, and hears of each suite in it", async () => {
  const project = createProject({
    'vitest.config.js': configFile({ runner: './runner.js', globals: true }),
    'runner.js': `import { BenchmarkRunner } from 'vitest'
      export default class extends BenchmarkRunner {
        async runSuite(suite) { log('runs ' + suite.name); await super.runSuite(suite); log('done') }
        onTaskUpdate(_, [[, step]]) { if (step === 'suite-prepare') log(step) }
      }`,
    'a.bench.js': `import { bench } from 'vitest'
      const once = { time: 0, iterations: 1, warmupTime: 0, warmupIterations: 0, setup: (_, mode) => mode === 'run' && log('measures') }
      describe('outer', () => describe('inner', () => bench('deep', () => {}, once)))`,
  })
  const { code, output } = await project.cli(['bench', '--run'])
  expect([code, project.takeLog()], output).toEqual([
    0,
    ['suite-prepare', 'runs a.bench.js', 'suite-prepare', 'suite-prepare', 'measures', 'done'],
  ])
})

browserTest("a provider from Vitest's own package lends its name and options to Tutti's", () =>
  expectPasses(1, {
    'vitest.config.js': browserConfig({
      top: `const refuse = () => { throw new Error("it needs Vitest's server") }
        const options = { contextOptions: { locale: 'fr-CH' } }`,
      browser: `provider: { name: 'playwright', options, providerFactory: refuse, serverFactory: refuse, prewarm: refuse }`,
    }),
    'a.test.js': `test('has the options', () => expect(navigator.language).toBe('fr-CH'))`,
  }),
)
