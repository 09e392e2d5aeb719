import { expect } from 'vitest'
import { WITHOUT_PRELOAD } from '../../support/incremental.js'
import { createProject } from '../../support/project.js'
import { redisTest } from '../../support/redis.js'

redisTest('an agent replays from a store that another checkout has filled, if the run asks for that', async redis => {
  const files = {
    'v.txt': '1',
    'plain.test.js': `test('plain', () => console.log('a line'))`,
    'read.test.js': `test('reads', () => expect(require('fs').readFileSync('v.txt', 'utf8')).toBe('1'))`,
  }
  const [here, there] = [createProject(files), createProject({ ...files, 'v.txt': '2' })]
  const dir = `--incremental.dir=${createProject({}).path('store')}`
  await here.run(['--incremental', dir], WITHOUT_PRELOAD)
  here.write('v.txt', '2')
  await redis.agent(there, [dir], WITHOUT_PRELOAD)
  const { states, output } = await redis.run(here, ['--incremental'], WITHOUT_PRELOAD)
  expect(states).toEqual({ plain: 'passed', reads: 'failed' })
  expect(output).toMatch(/a line[^]*\(2\), 1 replayed/)
  expect((await redis.run(here, [], WITHOUT_PRELOAD)).output).not.toContain('replayed')
})
