// Watch mode on the `unit` workload, beside Vitest: the time from saving a test file to its result.
//
//   node bench/watch.mjs
import { once } from 'node:events'
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { median, startRunner, tuttiHost, vitestHost, writeFiles, writeWorkloads } from './hosts.mjs'

const SAVES = 15

async function measure(host) {
  writeWorkloads(host)
  writeFiles(join(host, 'unit'), {
    'ends.js': `export default class { onTestRunEnd(modules, errors, reason) { console.log(reason) } }`,
  })
  const child = startRunner(
    host,
    'unit',
    ['watch', '--maxWorkers=2', '--reporter=./ends.js'],
    ['ignore', 'pipe', 'inherit'],
  )
  const lines = createInterface(child.stdout)
  const result = async () => {
    const [line] = await once(lines, 'line')
    if (line !== 'passed') throw new Error(`The run ended as: ${line}`)
  }
  await result()
  const times = []
  for (let save = 0; save < SAVES; save++) {
    // A person pauses between saves, and file watchers merge changes that come closer than this.
    await sleep(400)
    const start = performance.now()
    appendFileSync(join(host, `unit/test/ledger${100 + save}.test.ts`), '// saved\n')
    await result()
    times.push(performance.now() - start)
  }
  child.kill()
  await once(child, 'exit')
  return median(times)
}

const [theirs, ours] = [await measure(vitestHost()), await measure(tuttiHost())]
console.log(
  `save to result: Vitest ${theirs.toFixed(0)} ms, Tutti ${ours.toFixed(0)} ms, ${(ours / theirs).toFixed(2)} of the time`,
)
