// Times incremental runs beside full runs of Vitest 5.1, and what recording and `coverage.perTest` cost. It needs
// Node 22 or later. TUTTI and VITEST are folders that have them installed as `vitest`, and the workloads written.
//
//   node bench/incremental/speed.mjs [--runs=5] [--edits=9] [--tutti=TUTTI --vitest=VITEST] [--only=replay|cost] [WORKLOAD]...
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { median, tuttiHost, vitestHost, writeWorkloads } from '../hosts.mjs'
import { editsOfProject, randomFrom, withEdit } from './edits.mjs'
import { scratch, timeCommand } from './runs.mjs'

const text = { type: 'string' }
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { ...text, default: '5' }, edits: { ...text, default: '9' }, tutti: text, vitest: text, only: text },
})
const tutti = values.tutti ?? tuttiHost(5)
const vitest = values.vitest ?? (values.only === 'cost' ? undefined : vitestHost(5))
if (!values.tutti) writeWorkloads(tutti)
if (!values.vitest && vitest) writeWorkloads(vitest)

const store = join(scratch, 'records')
const INCREMENTAL = ['--incremental', `--incremental.dir=${store}`]
const COVERAGE = ['--coverage', '--coverage.reporter=json', '--coverage.reportOnFailure']

function run(host, workload, args = []) {
  const report = join(scratch, 'report.json')
  rmSync(report, { force: true })
  const reporters = ['--reporter=dot', '--reporter=json', `--outputFile.json=${report}`]
  const timed = timeCommand(join(host, 'node_modules/.bin/vitest'), join(host, workload), [...reporters, ...args])
  return { ...timed, passed: JSON.parse(readFileSync(report, 'utf8')).numPassedTests }
}

function record(workload) {
  rmSync(store, { recursive: true, force: true })
  return run(tutti, workload, INCREMENTAL)
}

const repeat = (count, work) => Array.from({ length: Number(count) }, (_, index) => work(index))
const middle = runs => ({ seconds: median(runs.map(one => one.seconds)), cpu: median(runs.map(one => one.cpu)) })

function show(name, slow, fast, digits = 1) {
  const ratio = key =>
    `${slow[key].toFixed(2)} s / ${fast[key].toFixed(2)} s = ${(slow[key] / fast[key]).toFixed(digits)}x`
  console.log(`${name}: ${ratio('seconds')}; CPU ${ratio('cpu')}`)
}

function timeReplays(workload) {
  // Vitest 5 keeps transforms on disk.
  if (!existsSync(join(vitest, workload, 'node_modules/.vitest-cache'))) run(vitest, workload)
  const full = run(vitest, workload)
  record(workload)
  const replays = repeat(values.runs, () => run(tutti, workload, INCREMENTAL))
  if (replays.some(({ passed }) => passed < full.passed))
    throw new Error(`Fewer tests of ${workload} pass than on Vitest.`)
  show(`${workload}, Vitest / nothing changed`, full, middle(replays))
  if (workload !== 'zod') return
  const [root, random] = [join(tutti, workload), randomFrom(1)]
  const { bodies } = editsOfProject(root)
  const edits = repeat(values.edits, () => bodies[Math.floor(random() * bodies.length)])
  show(
    'zod, Vitest / the median edit',
    full,
    middle(edits.map(edit => withEdit(root, edit, () => run(tutti, workload, INCREMENTAL)))),
  )
}

function timeCosts(workload) {
  record(workload)
  const rounds = repeat(Math.ceil(values.runs / 2), () => [record(workload), run(tutti, workload)])
  show(`${workload}, recording / plain`, ...[0, 1].map(at => middle(rounds.map(round => round[at]))), 2)
  if (!['unit', 'zod'].includes(workload)) return
  const plain = run(tutti, workload, COVERAGE)
  show(`${workload}, perTest / coverage`, run(tutti, workload, [...COVERAGE, '--coverage.perTest']), plain, 2)
}

for (const workload of positionals.length > 0 ? positionals : ['unit', 'barrel', 'dom', 'app', 'zod']) {
  if (values.only !== 'cost') timeReplays(workload)
  if (values.only !== 'replay') timeCosts(workload)
}
