// The share of their lives that workers sleep, in a cold run and in a warm one. The tests' own timers count in both, so
// the difference is the wait for the host's transforms. It needs Linux.
//
//   node bench/waiting.mjs [--workers=2] [WORKLOAD]...
import { parseArgs } from 'node:util'
import { clearCaches, timeRunner, tuttiHost, writeWorkloads } from './hosts.mjs'
import { activeTimeOf, commandOf, descendants } from './processes.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { workers: { type: 'string', default: '2' } },
})
const host = tuttiHost(5)
writeWorkloads(host)

async function measure(workload) {
  const workers = new Map()
  const sample = pid => {
    const [now, active] = [performance.now() / 1000, activeTimeOf(pid)]
    if (active === undefined || !commandOf(pid).includes('tinypool')) return
    const born = workers.get(pid)?.born ?? now - active
    workers.set(pid, { born, life: now - born, active })
  }
  let sampler
  await timeRunner(host, workload, ['run', `--maxWorkers=${values.workers}`], ({ pid }) => {
    sampler = setInterval(() => descendants(pid).forEach(sample), 20)
  })
  clearInterval(sampler)
  if (workers.size === 0) throw new Error(`${workload} started no worker.`)
  const total = key => [...workers.values()].reduce((sum, worker) => sum + worker[key], 0)
  const asleep = total('life') - total('active')
  return `${(asleep / workers.size).toFixed(2)} s each, ${((asleep / total('life')) * 100).toFixed(0)}%`
}

for (const workload of positionals.length > 0 ? positionals : ['unit', 'barrel', 'dom', 'app', 'zod']) {
  clearCaches(host, workload)
  console.log(`${workload}: cold ${await measure(workload)}; warm ${await measure(workload)}`)
}
