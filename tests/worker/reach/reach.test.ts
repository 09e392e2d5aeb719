import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { runProject } from '../../support/project'

const read = name => readFileSync(new URL(name, import.meta.url), 'utf8')
const WORKERS = `export default class {
  onTestModuleEnd(module) { log(module.diagnostic().worker.retirement ?? 'kept') }
}`

/** Runs the body of a test in two files of one worker, and gives the `meta` of each. */
async function inTwoFiles(body, args = []) {
  const file = `import * as walk from './walk.js'\ntest('t', ({ task: { meta } }) => { ${body} }, 60_000)`
  const files = { 'walk.js': read('walk.js'), 'workers.js': WORKERS, 'a.test.js': file, 'b.test.js': file }
  const run = await runProject(files, ['--maxWorkers=1', '--reporter=./workers.js', '--silent', ...args])
  expect([run.errors, run.log], run.output).toEqual([{}, ['kept', 'kept']])
  const results = run.report.testResults.toSorted((a, b) => a.startTime - b.startTime)
  return results.map(result => result.assertionResults[0].meta)
}

// Each is among the limits of docs/isolation.md.
const LIMITS = {
  'the working state of the process, a stream or an agent':
    /\.(?:moduleLoadList|readableBuffer|sockets|freeSockets|requests|\w*[sS]tat\w*Values(?:\.buffer)?)$/,
  'the prototype of a generator that is no method': /\.(?:Readable|constructor) iterator$/,
  'proxies of Node and chai': /^node:module\.wrapper$|\.chai\.Assertion\.prototype\.\w+(?:\.|$)/,
}

test.for([
  ['node', 'forks'],
  ['node', 'threads'],
  ['jsdom', 'forks'],
  ['happy-dom', 'forks'],
  ['edge-runtime', 'forks'],
])('in %s and %s, no mark on anything that a file can reach is left for the next', async ([environment, pool]) => {
  const [first, second] = await inTwoFiles(
    `const found = walk.reachable({ modules: ${environment === 'node'} })
    const unrecorded = walk.prototypesOfMethods(found)
    const marked = () => [...found].filter(([object]) => walk.isMarked(object) && !unrecorded.has(object))
    meta.left = marked().map(([, path]) => path)
    for (const object of found.keys()) walk.mark(object)
    meta.marks = marked().length`,
    [`--environment=${environment}`, `--pool=${pool}`],
  )
  expect([first.left, first.marks > 1500]).toEqual([[], true])
  expect(second.left.filter(path => !Object.values(LIMITS).some(limit => limit.test(path)))).toEqual([])
})

test('no setting behind a setter is left for the next file', async () => {
  const [first, second] = await inTwoFiles(`
    // Node stops its own queues when the first is set, and the second needs a build with FIPS.
    const all = [...walk.settings(walk.reachable({ modules: true }))]
    const settings = all.filter(({ path }) => !/_exiting|fips/.test(path))
    meta.values = Object.fromEntries(settings.map(({ path, value }) => [path, value]))
    for (const { change } of settings) change()`)
  expect(second.values).toEqual(first.values)
  expect(first.values).toHaveProperty(['node:events.defaultMaxListeners'], 10)
})

test(`each function of Node's modules is guarded, or known to need no guard`, async () => {
  const lists = read('plain-functions.txt').matchAll(/^(\w+):((?:.|\n )*)/gm)
  const plain = new Set([...lists].flatMap(([, module, names]) => names.split(/\s+/).map(name => `${module}.${name}`)))
  const [{ functions }] = await inTwoFiles('meta.functions = walk.unguardedFunctions()')
  const names = functions.map(([module, name]) => `${module.replace(/^node:|\/.*/g, '')}.${name}`)
  expect([names.length > 500, names.filter(name => !plain.has(name))]).toEqual([true, []])
})
