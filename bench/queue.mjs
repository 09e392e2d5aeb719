// The shared queue, on a Redis that this script starts. It needs redis-server.
//   node bench/queue.mjs [spread] [zod] [cost]
// spread: 400 files that only wait, on 8 agents, beside hash shards and balanced shards. The queue must be within 15%
// of the ideal. zod:    Zod's suite on two agents in other folders must give the results of a local run, also when one
// agent is killed half-way. cost:   what a file, and an idle agent, cost Redis and the coordinator.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:net'
import { join, resolve } from 'node:path'
import { Writable } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { Redis } from 'ioredis'
import { startRunner, timeRunner, tuttiHost, writeFiles, writeWorkloads } from './hosts.mjs'

const MACHINES = 8
/** Some of Zod's tests compute for seconds, and here they share the processors with agents. */
const PATIENCE = 60_000
const host = tuttiHost()
const children = []

async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await new Promise(closed => probe.close(closed))
  children.push(
    spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], { cwd: host, stdio: 'ignore' }),
  )
  const url = `redis://127.0.0.1:${port}`
  const client = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {})
  await client.ping()
  return { url, client }
}

/** Makes an empty folder of the host that can import the queue's optional packages. */
function createCheckout(folder) {
  rmSync(join(host, folder), { recursive: true, force: true })
  mkdirSync(join(host, folder, 'node_modules'), { recursive: true })
  for (const name of ['bullmq', 'ioredis'])
    symlinkSync(resolve(import.meta.dirname, '../node_modules', name), join(host, folder, 'node_modules', name))
  return join(host, folder)
}

async function startAgent(folder, ...args) {
  const agent = startRunner(
    host,
    folder,
    ['agent', '--queue', redis.url, '--maxWorkers=1', ...args],
    ['ignore', 'pipe', 'inherit'],
  )
  children.push(agent)
  await once(agent.stdout, 'data')
  agent.stdout.resume()
  return agent
}

const stop = agents => Promise.all(agents.map(agent => agent.kill() && once(agent, 'exit')))

function judge(holds, claim) {
  console.log(`${holds ? 'holds' : 'FAILS'}: ${claim}\n`)
  if (!holds) process.exitCode = 1
}

async function spread() {
  // Most files are short and a few are long, as in real suites.
  const waits = Array.from({ length: 400 }, (_, index) =>
    Math.round(50 * 100 ** ((((index * 157) % 400) / 399) ** 2.2)),
  )
  const total = waits.reduce((sum, wait) => sum + wait) / 1000
  const ideal = total / MACHINES
  writeFiles(
    createCheckout('waits'),
    Object.fromEntries(
      waits.map((wait, index) => [
        `file-${index}.test.js`,
        `import { test } from 'vitest'\ntest('waits', () => new Promise(done => setTimeout(done, ${wait})), 0)\n`,
      ]),
    ),
  )
  const time = (...args) =>
    timeRunner(host, 'waits', ['run', ...args], child =>
      child.on('exit', code => code === 0 || judge(false, `tutti run ${args.join(' ')} passes`)),
    )
  const shards = (...args) =>
    Promise.all(
      Array.from({ length: MACHINES }, (_, index) =>
        time(`--shard=${index + 1}/${MACHINES}`, '--maxWorkers=1', ...args),
      ),
    )

  const hashed = await shards('--reporter=blob')
  await time('--merge-reports', '--durations=durations.json', '--update-durations')
  const balanced = await shards('--durations=durations.json')
  const agents = []
  while (agents.length < MACHINES) agents.push(await startAgent('waits'))
  const queued = await time('--queue', redis.url, '--durations=durations.json')
  const unordered = await time('--queue', redis.url, '--no-cache')
  await stop(agents)

  console.log(
    `${waits.length} files wait from ${Math.min(...waits)} to ${Math.max(...waits)} ms, ${total.toFixed(0)} s in all. The ideal on ${MACHINES} machines is ${ideal.toFixed(1)} s.`,
  )
  const row = times => ({
    'first ends, s': +Math.min(...times).toFixed(1),
    'last ends, s': +Math.max(...times).toFixed(1),
    'over the ideal, %': Math.round((Math.max(...times) / ideal - 1) * 100),
  })
  console.table({
    'hash shards': row(hashed),
    'balanced shards': row(balanced),
    'queue': row([queued]),
    'queue, no durations': row([unordered]),
  })
  judge(queued <= ideal * 1.15, 'the queue is within 15% of the ideal')
}

/** Runs Zod's suite from this process. It gives a line for each report of a test, sorted. */
async function runZod(options, onFile = () => {}) {
  const { createVitest } = await import(pathToFileURL(join(host, 'node_modules/vitest/dist/node.js')))
  const [lines, agents] = [[], new Set()]
  let files = 0
  const reporter = {
    onTestCaseResult: test =>
      lines.push(
        JSON.stringify([
          test.id,
          test.fullName,
          test.result().state,
          test.result().errors?.map(error => error.message),
        ]),
      ),
    onTestModuleEnd(module) {
      lines.push(JSON.stringify([module.moduleId, module.state(), module.errors().map(error => error.message)]))
      agents.add(module.diagnostic().worker?.agent)
      onFile(++files)
    },
  }
  const stdout = new Writable({ write: (_chunk, _encoding, done) => done() })
  const vitest = await createVitest(
    'test',
    {
      root: join(host, 'zod-run'),
      embedded: true,
      update: 'none',
      testTimeout: PATIENCE,
      reporters: ['default', reporter],
      ...options,
    },
    {},
    { stdout, stderr: stdout },
  )
  await vitest.start().finally(() => vitest.close())
  return { lines: lines.sort(), files, tests: lines.length - files, agents: agents.size }
}

function startZodAgents() {
  writeWorkloads(host)
  for (const folder of ['zod-run', 'zod-agent', 'zod-agent-with-a-longer-name'])
    cpSync(join(host, 'zod'), createCheckout(folder), {
      recursive: true,
      filter: path => !path.includes('zod/node_modules'),
    })
  return Promise.all(
    ['zod-agent', 'zod-agent-with-a-longer-name'].map(folder => startAgent(folder, `--testTimeout=${PATIENCE}`)),
  )
}

async function zod() {
  const agents = await startZodAgents()
  const local = await runZod({})
  const whole = await runZod({ queue: redis.url })
  const wounded = await runZod({ queue: redis.url }, files => files === local.files >> 1 && agents[0].kill('SIGKILL'))
  await stop(agents)
  for (const [name, run] of Object.entries({ 'on two agents': whole, 'with one agent killed half-way': wounded })) {
    const [ours, theirs] = [new Set(local.lines), new Set(run.lines)]
    for (const line of [...local.lines.filter(one => !theirs.has(one)), ...run.lines.filter(one => !ours.has(one))])
      console.log(line)
    judge(
      run.agents === 2 && local.tests > 0 && run.lines.join() === local.lines.join(),
      `Zod's ${local.tests} tests in ${local.files} files give the local results ${name}`,
    )
  }
}

/** What some work costs Redis and this process. Redis counts the commands inside BullMQ's scripts too. */
async function meter(work) {
  const read = async () => {
    const info = await redis.client.info()
    const field = name => Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)[1])
    const { user, system } = process.cpuUsage()
    return {
      'requests': field('total_reads_processed'),
      'commands': field('total_commands_processed'),
      'bytes': field('total_net_input_bytes') + field('total_net_output_bytes'),
      'Redis CPU, ms': (field('used_cpu_sys') + field('used_cpu_user')) * 1000,
      'coordinator CPU, ms': (user + system) / 1000,
    }
  }
  const [before, units, after] = [await read(), await work(), await read()]
  return Object.fromEntries(Object.keys(after).map(name => [name, +((after[name] - before[name]) / units).toFixed(2)]))
}

async function cost() {
  const agents = await startZodAgents()
  await runZod({ queue: redis.url })
  console.table({
    'a file of Zod': await meter(async () => (await runZod({ queue: redis.url })).files),
    'the same with V8 coverage': await meter(
      async () => (await runZod({ queue: redis.url, coverage: { enabled: true, reporter: [] } })).files,
    ),
    'a second of an idle agent': await meter(() => delay(10_000, 10 * agents.length)),
  })
  await stop(agents)
}

process.on('exit', () => children.forEach(child => child.kill('SIGKILL')))
const redis = await startRedis()
const parts = { spread, zod, cost }
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]()
process.exit()
