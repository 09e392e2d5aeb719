import { readdirSync, readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { configFile, createProject } from '../../support/project.js'
import { redisTest, until } from '../../support/redis.js'

const checkouts = (count, files) => Array.from({ length: count }, () => createProject(files))

redisTest('a run through agents in other folders gives the results and coverage of a local run', async redis => {
  const [here, ...others] = checkouts(3, {
    'vitest.config.js': configFile({ coverage: { include: ['src/**'], reporter: ['json'], reportOnFailure: true } }),
    'src/sign.ts': 'export function sign(n: number) {\n  if (n < 0) return -1\n  return n > 0 ? 1 : 0\n}',
    'src/untested.ts': 'export const idle = () => 1',
    'a.test.ts': `import { sign } from './src/sign'\ntest('negative', () => expect(sign(-2)).toBe(-1))\ntest.skip('skipped', () => {})`,
    'b.test.ts': `import { sign } from './src/sign'\ndescribe('positive', () => { test('wrong', () => { console.log('a line'); expect(sign(2)).toBe(2) }) })`,
    'c.test.ts': `import { sign } from './src/sign'\ntest('zero', () => expect(sign(0)).toBe(0))`,
    'd.test.ts': `import './missing.js'`,
    'e.test.ts': `test('crash', () => { process.kill(process.pid, 'SIGKILL') })`,
  })
  await Promise.all(others.map(project => redis.agent(project)))
  const observe = async running => [await running, JSON.parse(here.read('coverage/coverage-final.json'))]
  const ownFrames = errors =>
    Object.values(errors)
      .map(text => text.split('\n').filter(line => !/^\s+at /.test(line) || line.includes('/project/')))
      .sort()
  for (const provider of ['v8', 'istanbul']) {
    const flags = ['--coverage', `--coverage.provider=${provider}`]
    const [local, localCoverage] = await observe(here.run(flags))
    const [queued, queuedCoverage] = await observe(redis.run(here, flags))
    expect(queued.states, queued.output).toEqual({
      'negative': 'passed',
      'skipped': 'skipped',
      'positive > wrong': 'failed',
      'zero': 'passed',
      'crash': 'failed',
    })
    expect([queued.code, queued.states, ownFrames(queued.errors)]).toEqual([
      local.code,
      local.states,
      ownFrames(local.errors),
    ])
    expect(queued.output).toMatch(/a line[^]*❯ b\.test\.ts:2:/)
    expect(queuedCoverage[here.path('src/sign.ts')].f).toEqual({ 0: 3 })
    expect(queuedCoverage).toEqual(localCoverage)
  }
  expect(await redis.client.keys('*')).toSatisfy(keys => !keys.some(key => /file-|manifest|messages/.test(key)))
})

redisTest('snapshots and attachments arrive in the checkout of the run', async redis => {
  const files = {
    'a.test.ts': `import { writeFileSync } from 'node:fs'
test('all', async ({ annotate }) => {
  expect('stored').toMatchSnapshot()
  expect('inline').toMatchInlineSnapshot()
  await expect('raw').toMatchFileSnapshot('./out/raw.txt')
  writeFileSync('made.bin', Buffer.from([0, 255, 7]))
  await annotate('picture', { path: 'made.bin' })
})`,
    'b.test.ts': `test('none', () => {})`,
    '__snapshots__/b.test.ts.snap': 'exports[`gone 1`] = `1`;\n',
  }
  const [here, there] = checkouts(2, files)
  await redis.agent(there)
  const run = await redis.run(here, ['--update', '--reporter=verbose'])
  expect(run.code, run.output).toBe(0)
  expect(run.output).toMatch(/3 written[^]*picture|picture[^]*3 written/)
  expect(here.read('__snapshots__/a.test.ts.snap')).toContain('`"stored"`')
  expect(here.read('a.test.ts')).toContain('toMatchInlineSnapshot(`"inline"`)')
  expect([here.read('out/raw.txt'), here.exists('__snapshots__/b.test.ts.snap')]).toEqual(['raw', false])
  expect(
    readdirSync(here.path('.vitest-attachments')).map(name => [
      ...readFileSync(here.path(`.vitest-attachments/${name}`)),
    ]),
  ).toEqual([[0, 255, 7]])
  expect([there.read('a.test.ts'), there.exists('out'), there.exists('__snapshots__/b.test.ts.snap')]).toEqual([
    files['a.test.ts'],
    false,
    true,
  ])
})

redisTest(
  'files start longest first within their group, under the filters of the run, and bail stops the rest',
  async redis => {
    const file = name =>
      `test('wanted ${name}', () => { log('${name}'); expect('${name}').not.toBe('b') })\ntest('other', () => log('other'))`
    const slow = name =>
      `test('wanted ${name}', async () => { log('${name}'); await new Promise(done => setTimeout(done, 500)) })`
    const [here, there] = checkouts(2, {
      'vitest.config.js': configFile({
        projects: [
          { test: { name: 'late', include: ['z*.js'], sequence: { groupOrder: 1 } } },
          { test: { name: 'early', include: ['*.test.js'] } },
        ],
      }),
      'a.test.js': file('a'),
      'b.test.js': file('b'),
      'c.test.js': slow('c'),
      'd.test.js': file('d'),
      'z.js': file('z'),
    })
    here.write(
      'times.json',
      JSON.stringify({
        format: 'tutti-durations',
        version: 1,
        files: {
          'early:a.test.js': 30,
          'early:b.test.js': 40,
          'early:c.test.js': 20,
          'early:d.test.js': 10,
          'late:z.js': 99,
        },
      }),
    )
    await redis.agent(there)
    await redis.run(here, ['--durations=times.json', '-t', 'wanted'])
    expect(there.takeLog()).toEqual(['b', 'a', 'c', 'd', 'z'])
    const bailed = await redis.run(here, ['--durations=times.json', '--bail=1'])
    expect([bailed.code, bailed.states['wanted b'], bailed.states['wanted z']]).toEqual([1, 'failed', undefined])
    expect(there.takeLog()).not.toContain('z')
    expect(
      bailed.report.testResults.find(({ name }) => name.endsWith('b.test.js')).assertionResults[1].status,
    ).not.toBe('passed')
  },
)

redisTest('an embedder runs both sides, cancels a run, and is left no handle', async redis => {
  const [here, there] = checkouts(2, {
    'vitest.config.js': configFile({ globals: true, globalSetup: 'setup.js', provide: { chosen: 'config' } }),
    'setup.js': `export default project => project.provide('place', project.config.root)`,
    'value.js': 'export default 1',
    'a.test.js': `import { inject } from 'vitest'\nimport './value.js'
test('injects', ({ task }) => { task.meta.seen = [inject('chosen'), inject('place') === import.meta.dirname, new Map([[1n, new Date(0)]])] })
test('unselected', () => {})`,
    'b.test.js': `import { writeFileSync } from 'node:fs'
test('waits', ({ signal }) => new Promise((done) => { signal.onabort = done; writeFileSync(import.meta.dirname + '/started', '') }), 0)\ntest('after', () => {})`,
  })
  const { value, output, code } = await here.script(
    async load => {
      const [{ createVitest }, { existsSync }, { setTimeout }] = await Promise.all(
        ['tutti/node', 'node:fs', 'node:timers/promises'].map(load),
      )
      const { QUEUE: queue, THERE: there } = process.env
      const [vitest, agent] = await Promise.all([
        createVitest('test', { embedded: true, queue }),
        createVitest('test', { embedded: true, queue, root: there }),
      ])
      const serving = agent.serveQueue()
      const [project] = vitest.projects
      vitest.provide('chosen', 'api')
      const {
        testModules: [module],
      } = await vitest.runTestSpecifications([
        project.createSpecification('a.test.js', { testNamePattern: /INJECTS/i }),
      ])
      const [injects, unselected] = module.children.allTests()
      const [chosen, isOwnPlace, map] = injects.meta().seen
      const { worker, importDurations } = module.diagnostic()

      const controller = new AbortController()
      const waiting = project.createSpecification('b.test.js')
      const running = vitest.runTestSpecifications([waiting], false, { signal: controller.signal })
      while (!existsSync(`${there}/started`)) await setTimeout(10)
      controller.abort()
      await running
      await Promise.all([agent.close(), vitest.close(), serving])
      return {
        seen: [chosen, isOwnPlace, map.get(1n).getTime(), unselected.result().state],
        paths: [module.moduleId, ...Object.keys(importDurations).filter(path => path.endsWith('value.js'))],
        agent: worker.agent,
        after: [...waiting.testModule.children.allTests()][1].result().state,
      }
    },
    { env: { QUEUE: redis.url, THERE: there.root } },
  )
  expect(value).toEqual({
    seen: ['api', true, 0, 'skipped'],
    paths: [here.path('a.test.js'), here.path('value.js')],
    agent: expect.any(String),
    after: 'skipped',
  })
  expect([output, code]).toEqual(['', 0])
})

redisTest('runs that share a Redis and an agent get only their own results', async redis => {
  const [first, second, there] = checkouts(3, {
    'a.test.js': `test('a', () => {})`,
    'b.test.js': `test('b', () => {})`,
  })
  const running = [redis.run(first, ['a.test']), redis.run(second, ['b.test'])]
  await until(async () => (await redis.client.zcard('tutti:default:runs')) === 2)
  const stranger = await redis.agent(there, ['--queueName=other'])
  await redis.agent(there)
  expect((await Promise.all(running)).map(run => run.states)).toEqual([{ a: 'passed' }, { b: 'passed' }])
  expect(stranger.output()).not.toContain('Joined')
})
