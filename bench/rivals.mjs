// Times Tutti beside the other pools of Vitest 5.1 that isolate files, and beside Rstest. All are warm, and have two
// workers. It needs Node 22 or later.
//
//   node bench/rivals.mjs [--runs=1] [--pools=threads,vmThreads,vmForks] [WORKLOAD]...
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { cleanEnv, median, rstestHost, tuttiHost, vitestHost, writeFiles, writeWorkloads } from './hosts.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '1' }, pools: { type: 'string', default: 'threads,vmThreads,vmForks' } },
})

// `app` and `zod` are written for Vitest's API and Vite's plugins.
const RSTEST_OPTIONS = {
  unit: {},
  barrel: {},
  dom: {
    testEnvironment: 'jsdom',
    setupFiles: ['./setup.ts'],
    tools: { swc: { jsc: { transform: { react: { runtime: 'automatic' } } } } },
  },
}

const [tutti, vitest, rstest] = [tuttiHost(5), vitestHost(5), rstestHost()]
for (const host of [tutti, vitest, rstest]) writeWorkloads(host)

/** The first run only fills the caches. */
function measure(host, command, workload, args) {
  const options = { cwd: join(host, workload), env: { ...cleanEnv, NO_COLOR: '1' }, encoding: 'utf8' }
  const runs = Array.from({ length: Number(values.runs) + 1 }, () => {
    const start = performance.now()
    const { stdout } = spawnSync(join(host, 'node_modules/.bin', command), ['run', ...args], options)
    return { seconds: (performance.now() - start) / 1000, passed: Number(/Tests .*?(\d+) passed/.exec(stdout)?.[1]) }
  }).slice(1)
  return { seconds: median(runs.map(run => run.seconds)), passed: Math.min(...runs.map(run => run.passed)) }
}

for (const workload of positionals.length > 0 ? positionals : Object.keys(RSTEST_OPTIONS)) {
  const own = measure(tutti, 'vitest', workload, ['--maxWorkers=2', '--reporter=dot'])
  const show = (name, { seconds, passed }) => {
    const result =
      passed >= own.passed ? `${(seconds / own.seconds).toFixed(1)}x Tutti's time` : `only ${passed} passed`
    console.log(`${workload}, ${name}: ${seconds.toFixed(2)} s, ${result}`)
  }
  console.log(`${workload}, Tutti: ${own.seconds.toFixed(2)} s, ${own.passed} passed`)
  for (const pool of values.pools.split(','))
    show(pool, measure(vitest, 'vitest', workload, ['--maxWorkers=2', '--reporter=dot', `--pool=${pool}`]))
  if (!RSTEST_OPTIONS[workload]) continue
  const config = { globals: true, pool: { maxWorkers: 2 }, reporters: ['dot'], ...RSTEST_OPTIONS[workload] }
  writeFiles(join(rstest, workload), { 'rstest.config.js': `export default ${JSON.stringify(config)}` })
  show('Rstest', measure(rstest, 'rstest', workload, []))
}
