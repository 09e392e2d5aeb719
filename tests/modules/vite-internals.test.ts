import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

// A plugin takes away what a later Vite might.
const WITHOUT_INTERNALS = `{
  name: 'later-vite',
  configResolved(config) {
    delete config.plugins.find(({ name }) => name === 'vite:import-glob').hotUpdate
  },
  configureServer({ environments: { ssr }, watcher }) {
    const { pluginContainer, moduleGraph } = ssr
    pluginContainer.minimalContext.meta = {}
    const ensure = moduleGraph._ensureEntryFromUrl.bind(moduleGraph)
    moduleGraph._ensureEntryFromUrl = undefined
    moduleGraph.ensureEntryFromUrl = (url, accepts) => ensure(url, accepts)
    moduleGraph.invalidateAll = () => {}
    Object.defineProperty(watcher, '_readyEmitted', { get() {}, set() {} })
    delete ssr.plugins.find(({ name }) => name === 'builtin:vite-resolve').watchChange
  },
  transform: { filter: { id: /filled/ }, handler() { this.addWatchFile = () => {} } },
}`

async function relateAndRun(plugins) {
  const project = createProject({
    'vitest.config.js': `export default { plugins: [${plugins}] }`,
    'tsconfig.json': '{}',
    'filled.test.js': `test('t', () => {})`,
    'glob.test.js': `import.meta.glob('./routes/*.js'); test('t', () => {})`,
    'plain.test.ts': `test('t', () => {})`,
  })
  const body = async load => {
    const [{ createVitest }, fs] = await Promise.all(['vitest/node', 'node:fs'].map(load))
    const vitest = await createVitest('test', { watch: true, globals: true, reporters: [{}] })
    vitest.watcher.close()
    await vitest.run({ filters: ['filled'] })
    fs.writeFileSync('tsconfig.json', '{ }')
    const { testModules, ok } = await vitest.run({ related: ['notes.md'] })
    await vitest.close()
    const stored = fs.readdirSync('.', { recursive: true }).some(path => /tutti.sources$/.test(path))
    return {
      related: testModules.map(module => module.relativeModuleId).sort(),
      passed: ok && testModules.length,
      stored,
    }
  }
  const { value, output } = await project.script(body)
  return { ...value, warnings: [...output.matchAll(/Tutti cannot use (.*?) of this version/g)].map(([, what]) => what) }
}

test('every probe of Vite succeeds', async () => {
  expect(await relateAndRun('')).toMatchObject({ related: [], stored: true, warnings: [] })
})

test('a failed probe gives one warning, and leads to the slow, safe way', async () => {
  const { warnings, ...rest } = await relateAndRun(WITHOUT_INTERNALS)
  expect(rest).toEqual({ related: ['filled.test.js', 'glob.test.js'], passed: 2, stored: false })
  expect(warnings.sort()).toEqual([
    'the cache of tsconfigs',
    'the list of globs',
    'the list of watched files',
    'the module graph',
    'the plugin context',
    "the resolver's cache",
    "the watcher's state",
  ])
})
