import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Alignment } from '../../src/coverage/alignment.js'
import { embed } from '../support/embed.js'
import { configFile, runProject } from '../support/project.js'

test.for(['v8', 'istanbul'])("%s leaves out a bundler's chunk whose map leads to no source", async provider => {
  const run = await runProject({
    'vitest.config.js': `import { normalize } from 'pathe'
      const [chunk, lib] = ['/chunk.js', '/lib.js'].map(name => normalize(import.meta.dirname + name))
      const maps = { [chunk]: { version: 3, sources: ['virtual:builder'], names: [], mappings: '' }, [lib]: { mappings: '' } }
      export default {
        plugins: [
          { name: 'bundler', resolveId: id => id.endsWith('chunk.js') ? chunk : undefined, load: id => maps[id] && { code: 'export const pick = a => a ? 1 : 2', map: maps[id] } },
          { name: 'later', transform: (code, id) => id === chunk ? { code: code + ';', map: null } : undefined },
        ],
        test: { coverage: { enabled: true, provider: '${provider}', reporter: 'json' } },
      }`,
    'lib.js': '',
    'a.test.js': `import './chunk.js'\nimport './lib.js'\ntest('works', () => {})`,
  })
  expect(Object.keys(JSON.parse(run.project.read('coverage/coverage-final.json')))).toEqual([
    run.project.path('lib.js'),
  ])
})

/** A provider that renames itself, so that workers use a built-in collector. */
const borrowing = (collector, members = '') => ({
  'vitest.config.js': configFile({
    maxWorkers: 1,
    coverage: { enabled: true, provider: 'custom', customProviderModule: './provider.js' },
  }),
  'provider.js': `import { BaseCoverageProvider } from 'vitest/node'
    import { createInstrumenter } from 'istanbul-lib-instrument'
    class Provider extends BaseCoverageProvider {
      initialize(vitest) {
        this._initialize(vitest)
        vitest.config.coverage.provider = '${collector}'
      }
      onAfterSuiteRun(meta) { (globalThis.received ??= []).push(meta) }
      generateCoverage() { return {} }
      reportCoverage() {}
      ${members}
    }
    export default { getProvider: () => new Provider() }`,
  'one.js': 'export const one = () => 1',
  'lib.js': `import { one } from './one.js'
export function used(flag) { return flag ? one() : one() + 2 }
export const unused = () => one()`,
  'a.test.js': `import { used } from './lib.js'\ntest('a', () => void used(true))`,
  'b.test.js': `import { used } from './lib.js'\ntest('b', () => void used(true))`,
})

test("a provider that borrows V8's collector gets offsets in Vite's code, also from a warm worker", () =>
  embed(borrowing('v8'), async ({ expect, open, resolve }) => {
    const vitest = await open()
    await vitest.start()
    const { code } = await vitest.vite.environments.ssr.transformRequest(resolve('lib.js'))
    const seen = globalThis.received.map(({ coverage }) => {
      const { functions, startOffset } = coverage.result.find(({ url }) => url.endsWith('/lib.js'))
      const textOf = range => code.slice(range.startOffset - startOffset, range.endOffset - startOffset).trim()
      return functions.flatMap(({ ranges }) => ranges.map(range => [textOf(range), range.count]))
    })
    const expected = [
      [code.trim(), 1],
      [/function used.*\}/.exec(code)[0], 1],
      [/: .* \+ 2/.exec(code)[0], 0],
      [/(?<=unused = ).*\(\)/.exec(code)[0], 0],
    ]
    expect(seen).toEqual([expected, expected])
  }))

const INSTRUMENTS = `onFileTransform(code, id, context) {
  const instrumenter = createInstrumenter({ esModules: true, coverageVariable: '__VITEST_COVERAGE__' })
  return id.endsWith('lib.js') ? instrumenter.instrumentSync(code, id, context.getCombinedSourcemap()) : undefined
}`

test("a provider that borrows Istanbul's collector gets whole records, and a map for code that has none", () =>
  embed(borrowing('istanbul', INSTRUMENTS), async ({ expect, open, resolve }) => {
    await (await open()).start()
    expect(globalThis.received[1].coverage[resolve('lib.js')]).toMatchObject({
      fnMap: { 0: { name: 'used' } },
      f: { 0: 1, 1: 0 },
      inputSourceMap: { sources: [resolve('lib.js')] },
    })
  }))

test('an alignment finds each token again, whatever was put around it', () => {
  const fillers = fc.array(fc.constantFrom(' ', '\n', ' (0, x.y) ', ' /* note */ '), { minLength: 1, maxLength: 20 })
  const property = fc.property(fillers, between => {
    const names = between.map((_, index) => `name${index}_`)
    const [from, to] = [names.join(' '), names.map((name, index) => between[index] + name).join('')]
    const alignment = new Alignment(from, to)
    const find = name =>
      to.slice(alignment.startOf(from.indexOf(name)), alignment.endOf(from.indexOf(name) + name.length))
    expect(names.map(find)).toEqual(names)
  })
  fc.assert(property, { seed: 20 })
})
