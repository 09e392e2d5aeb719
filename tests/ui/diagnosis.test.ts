import { pathToFileURL } from 'node:url'
import { expect, vi } from 'vitest'
import { createProject } from '../support/project.js'
import { eventually, openLive, pageTest as test, rowsOn, statusOn, textOn } from '../support/results-page.js'

vi.setConfig({ testTimeout: 180_000 })

const SLOW_HOOK = 'beforeAll(() => new Promise(resolve => setTimeout(resolve, 300)))'

test('the report marks, lists and filters flaky tests, shows each attempt, and tells what would be faster', async ({
  page,
}) => {
  const project = createProject({
    'a.test.js': `${SLOW_HOOK}
      let n = 0
      test('steady', () => {})
      test('leap year', { retry: 3 }, () => expect(++n).toBe(3))`,
  })
  await project.cli(['run', '--globals'])
  await project.cli(['run', '--globals', '--reporter=html', '--failOnFlaky'])
  await page.goto(pathToFileURL(project.path('html/index.html')).href)
  await eventually(() => textOn(page)).toMatch(/Flaky tests\s+1\s[^]*leap year[^]*Flaky tests that fail the run/)
  expect(await statusOn(page)).toMatch(/^Failed/)
  await page.getByRole('button', { name: 'Flaky 1' }).click()
  await eventually(() => rowsOn(page)).toEqual(['failed a.test.js', 'passed leap year'])
  await page.getByRole('treeitem', { name: 'leap year flaky' }).click()
  await eventually(() => textOn(page)).toMatch(
    /It failed 2 of its last 2 runs[^]*Attempt 1[^]*expected 1 to be 3[^]*Attempt 2[^]*expected 2 to be 3[^]*Attempt 3/,
  )
  await page.getByRole('link', { name: 'Doctor' }).click()
  await eventually(() => textOn(page)).toMatch(/s\s+at most\s+hook The beforeAll and afterAll hooks of a.test.js take/)
  expect(await page.getByRole('button', { name: 'Examine' }).count()).toBe(0)
})

test('the live page explains failures, and examines the suite', async ({ page }) => {
  const project = createProject({
    'a.test.js': `${SLOW_HOOK}
      test('signs in', () => { globalThis.user = '<b>' })
      test('guest', () => expect(globalThis.user).toBe(undefined))`,
  })
  const patiently = read => expect.poll(read, { timeout: 120_000, interval: 50 })
  await openLive(page, project)
  await page.getByRole('button', { name: 'Explain failures' }).click()
  await page.getByRole('button', { name: 'Cancel' }).waitFor()
  await patiently(() => textOn(page)).toMatch(/polluted a.test.js › guest[^]*globalThis.user = '<b>'[^]*npx tutti run/)
  await page.getByRole('region', { name: 'Causes' }).getByRole('link', { name: 'signs in' }).click()
  await page.getByRole('heading', { name: 'signs in', level: 1 }).waitFor()

  await page.getByRole('link', { name: 'Doctor' }).click()
  await eventually(() => textOn(page)).toContain('From the latest run of each file')
  await page.getByRole('button', { name: 'Examine' }).click()
  await patiently(() => textOn(page)).toMatch(/needs a passing suite[^]*beforeAll and afterAll hooks/)
})
