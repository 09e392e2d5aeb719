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
