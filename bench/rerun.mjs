// An editor's loop, beside Vitest: edit a source, then rerun its test file on a live instance.
//
//   node bench/rerun.mjs
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { cleanEnv, median, tuttiHost, vitestHost, writeFiles, writeWorkloads } from './hosts.mjs'

const SCRIPT = `import { readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { createVitest } from 'vitest/node'
import { memoryOfTree } from '${pathToFileURL(join(import.meta.dirname, 'processes.mjs'))}'
const vitest = await createVitest('test', { watch: false, reporters: [{}], maxWorkers: 2 })
const [specifications, source] = [await vitest.globTestSpecifications(['ledger150.test']), resolve('src/ledger150.ts')]
const [text, times, memory] = [readFileSync(source, 'utf8'), [], {}]
for (let round = 1; round <= Number(process.argv[2]); round++) {
  const start = performance.now()
  writeFileSync(source, text + 'globalThis.round = ' + round)
  vitest.invalidateFile(source)
  const { testModules } = await vitest.rerunTestSpecifications(specifications)
  if (testModules[0].state() !== 'passed') throw new Error('The rerun failed.')
  times.push(performance.now() - start)
  if (round === 50 || round === 500) memory[round] = memoryOfTree(process.pid)
}
await vitest.close()
console.log(JSON.stringify({ times, memory }))`

function measure(host, rounds) {
  writeWorkloads(host)
  const cwd = writeFiles(join(host, 'unit'), { 'rerun.mjs': SCRIPT })
  return JSON.parse(
    execFileSync(process.execPath, ['rerun.mjs', String(rounds)], { cwd, env: cleanEnv, encoding: 'utf8' }),
  )
}

const [reference, tutti] = [measure(vitestHost(), 30), measure(tuttiHost(), 500)]
const [theirs, ours] = [median(reference.times), median(tutti.times)]
console.log(
  `rerun: Vitest ${theirs.toFixed(0)} ms, Tutti ${ours.toFixed(1)} ms, ${(ours / theirs).toFixed(2)} of the time`,
)
console.log(
  `memory: ${tutti.memory[50].toFixed(0)} MB after 50 reruns, ${tutti.memory[500].toFixed(0)} MB after 500, a ratio of ${(tutti.memory[500] / tutti.memory[50]).toFixed(2)}`,
)
