// The time in transforms of a cold run and of a warm one, for an application of each plugin that has a rule.
//
//   node bench/plugins/speed.mjs [--size=300] [--runs=3] [--set=newest|older|oldest|kit] [--bin=PATH] [APP]...
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { median, writeFiles } from '../hosts.mjs'
import { APPS, DIALS, filesOf } from './apps.mjs'
import { install, ownBin, run, SETS } from './host.mjs'

const text = value => ({ type: 'string', default: value })
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { size: text('300'), runs: text('3'), set: text('newest'), bin: text(ownBin) },
})
const host = install(values.set)
const dials = Object.fromEntries(DIALS.map(dial => [dial, 0]))

for (const name of positionals.length > 0 ? positionals : Object.keys(APPS)) {
  if (!SETS[values.set][APPS[name].from]) continue
  const folder = join(host, `${name}-speed`)
  const files = Object.entries(filesOf(APPS[name], dials, Number(values.size)))
  rmSync(folder, { recursive: true, force: true })
  writeFiles(folder, Object.fromEntries(files.filter(([, content]) => content !== undefined)))
  await setTimeout(150)
  const time = () => {
    const { errors, transformTime } = run(values.bin, folder, [], {})
    if (errors.length > 0) throw new Error(`${name} fails: ${errors}`)
    return transformTime
  }
  const cold = time()
  const warm = median(Array.from({ length: Number(values.runs) }, time))
  console.log(`${name}: cold ${cold.toFixed(0)} ms, warm ${warm.toFixed(0)} ms, ${((warm / cold) * 100).toFixed(1)}%`)
}
