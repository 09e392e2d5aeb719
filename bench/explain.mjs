// Plants one polluter, dependency or flake in each of some seeded suites of 200 files, and asks `tutti explain` for it.
// It needs a build. A suite's number is its seed.
//
//   node bench/explain.mjs [first=1] [last=50]
import { spawnSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { loadavg, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { cleanEnv, median, writeFiles } from './hosts.mjs'

const bin = join(process.env.TUTTI_PACKAGE ?? resolve(import.meta.dirname, '..'), 'bin/tutti.js')
const [first = 1, last = 50] = process.argv.slice(2).map(Number)
const [FILES, TESTS] = [200, 5]
const MOST_RUNS = 100

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  return limit => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
}

/** How one test leaves state, and how another reads it. */
const STATES = [
  ['globalThis.mode = "on"', 'globalThis.mode'],
  ['process.env.SHOP_MODE = "on"', 'process.env.SHOP_MODE'],
  ['store.mode = "on"', 'store.mode'],
  ['Array.prototype.mode = "on"', '[].mode'],
]

const pathOf = file => `test/part-${String(file).padStart(3, '0')}.test.js`
const placeOf = ({ file, test }) => ({ file: pathOf(file), name: `part ${file} > case ${test}` })

/** The kinds take turns, so that each is a fifth of the suites. */
function plan(seed) {
  const random = randomFrom(seed)
  const kind = ['polluted across files', 'polluted in a file', 'depends across files', 'depends in a file', 'flaky'][
    seed % 5
  ]
  const victim = { file: random(FILES), test: random(TESTS) }
  const culprit = kind.endsWith('across files')
    ? { file: (victim.file + 1 + random(FILES - 1)) % FILES, test: random(TESTS) }
    : { file: victim.file, test: (victim.test + 1 + random(TESTS - 1)) % TESTS }
  const [write, read] = STATES[random(STATES.length)]
  const [cause] = kind.split(' ')
  if (cause === 'flaky')
    return { kind, cause, victim, check: `expect(Math.random()).toBeGreaterThan(${(1 + random(6)) / 10})` }
  return {
    kind,
    cause,
    victim,
    culprit,
    write,
    check: `expect(${read}).toBe(${cause === 'depends' ? '"on"' : undefined})`,
  }
}

function filesOf({ victim, culprit, write, check }) {
  const bodyOf = place => {
    if (isDeepStrictEqual(place, victim)) return check
    return isDeepStrictEqual(place, culprit) ? write : `expect(total([${place.file}, 1])).toBe(${place.file + 1})`
  }
  const fileOf = file => `import { describe, expect, test } from 'vitest'
import { store, total } from '../src/store.js'

describe('part ${file}', () => {
${Array.from({ length: TESTS }, (_, test) => `  test('case ${test}', () => { ${bodyOf({ file, test })} })`).join('\n')}
})
`
  return {
    'package.json': '{ "type": "module" }',
    'src/store.js':
      'export const store = {}\nexport const total = prices => prices.reduce((sum, price) => sum + price)',
    ...Object.fromEntries(Array.from({ length: FILES }, (_, file) => [pathOf(file), fileOf(file)])),
  }
}

function measure(seed) {
  const planted = plan(seed)
  const cwd = writeFiles(realpathSync(mkdtempSync(join(tmpdir(), 'tutti-explain-'))), filesOf(planted))
  const tutti = (...args) => spawnSync(process.execPath, [bin, ...args], { cwd, env: cleanEnv, encoding: 'utf8' })
  const isolation = planted.kind.endsWith('across files') ? ['--no-isolate'] : []
  const fails = (run, ...filters) =>
    tutti(
      'run',
      ...filters,
      ...isolation,
      '--maxWorkers=2',
      '--sequence.shuffle',
      `--sequence.seed=${seed * MOST_RUNS + run}`,
    ).status === 1
  try {
    // As for a user, the suite runs until the fault shows. The victim's file alone tells which orders are worth a run.
    const isOrderInFile = planted.kind.endsWith('in a file')
    let run = 0
    while ((isOrderInFile && !fails(run, pathOf(planted.victim.file))) || !fails(run))
      if (++run === MOST_RUNS) throw new Error(`The fault of suite ${seed} never showed.`)
    const start = performance.now()
    const { stdout, stderr } = tutti('explain', '--json')
    const seconds = (performance.now() - start) / 1000
    const found = JSON.parse(stdout || '[]')
    const expected = {
      ...placeOf(planted.victim),
      cause: planted.cause,
      by: planted.culprit ? [placeOf(planted.culprit)] : [],
    }
    const isRight = isDeepStrictEqual(
      found.map(({ file, name, cause, by }) => ({ file, name, cause, by })),
      [expected],
    )
    const facts = `${seconds.toFixed(1)} s, ${found[0]?.experiments} experiments, load ${loadavg()[0].toFixed(1)}`
    console.log(`${seed} ${planted.kind}: ${isRight ? 'right' : `WRONG ${JSON.stringify(found)} ${stderr}`}, ${facts}`)
    return { isRight, seconds }
  } finally {
    rmSync(cwd, { recursive: true })
  }
}

const results = Array.from({ length: last - first + 1 }, (_, index) => measure(first + index))
const seconds = results.map(result => result.seconds)
const right = results.filter(({ isRight }) => isRight).length
console.log(
  `${right} of ${results.length} right; median ${median(seconds).toFixed(1)} s, most ${Math.max(...seconds).toFixed(1)} s`,
)
