// Times Tutti beside Vitest on the same workloads, in turns, with two workers and each one's default isolation.
// Vitest 5.1, the default, needs Node 22 or later.
//
//   node bench/compare.mjs [--major=5] [--runs=3] [--scale=1] [--coverage] [--memory] [WORKLOAD]...
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { clearCaches, median, timeAndWeighRunner, timeRunner, tuttiHost, vitestHost, writeWorkloads } from './hosts.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    major: { type: 'string', default: '5' },
    runs: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    coverage: { type: 'boolean' },
    memory: { type: 'boolean' },
  },
})

async function measure(host, workload) {
  const report = join(host, workload, '.report.json')
  rmSync(report, { force: true })
  const args = [
    'run',
    '--maxWorkers=2',
    '--reporter=dot',
    '--reporter=json',
    `--outputFile.json=${report}`,
    ...(values.coverage ? ['--coverage', '--coverage.reporter=json'] : []),
  ]
  const { seconds, peak = 0 } = values.memory
    ? await timeAndWeighRunner(host, workload, args)
    : { seconds: await timeRunner(host, workload, args) }
  return { seconds, peak, passed: JSON.parse(readFileSync(report, 'utf8')).numPassedTests }
}

const [tutti, vitest] = [tuttiHost, vitestHost].map(hostOf => hostOf(Number(values.major)))
for (const host of [tutti, vitest]) {
  writeWorkloads(host, values.scale)
  // Or whoever goes first pays for reading its code from disk.
  await measure(host, 'one')
}

for (const workload of positionals.length > 0 ? positionals : ['one', 'unit', 'barrel', 'dom', 'app', 'zod']) {
  // Vitest 5 keeps transforms on disk, and is timed warm.
  if (values.major !== '4') await measure(vitest, workload)
  const rounds = []
  while (rounds.length < Math.max(Number(values.runs), workload === 'one' ? 9 : 1)) {
    clearCaches(tutti, workload)
    rounds.push({
      reference: await measure(vitest, workload),
      cold: await measure(tutti, workload),
      warm: await measure(tutti, workload),
    })
  }
  if (
    rounds.some(
      ({ reference, cold, warm }) => reference.passed === 0 || Math.min(cold.passed, warm.passed) < reference.passed,
    )
  ) {
    throw new Error(`${workload}: Tutti passed fewer tests than Vitest: ${JSON.stringify(rounds)}`)
  }
  const [reference, cold, warm] = ['reference', 'cold', 'warm'].map(kind => ({
    seconds: median(rounds.map(round => round[kind].seconds)),
    peak: median(rounds.map(round => round[kind].peak)),
  }))
  const describe = ({ seconds, peak }) =>
    `${seconds.toFixed(2)} s (${(reference.seconds / seconds).toFixed(1)}x${values.memory ? `, ${(peak / reference.peak).toFixed(2)} of the memory` : ''})`
  console.log(
    `${workload}: ${rounds[0].warm.passed} tests; Vitest ${reference.seconds.toFixed(2)} s${values.memory ? `, ${reference.peak.toFixed(0)} MB` : ''}; warm ${describe(warm)}; cold ${describe(cold)}`,
  )
}
