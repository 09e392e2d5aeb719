import { expect, onTestFinished, test, vi } from 'vitest'
import { PluginWatch } from '../../src/modules/plugin-watch.js'
import { runProject } from '../support/project.js'

const MINUTE = 60_000

test.for([
  ['resolveId', 'resolving "./stuck.js"'],
  ['load', 'transforming'],
  ['transform', 'transforming'],
])('a %s hook that never settles fails the files that need it', async ([hook, job]) => {
  const importer = `import './stuck.js'; test('never', () => {})`
  const { code, states, errors, log } = await runProject(
    {
      // In the host, five minutes pass in two seconds.
      'vitest.config.js': `const { setTimeout } = globalThis
      globalThis.setTimeout = (run, delay, ...rest) => setTimeout(run, delay === ${5 * MINUTE} ? 2000 : delay, ...rest)
      const hook = (...args) => args.some(text => text?.endsWith?.('stuck.js')) ? new Promise(() => log('called')) : undefined
      export default { plugins: [{ name: 'stuck', enforce: 'pre', ${hook}: hook }] }`,
      'stuck.js': '',
      'a.test.js': importer,
      'b.test.js': importer,
      'c.test.js': `test('goes on', () => {})`,
    },
    ['--maxWorkers=1'],
  )
  const message = expect.stringContaining(`Vite's plugins did not finish ${job}`)
  expect({ code, states, errors }).toEqual({
    code: 1,
    states: { 'goes on': 'passed' },
    errors: { 'a.test.js': message, 'b.test.js': message },
  })
  // A module is waited for once, but each importer resolves for itself.
  expect(log).toHaveLength(hook === 'resolveId' ? 2 : 1)
})

test('a call may take any time while others end', async () => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const watch = new PluginWatch()
  const calls = [4, 8, 12, 18].map(minutes =>
    watch.guard(new Promise(resolve => setTimeout(resolve, minutes * MINUTE)), 'its work'),
  )
  const outcomes = Promise.allSettled(calls)
  await vi.runAllTimersAsync()
  expect((await outcomes).map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'fulfilled', 'rejected'])
})
