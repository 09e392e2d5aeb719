import { expect, test, vi } from 'vitest'
import { speedHintRows } from '../../src/reporters/terminal/speed-hints.js'
import { configFile, createProject } from '../support/project.js'

vi.mock('std-env', () => ({ isCI: true }))

const file = (index, facts, slot = 1) => ({
  worker: { slot, reused: false, startTime: index * 2000, endTime: (index + 1) * 2000 },
  ...facts,
})

function hints(files, { diagnostics = true, isIsolateGiven = false } = {}) {
  const config = { experimental: { diagnostics }, isIsolateGiven }
  const rows = speedHintRows({ config, state: {}, projects: [{ name: '', config }] }, files)
  return rows.flatMap(
    row => /(?:Isolate|Environment|Import) .*? (\S+) went/.exec(row)?.[0].replace(/\W*\s\W*/g, ' ') ?? [],
  )
}

test('a hint counts only the work that a slot did again', () => {
  const importing = (index, path, slot) => file(index, { importDurations: { [path]: { selfTime: 1500 } } }, slot)
  expect(hints([importing(0, 'a'), importing(1, 'a')])).toEqual([expect.stringMatching(/^Import.*1\.50s/)])
  expect(hints([importing(0, 'a'), importing(1, 'b')])).toEqual([])
  expect(hints([importing(0, 'a'), importing(1, 'a', 2)])).toEqual([])
})

test('a hint can be turned off, and never questions a given isolate', () => {
  const files = [0, 1, 2].map(index => file(index, { environmentLoad: 900, prepareDuration: 1000 }))
  expect(hints(files)).toEqual([
    expect.stringMatching(/^Isolate.*2\.00s/),
    expect.stringMatching(/^Environment.*1\.80s/),
  ])
  expect(hints(files, { diagnostics: { isolate: false } })).toEqual([expect.stringMatching(/^Environment/)])
  expect(hints(files, { diagnostics: false })).toEqual([])
  expect(hints(files, { isIsolateGiven: true })).toEqual([])
})

test('in CI, slow transforms get the folder to keep, unless nothing is stored', () => {
  const rowsWith = fsModuleCache => {
    const config = { root: '/shop', fsModuleCache, experimental: { diagnostics: true } }
    const vite = { config: { cacheDir: '/shop/node_modules/.vite' } }
    return speedHintRows({ config, vite, state: { transformTime: 1500 }, projects: [] }, [file(0)]).join(' ')
  }
  expect(rowsWith(true)).toMatch(/Transform.*1\.50s.* node_modules\/\.vite\./)
  expect(rowsWith(false)).toBe('')
})

test('hints are on by default only in dialect 5', async () => {
  const { value } = await createProject({ 'vitest.config.js': configFile({}) }).script(async load => {
    const { resolveConfig } = await load('vitest/node')
    const of = async options => (await resolveConfig(options)).vitestConfig
    const configs = [await of({ compat: '4' }), await of({ compat: '5', isolate: true })]
    return configs.map(config => [config.experimental.diagnostics, config.isIsolateGiven])
  })
  expect(value).toEqual([
    [false, false],
    [true, true],
  ])
})
