import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import * as net from 'node:net'
import * as tls from 'node:tls'
import { expect, onTestFinished } from 'vitest'
import { createProject } from '../../support/project.js'
import { PASSWORD, redisTest, until } from '../../support/redis.js'

const GATED = `import { existsSync, writeFileSync } from 'node:fs'
test('waits', async () => {
  writeFileSync('started', '')
  await vi.waitUntil(() => existsSync('go'), 40_000)
}, 0)`
const FILES = { 'a.test.js': GATED, 'b.test.js': `test('other', () => {})` }
const ALL_PASSED = [0, { waits: 'passed', other: 'passed' }]

const portOf = redis => Number(new URL(redis.url).port)

/** Passes the connections that `accepts` on to Redis. `freeze` silences those that are open. */
async function proxy(redis, front, accepts = () => true) {
  const sockets = []
  front.on(front instanceof tls.Server ? 'secureConnection' : 'connection', client => {
    if (!accepts(client)) return client.destroy()
    const upstream = net.connect(portOf(redis), '127.0.0.1')
    for (const socket of [client, upstream]) sockets.push(socket.on('error', () => {}))
    client.pipe(upstream).pipe(client)
  })
  onTestFinished(() => {
    front.close()
    for (const socket of sockets) socket.destroy()
  })
  await once(front.listen(0, '127.0.0.1'), 'listening')
  return { port: front.address().port, freeze: () => sockets.forEach(socket => socket.unpipe()) }
}

redisTest('a run outlasts a failover, in which Redis refuses writes', async redis => {
  const [here, there] = [createProject(FILES), createProject(FILES)]
  await redis.agent(there)
  const running = redis.run(here)
  await until(() => there.exists('started'))
  // As a replica of itself it keeps its data.
  await redis.client.replicaof('127.0.0.1', portOf(redis))
  there.write('go', '')
  await until(async () => /cmdstat_xadd:.*rejected_calls=[1-9]/.test(await redis.client.info('commandstats')))
  await redis.client.replicaof('NO', 'ONE')
  const run = await running
  expect([run.code, run.states], run.output).toEqual(ALL_PASSED)
})

redisTest('a Redis that never takes writes ends the run with its reason', async redis => {
  await redis.client.replicaof('127.0.0.1', portOf(redis))
  const run = await redis.run(createProject(FILES), ['--queueTimeout=1500'])
  expect([run.code, run.output]).toEqual([1, expect.stringContaining('READONLY')])
})

redisTest('both sides connect anew when their connections go silent', async redis => {
  const nat = await proxy(redis, net.createServer())
  const behindNat = redis.at(`redis://:${PASSWORD}@127.0.0.1:${nat.port}`)
  const [here, there] = [createProject(FILES), createProject(FILES)]
  await behindNat.agent(there, ['--queueTimeout=12000'])
  const running = behindNat.run(here, ['--queueTimeout=12000'])
  await until(() => there.exists('started'))
  nat.freeze()
  there.write('go', '')
  const run = await running
  expect([run.code, run.states], run.output).toEqual(ALL_PASSED)
})

redisTest('rediss:// names the server to a front that routes by name', async redis => {
  const keys = createProject({})
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost'
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=DNS:localhost'], {
    cwd: keys.root,
    stdio: 'pipe',
  })
  const server = tls.createServer({ key: keys.read('key.pem'), cert: keys.read('cert.pem') })
  const front = await proxy(redis, server, client => client.servername === 'localhost')
  const secure = redis.at(`rediss://:${PASSWORD}@localhost:${front.port}`)
  const options = { env: { NODE_EXTRA_CA_CERTS: keys.path('cert.pem') } }
  const [here, there] = [createProject(FILES), createProject(FILES)]
  there.write('go', '')
  await secure.agent(there, [], options)
  const run = await secure.run(here, [], options)
  expect([run.code, run.states], run.output).toEqual(ALL_PASSED)
})

redisTest("a Redis that may evict keys gets one warning, which is not BullMQ's", async redis => {
  await redis.client.config('SET', 'maxmemory-policy', 'allkeys-lru')
  const [here, there] = [createProject(FILES), createProject(FILES)]
  there.write('go', '')
  const agent = await redis.agent(there)
  const run = await redis.run(here)
  expect([run.code, run.states], run.output).toEqual(ALL_PASSED)
  for (const output of [run.output, agent.output()])
    expect(output.match(/.*allkeys-lru.*/g)).toEqual([expect.stringContaining('may evict a run')])
})
