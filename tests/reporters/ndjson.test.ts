import { expect, test } from 'vitest'
import { bin, createProject } from '../support/project.js'

/** Starts a run. `lines` parses all of its standard output so far. */
function start(project, args = []) {
  const { child, ended } = project.node([bin, 'run', '--globals', '--reporter=ndjson', ...args], {
    env: { NO_COLOR: undefined, FORCE_COLOR: '1' },
  })
  let text = ''
  child.stdout.on('data', chunk => (text += chunk))
  return {
    ended,
    lines: () =>
      text
        .split('\n')
        .slice(0, -1)
        .map(line => JSON.parse(line)),
  }
}

test('each failure is a line as it happens, and nothing else reaches standard output', async () => {
  const project = createProject({
    'vitest.config.js': `console.log('config'); export default { test: { globalSetup: './setup.js' } }`,
    'setup.js': `export default () => { console.log('setup'); return () => { throw new Error('teardown') } }`,
    'price.js': `export const price = () => document.title`,
    'a.test.js': `import { existsSync } from 'node:fs'; import { price } from './price.js'
      test('sum', () => expect({ total: 1 }).toEqual({ total: 2 }))
      test('waits', () => vi.waitUntil(() => existsSync('seen'), 50_000), 0)
      test('prints', () => { console.log('log'); process.stdout.write('raw'); Promise.reject(new Error('stray')) })
      describe('shop', () => { beforeAll(() => price()); test('never', () => {}) })`,
  })
  const { ended, lines } = start(project, ['--reporter=dot'])
  await expect.poll(lines, { timeout: 50_000 }).toHaveLength(1)
  project.write('seen', '')
  expect((await ended).code).toBe(1)
  expect(lines()).toMatchObject([
    {
      type: 'failure',
      file: 'a.test.js',
      line: 2,
      column: 46,
      name: 'sum',
      expected: expect.stringContaining('"total": 2'),
      diff: expect.stringContaining('\n+   "total": 1,\n'),
      stack: ['a.test.js:2:46'],
      rerun: expect.stringMatching(/^npx tutti run a\.test\.js -t (['"])\^sum\$\1 --globals$/),
    },
    { kind: 'suite', name: 'shop', line: 5, expected: null, hint: expect.stringContaining('jsdom') },
    { kind: 'unhandled', message: 'stray', line: 4 },
    { type: 'end', ok: false, passed: 2, failed: 1, skipped: 1 },
    { kind: 'teardown', file: 'setup.js', message: 'teardown' },
    { type: 'end', ok: false },
  ])
})

test('the last line tells of flaky tests and of mistakes, and comes also if nothing could run', async () => {
  const project = createProject({ 'a.test.js': `let n = 0; test('second', { retry: 1 }, () => expect(n++).toBe(1))` })
  const linesOf = async args => {
    const { ended, lines } = start(project, args)
    await ended
    return lines()
  }
  expect(await linesOf(['a.test', 'nothing'])).toMatchObject([
    { ok: true, flaky: [{ name: 'second', attempts: [{ status: 'failed' }, {}] }], warnings: [{ subject: 'nothing' }] },
  ])
  expect(await linesOf(['nothing'])).toMatchObject([{ kind: 'not-run' }, { type: 'end', ok: false }])
  project.write('vitest.config.js', `throw new Error('broken')`)
  for (const args of [[], ['--reporter=junit', '--outputFile.junit=junit.xml']])
    expect(await linesOf(args)).toMatchObject([{ kind: 'config' }, { type: 'end', ok: false }])
})
