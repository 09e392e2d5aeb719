import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

// The tag changes with any flag of V8.
const reportsTag = `import { cachedDataVersionTag } from 'node:v8'; log(cachedDataVersionTag())`

const isTunable = /^1[1-4]\./.test(process.versions.v8)

async function usualTag(project) {
  return (await project.node(['-p', 'v8.cachedDataVersionTag()']).ended).output.trim()
}

test('only a worker that is reused changes flags, and V8 knows them', async () => {
  const project = createProject({ 'a.test.js': `${reportsTag}; test('a', () => {})` })
  const [usual, warm, fresh] = [await usualTag(project), await project.run(), await project.run(['--isolate=fresh'])]
  expect([warm.log[0] === usual, fresh.log[0] === usual]).toEqual([!isTunable, true])
  expect(warm.output).not.toMatch(/unrecognized flag|illegal value/)
})

test.runIf(isTunable)('a reused worker lets its heap double, unless the user says otherwise', async () => {
  const project = createProject({ 'a.test.js': `${reportsTag}; test('a', () => {})` })
  const tagWith = async (...args) => (await project.run(args)).log[0]
  const [unsaid, same, other] = [
    await tagWith(),
    await tagWith('--execArgv=--heap-growing-percent=100'),
    await tagWith('--execArgv=--heap_growing_percent=50'),
  ]
  expect([same === unsaid, other === unsaid]).toEqual([true, false])
})

test.for(['forks', 'threads'])('a benchmark in %s finds V8 as it comes', async pool => {
  const project = createProject({
    'a.bench.js': `import { bench } from 'vitest'; ${reportsTag}; bench('a', () => {}, { time: 1, warmupTime: 1 })`,
  })
  await project.cli(['bench', '--run', `--pool=${pool}`])
  expect(project.takeLog()).toEqual([await usualTag(project)])
})

test.for(['forks', 'threads'])('a program that runs tests in %s keeps its flags', async pool => {
  const project = createProject({
    'a.test.js': `test('a', () => {})`,
    'vitest.config.js': `export default { test: { globals: true, pool: '${pool}' } }`,
  })
  const { value } = await project.script(async load => {
    const vitest = await (await load('tutti/node')).startVitest('test', [], { watch: false })
    return [vitest.state.getTestModules()[0].state(), String((await load('node:v8')).cachedDataVersionTag())]
  })
  expect(value).toEqual(['passed', await usualTag(project)])
})
