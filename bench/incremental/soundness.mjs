// Makes seeded edits in real projects, one at a time, and compares an incremental run with a full run after each.
// A project is a folder with its packages installed. It is edited in place, and put back.
//
//   node bench/incremental/soundness.mjs [--seed=1] [--bin=PATH] PROJECT[:EDITS]...
import { basename, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { editsOfProject, randomFrom, withEdit } from './edits.mjs'
import { countRan, disagreements, judge, ownBin, percent, scratch } from './runs.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: 'string', default: '1' }, bin: { type: 'string', default: ownBin } },
})

/** How often each kind of edit is drawn. */
const WEIGHTS = { function: 10, constant: 3, test: 1, data: 3, config: 1, snapshot: 2 }

const random = randomFrom(Number(values.seed))
const pick = items => items[Math.floor(random() * items.length)]
const emptyTally = () => ({ edits: 0, broke: 0, ran: 0, files: 0, differing: 0, wrong: 0 })
const [total, byKind] = [emptyTally(), {}]

function show(name, { edits, broke, ran, files, differing, wrong }) {
  const verdict = `${differing} differed, ${wrong} through a replay`
  console.log(`${name}: ${edits} edits, ${broke} broke a test, ${percent(ran / files)} of the files ran, ${verdict}`)
}

/** A test that is random, or near its timeout, can differ between any two runs. So `steady` differs from two full ones. */
function compare(runIncremental, runFull) {
  const [incremental, full] = [runIncremental(), runFull()]
  const differing = disagreements(incremental, full)
  const again = differing.length > 0 ? disagreements(incremental, runFull()) : []
  return { incremental, full, differing, steady: differing.filter(name => again.includes(name)) }
}

for (const [folder, count = 100] of positionals.map(text => text.split(':'))) {
  const root = resolve(folder)
  const runFull = () => judge(values.bin, root, [])
  const runIncremental = () =>
    judge(values.bin, root, ['--incremental', `--incremental.dir=${join(scratch, basename(root))}`])
  const { edits } = editsOfProject(root)
  const kinds = Object.entries(WEIGHTS).flatMap(([kind, weight]) =>
    Array(edits[kind].length > 0 ? weight : 0).fill(kind),
  )
  const before = runIncremental()
  if (Object.keys(before.files).length === 0) throw new Error(`No test of ${root} ran.`)
  const own = emptyTally()
  for (let number = 0; number < Number(count); number++) {
    const kind = pick(kinds)
    const edit = pick(edits[kind])
    const { incremental, full, differing, steady } = withEdit(root, edit, () => compare(runIncremental, runFull))
    const isWrong = steady.some(name => incremental.files[name]?.replayed ?? true)
    if (differing.length > 0) console.log(`${isWrong ? 'REPLAYED WRONGLY' : 'unsteady'}: ${differing}, after`, edit)
    for (const name of differing) console.log(incremental.files[name]?.verdicts, '\n', full.files[name]?.verdicts)
    const broke = Object.entries(full.files).some(
      ([name, file]) => file.failed && file.verdicts !== before.files[name]?.verdicts,
    )
    const files = Object.keys(incremental.files).length
    const tally = {
      edits: 1,
      broke,
      ran: countRan(incremental),
      files,
      differing: differing.length > 0,
      wrong: isWrong,
    }
    for (const sum of [own, total, (byKind[kind] ??= emptyTally())]) for (const key in tally) sum[key] += tally[key]
  }
  show(basename(root), own)
}
for (const [kind, tally] of Object.entries(byKind)) show(`  ${kind}`, tally)
show('all', total)
if (total.wrong > 0) process.exitCode = 1
