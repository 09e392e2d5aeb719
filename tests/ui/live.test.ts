import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, onTestFinished } from 'vitest'
import { configFile, createProject } from '../support/project.js'
import { eventually, openLive, pageTest as test, rowsOn, serve, statusOn } from '../support/results-page.js'

test('results arrive as they come, and a run can be cancelled', async ({ page }) => {
  const { url } = await serve(
    createProject({
      'a.test.js': `test('<script>window.hacked = 1</script>', () => {})
      test('waits', ({ signal }) => new Promise(resolve => signal.addEventListener('abort', resolve)), 60_000)
      test('never starts', () => {})`,
    }),
  )
  await page.goto(url.href)
  await page.getByRole('searchbox').fill('a.test')
  await eventually(() => rowsOn(page)).toEqual([
    'running a.test.js',
    'passed <script>window.hacked = 1</script>',
    'running waits',
    'pending never starts',
  ])
  await page.getByRole('button', { name: 'Cancel' }).click()
  await eventually(() => statusOn(page)).toBe('Cancelled')
  expect([(await rowsOn(page)).at(-1), await page.evaluate(() => window.hacked)]).toEqual([
    'skipped never starts',
    undefined,
  ])
})

test('a test, a file, the failures and everything can be run again, and snapshots updated', async ({ page }) => {
  const project = createProject({
    'a.test.js': `test('one', () => log('one'))
      test('two', () => { log('two'); expect(2).toMatchSnapshot() })
      test('three', () => { log('three'); expect(3).toMatchSnapshot() })`,
    '__snapshots__/a.test.js.snap': 'exports[`three 1`] = `0`;\nexports[`two 1`] = `0`;\n',
    'b.test.js': `test('four', () => log('four'))`,
  })
  const live = await openLive(page, project)
  const press = (name, row) => live.press(name, row).then(() => project.takeLog().sort())
  project.takeLog()
  expect(await press('Rerun', 'one')).toEqual(['one'])
  expect(await rowsOn(page)).toEqual([
    'failed a.test.js',
    'passed one',
    'failed two',
    'failed three',
    'passed b.test.js',
  ])
  expect(await press('Rerun failed')).toEqual(['one', 'three', 'two'])
  expect(await press('Update snapshot', 'two')).toEqual(['two'])
  expect(project.read('__snapshots__/a.test.js.snap').match(/`\d`/g)).toEqual(['`0`', '`2`'])
  expect(await press('Rerun', 'b.test.js')).toEqual(['four'])
  expect(await press('Update snapshots')).toEqual(['one', 'three', 'two'])
  expect(project.read('__snapshots__/a.test.js.snap').match(/`\d`/g)).toEqual(['`3`', '`2`'])
  expect(await press('Run all')).toEqual(['four', 'one', 'three', 'two'])
  await eventually(() => statusOn(page)).toMatch(/^Passed/)
})

test('a lost connection is shown, and the page catches up when it returns', async ({ page }) => {
  const project = createProject({ 'a.test.js': `test('old', () => {})`, 'vitest.config.js': configFile({}) })
  const { url, output } = await serve(project)
  await page.goto(url.href)
  await eventually(() => rowsOn(page)).toEqual(['passed a.test.js'])
  await eventually(output).toContain('Waiting for file changes')
  await page.route('**/events?*', route => route.abort())
  project.write('b.spec.mjs', `test('new', () => expect(1).toBe(2))`)
  project.write('vitest.config.js', configFile({ include: ['*.mjs'] }))
  await eventually(() => page.getByRole('alert').allTextContents()).toEqual([
    expect.stringContaining('connection is lost'),
  ])
  await page.unrouteAll()
  await eventually(() => rowsOn(page)).toEqual(['failed b.spec.mjs', 'failed new'])
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('a page without the token gets nothing, and nor does another origin that has it', async ({ page }) => {
  const project = createProject({ 'a.test.js': `test('a', () => log('ran'))` })
  const { url, output } = await serve(project)
  const foreign = createServer((_, response) => response.end('<p>another site')).listen(0, '127.0.0.1')
  onTestFinished(() => void foreign.close())
  await Promise.all([once(foreign, 'listening'), eventually(output).toContain('Waiting for file changes')])

  expect((await page.goto(url.origin + url.pathname)).status()).toBe(403)
  await page.goto(`http://127.0.0.1:${foreign.address().port}`)
  const answer = page.waitForResponse(/commands/)
  const stream = await page.evaluate(
    async ([base, search]) => {
      await fetch(`${base}commands${search}`, { method: 'POST', mode: 'no-cors', body: '{"type":"rerun"}' }).catch(
        () => {},
      )
      const source = new EventSource(`${base}events${search}`)
      return new Promise(settle =>
        ['report', 'error'].forEach(type => source.addEventListener(type, () => settle(type))),
      )
    },
    [url.origin + url.pathname, url.search],
  )
  expect([(await answer).status(), stream, project.takeLog()]).toEqual([403, 'error', ['ran']])
})
