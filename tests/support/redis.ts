import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { onTestFinished, test, vi } from 'vitest'
import { bin } from './project.js'

const isInstalled = !spawnSync('redis-server', ['--version']).error

export const PASSWORD = 'hunter2-of-redis'

export const until = condition => vi.waitUntil(condition, { timeout: 40_000, interval: 20 })

/** A test that needs `redis-server`. Without it, the test is skipped and says so, but fails in CI. */
export function redisTest(name, body) {
  test(name, async ({ skip }) => {
    if (!isInstalled && process.env.CI)
      throw new Error('redis-server is not installed, and CI must not skip the tests of the queue.')
    if (!isInstalled) console.warn(`Skipped, because redis-server is not installed: ${name}`)
    skip(!isInstalled, 'redis-server is not installed')
    await body(await startRedis())
  })
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise(closed => server.close(closed))
  return port
}

function sidesOf(url) {
  return {
    /** Starts `tutti agent` in a project, and waits until it is connected. */
    async agent(project, args = [], options = undefined) {
      const agent = project.node([bin, 'agent', '--globals', '--maxWorkers=1', '--queue', url, ...args], options)
      await until(() => agent.child.exitCode !== null || agent.output().includes('is waiting for runs'))
      if (agent.child.exitCode !== null) throw new Error(`The agent ended:\n${agent.output()}`)
      return agent
    },
    run: (project, args = [], options = undefined) => project.run(['--queue', url, ...args], options),
  }
}

/** A Redis of the current test's own, which keeps its data from `stop` to `start`. */
async function startRedis() {
  const [port, folder] = [await freePort(), mkdtempSync(join(tmpdir(), 'tutti-redis-'))]
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`
  const client = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 20, disconnectTimeout: 0 }).on(
    'error',
    () => {},
  )
  let child
  const redis = {
    url,
    client,
    async start() {
      child = spawn(
        'redis-server',
        ['--bind', '127.0.0.1', '--port', port, '--requirepass', PASSWORD, '--dir', folder, '--save', '3600 1'],
        { stdio: 'ignore' },
      )
      await client.ping()
    },
    async stop(signal = 'SIGTERM') {
      if (child.kill(signal)) await once(child, 'exit')
    },
    ...sidesOf(url),
    /** The same Redis, reached by another way. */
    at: sidesOf,
  }
  onTestFinished(async () => {
    client.disconnect()
    await redis.stop('SIGKILL')
    rmSync(folder, { recursive: true })
  })
  await redis.start()
  return redis
}
