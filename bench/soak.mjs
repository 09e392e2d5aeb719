// Kills workers at random moments. Every run must end, and report each test exactly once.
//
//   node bench/soak.mjs [RUNS=200]
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { tuttiHost, writeFiles } from './hosts.mjs'
import { commandOf, descendants } from './processes.mjs'

const [RUNS, FILES, TESTS] = [Number(process.argv[2] ?? 200), 8, 6]

const host = tuttiHost()
const root = writeFiles(
  join(host, 'soak'),
  Object.fromEntries(
    Array.from({ length: FILES }, (_, n) => [
      `f${n}.test.js`,
      `describe('suite', () => {
  beforeEach(() => new Promise(setImmediate))
  for (let i = 0; i < ${TESTS}; i++) test('case ' + i, () => new Promise(resolve => setTimeout(resolve, i)))
})`,
    ]),
  ),
)
const { createVitest } = await import(pathToFileURL(join(host, 'node_modules/vitest/dist/node.js')))

let [results, ended, kills, lostFiles, failedTests] = [[], [], 0, 0, 0]
const reporter = { onTestCaseResult: test => results.push(test.id), onTestModuleEnd: module => ended.push(module) }
const vitest = await createVitest('test', {
  root,
  embedded: true,
  watch: false,
  globals: true,
  maxWorkers: 2,
  reporters: [reporter],
})
const specifications = await vitest.globTestSpecifications()

function killOne() {
  const workers = descendants(process.pid).filter(pid => commandOf(pid).includes('tinypool'))
  try {
    if (workers.length > 0 && process.kill(workers[Math.floor(Math.random() * workers.length)], 'SIGKILL')) kills++
  } catch (error) {
    if (error.code !== 'ESRCH') throw error
  }
}

for (let run = 1; run <= RUNS; run++) {
  ;[results, ended] = [[], []]
  const timers = [0, 1].map(() => setTimeout(killOne, Math.random() * 300))
  const deadline = setTimeout(() => {
    throw new Error(`Run ${run} did not end.`)
  }, 60_000)
  await vitest.runTestSpecifications(specifications)
  for (const timer of [...timers, deadline]) clearTimeout(timer)

  const tests = ended.flatMap(module => [...module.children.allTests()])
  const uncollected = ended.filter(module => module.children.size === 0)
  const sound =
    new Set(ended).size === FILES &&
    ended.length === FILES &&
    results.toSorted().join() ===
      tests
        .map(test => test.id)
        .toSorted()
        .join() &&
    tests.every(test => test.result().state !== 'pending') &&
    uncollected.every(module => module.state() === 'failed') &&
    ended.every(module => module.state() === 'failed' || [...module.children.allTests('passed')].length === TESTS)
  if (!sound)
    throw new Error(
      `Run ${run} lost or doubled a result: ${JSON.stringify(ended.map(module => [module.state(), [...module.children.allTests()].map(test => test.result().state)]))}`,
    )
  lostFiles += uncollected.length
  failedTests += tests.filter(test => !test.ok()).length
}
await vitest.close()
console.log(
  `${RUNS} runs ended, with each test reported once. ${kills} kills failed ${failedTests} tests, and ${lostFiles} files before their tests were known.`,
)
