// Makes seeded edits in an application for each plugin that has a rule. After each, a run with the cache must give the
// verdicts, the code and the source maps of a run with `--no-cache`. With --unknown, an unknown plugin stands before
// the known one, whose steps are then stored by themselves.
//
//   node bench/plugins/soundness.mjs [--seed=1] [--steps=18] [--set=newest|older|oldest|kit] [--unknown] [--bin=PATH] [APP]...
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { writeFiles } from '../hosts.mjs'
import { randomFrom } from '../incremental/edits.mjs'
import { APPS, DIALS, filesOf } from './apps.mjs'
import { install, ownBin, run, SETS } from './host.mjs'

const text = value => ({ type: 'string', default: value })
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: text('1'),
    steps: text(String(DIALS.length * 2)),
    set: text('newest'),
    bin: text(ownBin),
    unknown: { type: 'boolean' },
  },
})
const host = install(values.set)
const random = randomFrom(Number(values.seed))

function update(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name)
    if (content === undefined) rmSync(path, { force: true })
    else if (!existsSync(path) || readFileSync(path, 'utf8') !== content) writeFiles(folder, { [name]: content })
  }
}

/** Gives a function that puts the patch in or takes it out. */
function patcher([name, from, to] = []) {
  if (!name) return () => {}
  const path = join(host, 'node_modules', name)
  const original = readFileSync(path, 'utf8')
  if (!original.includes(from)) throw new Error(`${path} does not have ${from}`)
  return isIn => update(host, { [`node_modules/${name}`]: isIn ? original.replace(from, to) : original })
}

/** Every dial turns once, in a seeded order, before any turns again. */
function* turns() {
  for (;;)
    yield* DIALS.map(dial => [random(), dial])
      .sort(([a], [b]) => a - b)
      .map(([, dial]) => dial)
}

async function prove(name, app) {
  const folder = join(host, name)
  rmSync(folder, { recursive: true, force: true })
  const [dials, order, patch] = [Object.fromEntries(DIALS.map(dial => [dial, 0])), turns(), patcher(app.patch)]
  const tally = { changed: 0, hits: 0, wrong: 0 }
  let before
  try {
    for (let step = 0; step <= Number(values.steps); step++) {
      const dial = step > 0 ? order.next().value : undefined
      if (dial) dials[dial] = 1 - dials[dial]
      update(folder, filesOf(app, dials, 4, values.unknown))
      patch(dials.patch)
      // A file that is younger than this is never trusted, and the cache would not be put to the test.
      await setTimeout(150)
      const env = { VARIABLE: String(dials.variable), DEBUG: 'tutti:cache' }
      const [cached, plain] = [[], ['--no-cache']].map(args => run(values.bin, folder, args, env))
      const outcomeOf = ({ verdicts, code, errors }) => ({ verdicts, code, errors })
      if (step === 0 && plain.errors.length > 0) throw new Error(`${name} fails: ${plain.errors}`)
      const isWrong = !isDeepStrictEqual(outcomeOf(cached), outcomeOf(plain))
      if (isWrong) console.log(`WRONG: ${name}, after turning "${dial}" to`, dials, cached.errors, plain.errors)
      if (isWrong) writeFileSync(join(host, `${name}-${step}.json`), JSON.stringify({ cached, plain }))
      tally.wrong += isWrong
      tally.hits += cached.hits
      tally.changed += step > 0 && !isDeepStrictEqual(outcomeOf(plain), before)
      before = outcomeOf(plain)
    }
  } finally {
    patch(false)
  }
  console.log(
    `${name}: ${values.steps} edits, ${tally.changed} changed the code, ${tally.hits} hits, ${tally.wrong} wrong`,
  )
  const hasSteps = !values.unknown || name !== 'tsconfig-paths'
  if (tally.wrong > 0 || (tally.hits === 0 && hasSteps)) process.exitCode = 1
}

for (const name of positionals.length > 0 ? positionals : Object.keys(APPS))
  if (SETS[values.set][APPS[name].from]) await prove(name, APPS[name])
