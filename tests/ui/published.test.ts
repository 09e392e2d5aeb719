import { cpSync, rmSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { PNG } from 'pngjs'
import { expect } from 'vitest'
import { browserConfig } from '../support/browser.js'
import { configFile, createProject } from '../support/project.js'
import { eventually, pageTest as test, rowsOn, statusOn, textOn } from '../support/results-page.js'

/** Opens a copy of the report's folder, as a reader does who has nothing else of the project. */
async function openPublished(page, project) {
  cpSync(project.path('html'), project.path('../published'), { recursive: true })
  rmSync(project.root, { recursive: true })
  await page.goto(pathToFileURL(project.path('../published/index.html')).href)
}

test.for(['v8', 'istanbul'])(
  'what never ran is marked, and the report of %s is in the folder',
  async (provider, { page }) => {
    const project = createProject({
      'vitest.config.js': configFile({ coverage: { enabled: true, provider, reporter: ['html'] } }),
      'pick.js': `export const unused = () => never()\nexport const pick = flag =>\n  flag\n    ? 'yes'\n    : 'no'\n`,
      'a.test.js': `import { pick } from './pick.js'\ntest('picks', () => { pick(true) })`,
    })
    await project.run(['--reporter=html'])
    await openPublished(page, project)
    await page.getByRole('link', { name: 'Coverage' }).click()
    const report = await page.getByRole('link', { name: "provider's report" }).evaluate(link => link.href)
    await page.getByRole('link', { name: 'pick.js' }).click()
    await eventually(() => page.locator('.line.partial, .line.failed').allTextContents()).toEqual([
      'export const unused = () => never()\n',
      '  flag\n',
      "    : 'no'\n",
    ])
    expect((await page.locator('.line mark').allTextContents()).join('')).toBe('never()')
    await page.goto(report)
    await page.getByRole('link', { name: 'pick.js' }).waitFor()
  },
)

test('merged reports show every shard, with its attachments and unhandled errors', async ({ page }) => {
  const project = createProject({
    'a.test.js': `test('attaches', ({ annotate }) => annotate('see', { body: 'two pears', bodyEncoding: 'utf-8' }))`,
    'b.test.js': `test('leaks', async () => { Promise.reject(new Error('lost')); await new Promise(end => setTimeout(end, 5)) })`,
  })
  for (const shard of ['1/2', '2/2']) await project.run([`--shard=${shard}`, '--reporter=blob'])
  await project.run(['--merge-reports', '--reporter=html'])
  await openPublished(page, project)
  await eventually(() => rowsOn(page)).toEqual(['passed a.test.js', 'failed b.test.js', 'passed leaks'])
  expect(await textOn(page)).toMatch(/Unhandled errors\s+b\.test\.js › leaks\s+Error: lost/)
  await page.getByRole('searchbox').fill('attaches')
  await page.getByRole('treeitem', { name: 'attaches' }).click()
  await eventually(() => textOn(page)).toContain('two pears')
})

test('a teardown that fails after the run still reaches the report', async ({ page }) => {
  const project = createProject({
    'vitest.config.js': configFile({ globalSetup: './setup.js' }),
    'setup.js': `export const teardown = () => { throw new Error('still mounted') }`,
    'a.test.js': `test('a', () => {})`,
  })
  expect((await project.run(['--reporter=html'])).code).toBe(1)
  await openPublished(page, project)
  await eventually(() => textOn(page)).toMatch(/Teardown failed\s+Error: still mounted/)
  expect(await statusOn(page)).toMatch(/^Failed/)
})

test(
  'a screenshot that differs in a real browser is shown beside its reference',
  { timeout: 180_000 },
  async ({ page }) => {
    const project = createProject({
      'vitest.config.js': browserConfig({ browser: 'expect: { toMatchScreenshot: { timeout: 30_000 } }' }),
      [`__screenshots__/a.test.js/box-chromium-${process.platform}.png`]: PNG.sync.write(
        new PNG({ width: 30, height: 20 }),
      ),
      'a.test.js': `test('looks right', async () => {
      document.body.innerHTML = '<div style="width: 30px; height: 20px; background: navy"></div>'
      await expect(document.querySelector('div')).toMatchScreenshot('box')
    })`,
    })
    await project.run(['--reporter=html'])
    await openPublished(page, project)
    await page.getByRole('treeitem', { name: 'looks right' }).click()
    const images = () => page.locator('main img').evaluateAll(all => all.map(one => `${one.alt} ${one.naturalWidth}`))
    await eventually(images).toEqual(['reference 30', 'actual 30'])
    await page.getByRole('button', { name: 'Diff' }).click()
    await eventually(images).toEqual(['diff 30'])
  },
)
