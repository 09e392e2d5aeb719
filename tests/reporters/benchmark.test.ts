import { expect, test } from 'vitest'
import { readResults } from '../../src/reporters/benchmark/results-file.js'
import { configFile, createProject } from '../support/project.js'

const head = `import { bench, describe } from 'vitest'\nconst once = { time: 0, iterations: 2, warmupTime: 0, warmupIterations: 0 }\n`
const stored = {
  id: 'moved',
  name: 'sort',
  hz: 12.5,
  min: 1,
  max: 2,
  mean: 80,
  p75: 1,
  p99: 1,
  p995: 1,
  p999: 1,
  rme: 3,
  sampleCount: 7,
}

test('each file gets a process of its own, even without isolation', async () => {
  const file = `${head}log(process.pid)\nbench('a', () => {}, once)`
  const project = createProject({
    'vitest.config.js': configFile({ isolate: false, maxWorkers: 1 }),
    'a.bench.js': file,
    'b.bench.js': file,
    'c.bench.js': file,
  })
  expect((await project.cli(['bench', '--run'])).code).toBe(0)
  expect(new Set(project.takeLog()).size).toBe(3)
})

test('a file without a version is compared by name, and then replaced with one that has it', async () => {
  const project = createProject({
    'a.bench.js': `${head}describe('list', () => { bench('new', () => {}, once); bench('sort', () => {}, once); bench.todo('later') })
      describe.skip('idle', () => { bench('never', () => {}) })`,
    'base.json': JSON.stringify({
      files: [{ filepath: '/elsewhere/a.bench.js', groups: [{ fullName: 'a.bench.js > list', benchmarks: [stored] }] }],
    }),
  })
  const { output } = await project.cli([
    'bench',
    '--run',
    '--reporter=verbose',
    '--compare=base.json',
    '--outputJson=base.json',
  ])
  const rows = output
    .split('\n')
    .filter(line => /^ {3}[ ·↓] \S/.test(line) && !line.includes('faster'))
    .map(line => line.trim().split(/ +/))
  expect(rows.map(row => [row[0], row[1], row.at(-1)])).toEqual([
    ['name', 'hz', 'samples'],
    ['·', 'new', '2'],
    ['·', 'sort', '⇑'],
    ['sort', '12.5000', '(baseline)'],
    ['↓', 'later', '[todo]'],
    ['↓', 'never', '[skipped]'],
  ])
  expect(output).toMatch(/BENCH {2}Summary\n\n {2}\w+ - a\.bench\.js > list\n {4}[\d.]+x faster than \w+/)
  expect(readResults(project.path('base.json'))).toMatchObject({
    version: 1,
    files: [{ groups: [{ benchmarks: [{ name: 'new' }, { name: 'sort' }] }] }],
  })
})

test('a damaged file is refused by name before anything runs or is overwritten', async () => {
  const project = createProject({ 'a.bench.js': `log('ran')`, 'base.json': '{ "files": [' })
  const { code, output } = await project.cli(['bench', '--run', '--compare=base.json', '--outputJson=base.json'])
  expect([code, project.takeLog(), project.read('base.json')]).toEqual([1, [], '{ "files": ['])
  expect(output).toContain(`Cannot compare with ${project.path('base.json')}: it cannot be read as JSON`)
})

test.for([
  [null, 'does not hold'],
  [{ files: [{ groups: [null] }] }, 'does not hold'],
  [{ files: [{ groups: [{ benchmarks: [{ ...stored, hz: 'fast' }] }] }] }, 'does not hold'],
  [{ version: 2, files: [] }, 'version 2'],
])('%j is no results file', ([content, reason]) => {
  expect(() => readResults(createProject({ 'base.json': JSON.stringify(content) }).path('base.json'))).toThrow(reason)
})
