import { expect, onTestFinished, test } from 'vitest'
import { chromiumPath, needBrowser } from './browser.js'
import { bin } from './project.js'

/** A test with a `page` in Chromium. It fails if the page logs an uncaught error or asks another host for anything. */
export const pageTest = test.extend({
  browser: [
    // oxlint-disable-next-line no-empty-pattern -- a fixture names what it needs in this pattern
    async ({}, use) => {
      const browser =
        chromiumPath &&
        (await (
          await import('playwright')
        ).chromium.launch({ executablePath: chromiumPath, args: process.getuid?.() === 0 ? ['--no-sandbox'] : [] }))
      await use(browser)
      await browser?.close()
    },
    { scope: 'file' },
  ],
  page: async ({ browser, task, skip }, use) => {
    needBrowser({ task, skip })
    const page = await browser.newPage()
    const faults = []
    page.on('pageerror', error => faults.push(error.message))
    page.on(
      'request',
      request => /^(?:file:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()),
    )
    await use(page)
    await page.close()
    expect(faults).toEqual([])
  },
})

/** Starts `tutti --ui` in watch mode on a free port, and gives the address that it prints. */
export async function serve(project, args = ['--ui', '--no-open'], options = {}) {
  const process = project.node([bin, '--watch', '--globals', '--api.port=0', ...args], options)
  await expect.poll(process.output, { timeout: 40_000, interval: 20 }).toMatch(/started at \S+\n/)
  onTestFinished(async () => {
    process.child.kill('SIGTERM')
    await process.ended
  })
  return { ...process, url: new URL(/started at (\S+)/.exec(process.output())[1]) }
}

/** The rows of the tree, as `state name`. */
export function rowsOn(page) {
  return page
    .getByRole('treeitem')
    .evaluateAll(rows =>
      rows.map(row => `${row.querySelector('.state').ariaLabel} ${row.querySelector('.name').textContent}`),
    )
}

export function eventually(read) {
  return expect.poll(read, { timeout: 30_000, interval: 20 })
}

export const statusOn = page => page.getByRole('status').textContent()

export const textOn = page => page.locator('main').innerText()

/** Opens the live page of a project, once its first run has ended. */
export async function openLive(page, project, args = []) {
  const { url, output } = await serve(project, ['--ui', '--no-open', ...args])
  let rests = 0
  let shown = '0'
  /** Waits for the end of the next run. */
  const ran = async () => {
    rests++
    await eventually(() => output().match(/for file changes/g)?.length).toBe(rests)
    // The page hears of the run through its own connection, which may lag behind the terminal.
    await eventually(() => page.locator('header').getAttribute('data-run')).not.toBe(shown)
    await eventually(() => statusOn(page)).not.toMatch(/Running/)
    shown = await page.locator('header').getAttribute('data-run')
  }
  const select = async name => {
    await page.getByRole('treeitem', { name }).click()
    await page.getByRole('heading', { name, level: 1 }).waitFor()
  }
  /** Presses a button that starts a run, on the page of a row if one is named. */
  const press = async (name, row) => {
    if (row) await select(row)
    await page.getByRole('button', { name, exact: true }).click()
    await ran()
  }
  await page.goto(url.href)
  if (args.includes('--standalone')) await eventually(output).toContain('for file changes')
  else await ran()
  return { output, press, ran, select }
}
