import { renameSync, rmSync } from 'node:fs'
import { expect } from 'vitest'
import { configFile, createProject } from '../support/project.js'
import { eventually, openLive, pageTest as test, rowsOn, statusOn, textOn } from '../support/results-page.js'

const passes = name => `test('${name}', () => {})`
const fails = name => `test('${name}', () => expect(1).toBe(2))`

test('a partial run leaves an unhandled error on its file and test, and a failed hook on its suite', async ({
  page,
}) => {
  const project = createProject({
    'leak.test.js': `test('leaks', async () => { Promise.reject(new Error('lost')); await new Promise(end => setTimeout(end, 5)) })`,
    'hook.test.js': `describe('guarded', () => { beforeAll(() => { throw new Error('no database') }); ${passes('inside')} })
      ${passes('beside')}`,
    'other.test.js': passes('other'),
  })
  const { press, ran, select } = await openLive(page, project)
  await press('Rerun', 'beside')
  project.write('other.test.js', passes('edited'))
  await ran()
  expect([await statusOn(page), await rowsOn(page)]).toEqual([
    expect.stringMatching(/^Failed/),
    [
      'failed hook.test.js',
      'failed guarded',
      'skipped inside',
      'passed beside',
      'failed leak.test.js',
      'passed leaks',
      'passed other.test.js',
    ],
  ])
  await select('inside')
  expect(await textOn(page)).toMatch(/It did not run, because a hook of guarded failed\s+Error: no database/)
  for (const row of ['leaks', 'leak.test.js']) {
    await select(row)
    expect(await textOn(page)).toMatch(/Unhandled errors\s+Error: lost/)
  }
  for (const name of ['leak', 'hook']) rmSync(project.path(`${name}.test.js`))
  await eventually(() => rowsOn(page)).toEqual(['passed other.test.js'])
  expect(await statusOn(page)).toMatch(/^Passed/)
})

test('a cancelled run keeps the results that it did not reach, and counts only its own', async ({ page }) => {
  const project = createProject({
    'a.test.js': `import { existsSync } from 'node:fs'
      ${passes('first')}
      test('waits', ({ signal }) => existsSync('hold') && new Promise(end => signal.addEventListener('abort', end)), 60_000)
      ${fails('last')}`,
    'b.test.js': passes('other'),
  })
  const { ran } = await openLive(page, project, ['--maxWorkers=1'])
  const before = await rowsOn(page)
  project.write('hold', '')
  await page.getByRole('button', { name: 'Run all' }).click()
  await eventually(() => statusOn(page)).toBe('Running 1 of 4')
  await page.getByRole('button', { name: 'Cancel' }).click()
  await ran()
  expect([await statusOn(page), await rowsOn(page)]).toEqual(['Failed · Cancelled', before])
  expect(before).toContain('failed last')
})

test('a file that is renamed before it has run leaves no row', async ({ page }) => {
  const project = createProject({ 'old.test.js': passes('a'), 'stays.test.js': passes('b') })
  await openLive(page, project, ['--standalone'])
  await eventually(() => rowsOn(page)).toEqual(['pending old.test.js', 'pending stays.test.js'])
  renameSync(project.path('old.test.js'), project.path('new.test.js'))
  await eventually(() => rowsOn(page)).toEqual(['passed new.test.js', 'pending stays.test.js'])
})

test('a link keeps to its test, and the filters outlive their tag and a reload', async ({ page }) => {
  const tagged = `test('a > b', { tags: ['slow'] }, () => console.log('linked'))`
  const project = createProject({
    'vitest.config.js': configFile({ tags: [{ name: 'slow' }] }),
    'a.test.js': `${passes('a > b')}\n${tagged}`,
  })
  const { ran, select } = await openLive(page, project)
  await page.getByLabel('Tag').selectOption('slow')
  await select('a > b')
  project.write('a.test.js', `${passes('added')}\n${passes('a > b')}\n${tagged.replace(`'slow'`, '')}`)
  await ran()
  await page.reload()
  await eventually(() => textOn(page)).toMatch(/a > b[^]*linked/)
  expect([await page.getByLabel('Tag').inputValue(), await rowsOn(page)]).toEqual(['slow', []])
  await page.getByRole('button', { name: 'Clear filters' }).click()
  await eventually(() => rowsOn(page)).toHaveLength(4)
})

test('a missed threshold and a broken config are shown with their reason, and partial coverage as such', async ({
  page,
}) => {
  const config = lines => configFile({ coverage: { enabled: true, reporter: [], thresholds: { lines } } })
  const project = createProject({
    'vitest.config.js': config(100),
    'half.js': 'export const half = () => {\n  return 1\n}',
    'a.test.js': `import './half.js'\n${passes('one')}\n${passes('two')}`,
  })
  const { press } = await openLive(page, project)
  expect([await statusOn(page), await textOn(page)]).toEqual([
    expect.stringMatching(/^Failed/),
    expect.stringMatching(/Missed thresholds[^]*\(50%\) does not meet/),
  ])
  await page.getByRole('searchbox').fill('one')
  await press('Rerun', 'one')
  await page.getByRole('link', { name: 'Coverage' }).click()
  await eventually(() => textOn(page)).toContain('This coverage is partial')
  await press('Run all')
  expect(await textOn(page)).not.toContain('partial')

  await page.getByRole('link', { name: 'Tutti' }).click()
  project.write('vitest.config.js', config(50))
  await eventually(() => statusOn(page)).toMatch(/^Passed/)
  project.write('vitest.config.js', `throw new Error('a typo')`)
  await eventually(() => textOn(page)).toMatch(/The config could not be loaded[^]*a typo/)
  expect(await statusOn(page)).toMatch(/^Failed/)
})

test('updating snapshots with nothing to update runs nothing', async ({ page }) => {
  const project = createProject({ 'a.test.js': `test('a', () => log('ran'))` })
  const { press, output } = await openLive(page, project)
  const answered = page.waitForResponse(/commands/)
  await page.getByRole('button', { name: 'Update snapshots' }).click()
  await answered
  expect(await statusOn(page)).toMatch(/^Passed/)
  await press('Run all')
  expect([project.takeLog(), output().match(/RERUN/g)]).toEqual([['ran', 'ran'], ['RERUN']])
})

test('without allowExec the page shows results and attachments, and offers no command', async ({ page }) => {
  const project = createProject({
    'note.txt': 'attached',
    'a.test.js': `test('annotates', async ({ annotate }) => { await annotate('see', { path: 'note.txt' }); expect(1).toBe(2) })`,
  })
  const { select } = await openLive(page, project, ['--api.allowExec=false'])
  await select('annotates')
  const address = await page.locator('.note a').getAttribute('href')
  expect(await (await fetch(address)).text()).toBe('attached')
  expect(await page.getByRole('button', { name: /run|update|cancel/i }).count()).toBe(0)
})
