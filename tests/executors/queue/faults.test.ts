import { Queue } from 'bullmq'
import { expect } from 'vitest'
import { bin, configFile, createProject } from '../../support/project.js'
import { PASSWORD, redisTest, until } from '../../support/redis.js'

const checkouts = (count, files) => Array.from({ length: count }, () => createProject(files))

// Its second test ends only in a checkout that has a file named `go`.
const GATED = `import { existsSync, writeFileSync } from 'node:fs'
test('first', () => console.log('printed by first'))
test('second', async () => {
  writeFileSync('started', '')
  await vi.waitUntil(() => existsSync('go'), 40_000)
  writeFileSync('ended', '')
}, 0)`

for (const [signal, args] of [
  ['SIGKILL', ['--queueTimeout=9000']],
  ['SIGTERM', ['--queueAttempts=1']],
]) {
  redisTest(`after ${signal} to an agent, its file runs on one that joins late, and is reported once`, async redis => {
    const [here, doomed, late] = checkouts(3, { 'a.test.js': GATED })
    const agent = await redis.agent(doomed)
    const running = redis.run(here, args)
    await until(() => doomed.exists('started'))
    late.write('go', '')
    const successor = await redis.agent(late, ['--once'])
    agent.child.kill(signal)
    const run = await running
    expect([run.code, run.report.numTotalTests, run.states], run.output).toEqual([
      0,
      2,
      { first: 'passed', second: 'passed' },
    ])
    expect(run.output.match(/printed by first/g)).toHaveLength(1)
    expect(await successor.ended).toMatchObject({ code: 0, output: expect.stringContaining('Files run here: 1.') })
  })
}

redisTest('a file that kills its agents fails after the given attempts, and the others pass', async redis => {
  const [here, there] = checkouts(2, {
    'killer.test.js': `test('kills', () => { log('attempt'); process.kill(process.ppid, 'SIGKILL') })`,
    'other.test.js': `test('other', () => {})`,
  })
  await Promise.all([1, 2, 3].map(() => redis.agent(there)))
  const run = await redis.run(here, ['--queueAttempts=2', '--queueTimeout=9000'])
  expect([run.code, run.states, run.errors]).toEqual([
    1,
    { other: 'passed' },
    { 'killer.test.js': expect.stringContaining('given up after 2 attempts') },
  ])
  expect(there.takeLog()).toEqual(['attempt', 'attempt'])
})

redisTest('a result that is ready while Redis is down arrives after it is back', async redis => {
  const [here, there] = checkouts(2, { 'a.test.js': GATED, 'b.test.js': `test('third', () => {})` })
  await redis.agent(there)
  const running = redis.run(here)
  await until(() => there.exists('started'))
  await redis.stop()
  there.write('go', '')
  await until(() => there.exists('ended'))
  await redis.start()
  const run = await running
  expect([run.code, run.report.numTotalTests, run.report.numPassedTests], run.output).toEqual([0, 3, 3])
})

redisTest('a Redis that forgets the run ends it with an error', async redis => {
  const running = redis.run(createProject({ 'a.test.js': '' }))
  await until(async () => (await redis.client.keys('*:wait')).length > 0)
  await redis.client.flushall()
  expect(await running).toMatchObject({ code: 1, output: expect.stringContaining('has lost this run') })
})

redisTest('an agent that differs is refused, and both sides learn how', async redis => {
  const [here, there] = checkouts(2, {
    'vitest.config.js': 'export default { test: { env: { TOKEN: process.env.TOKEN } } }',
    'a.test.js': `test('a', () => log('ran'))`,
    'lib.js': '1',
  })
  there.write('lib.js', '2')
  here.write('new.js', '')
  here.write('report.json', '{}')
  const agent = await redis.agent(there, ['--testTimeout=7'], { env: { TOKEN: 'agent-secret' } })
  const run = await redis.run(here, ['--queueTimeout=3000'], { env: { TOKEN: 'run-secret' } })
  for (const output of [run.output, agent.output()]) {
    expect(output).toMatch(
      /"env.TOKEN".*\n.*"testTimeout" is 5000 in the run, and 7 on the agent\n.*lib.js has another content\n.*new.js is missing on the agent/,
    )
    expect(output).not.toMatch(/secret|report.json/)
  }
  expect([run.code, run.report.success, there.takeLog()]).toEqual([1, false, []])
  expect(run.output).toContain('No agent has served the queue')
})

redisTest('an agent whose global setup fails says so, and with --once ends in failure', async redis => {
  const files = {
    'vitest.config.js': configFile({ globalSetup: 'setup.js' }),
    'setup.js': `export default () => { if (process.env.BREAK) throw new Error('no database') }`,
    'a.test.js': '',
  }
  const [here, there] = checkouts(2, files)
  const run = here.node([bin, 'run', '--globals', '--queue', redis.url])
  await until(() => redis.client.exists('tutti:default:runs'))
  const agent = await redis.agent(there, ['--once', '--queueTimeout=2000'], { env: { BREAK: '1' } })
  expect(await agent.ended).toMatchObject({
    code: 1,
    output: expect.stringContaining('could not get ready: no database'),
  })
  await until(() => run.output().includes('no database'))
})

redisTest('the keys of a killed run expire, and its jobs hold names that must stay in the project', async redis => {
  const [here, there] = checkouts(2, { 'a.test.js': `test('a', () => {})`, 'b.test.js': GATED })
  there.write('../outside.test.js', `log('escaped')`)
  const run = here.node([bin, 'run', '--globals', '--reporter=verbose', '--queue', redis.url])
  await until(async () => (await redis.client.keys('*:file-*')).length === 2)
  const [id] = await redis.client.zrange('tutti:default:runs', 0, 0)
  const queue = new Queue(id, { connection: redis.client, prefix: 'tutti:default' })
  const job = (await queue.getWaiting()).find(({ data }) => data.file === 'a.test.js')
  expect(job.data).toEqual({ project: '', file: 'a.test.js', pool: 'forks', taskId: '-2087029864', attempts: 0 })
  await job.updateData({ ...job.data, file: '../outside.test.js' })
  await queue.close()
  there.write('go', '')
  await redis.agent(there, ['--once'])
  expect((await run.ended).output).toContain('"../outside.test.js" from the queue leads out of')
  expect(there.takeLog()).toEqual([])

  const killed = here.node([bin, 'run', '--globals', '--queue', redis.url])
  const lifetimes = async () => Promise.all((await redis.client.keys('*')).map(key => redis.client.pttl(key)))
  await until(async () => (await redis.client.keys('*:file-*')).length === 2 && !(await lifetimes()).includes(-1))
  killed.child.kill('SIGKILL')
  await killed.ended
  expect(await lifetimes()).toSatisfy(all => all.length > 4 && all.every(time => time > 0))
})

redisTest('a Redis that cannot be used gives an error without the password', async redis => {
  const project = createProject({
    'a.test.js': '',
    'object.config.js': `export default { test: { queue: new URL('${redis.url}') } }`,
  })
  const fails = async (args, message) => {
    const { code, output } = await project.cli(args)
    expect([code, output]).toEqual([1, expect.stringMatching(message)])
    expect(output).not.toContain(PASSWORD)
  }
  await fails(
    ['run', '--queue', redis.url.replace(PASSWORD, `${PASSWORD}-wrong`)],
    /Redis at redis:\/\/127.0.0.1:\d+ refused a request: WRONGPASS/,
  )
  await fails(['run', '--queue', redis.url.replace(PASSWORD, `${PASSWORD}/bare`)], /must be a URL/)
  await fails(['run', '--config', 'object.config.js'], /"queue" .*must be a string/)
  await fails(['agent', redis.url], /takes no filters/)
  await redis.stop()
  await Promise.all(
    ['run', 'agent'].map(command =>
      fails([command, '--queue', redis.url, '--queueTimeout=1000'], /did not answer for 1 s: .*ECONNREFUSED/),
    ),
  )
})
