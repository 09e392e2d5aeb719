// Runs a browser test that fails, and keeps a picture of its trace. It needs a build, and Chromium on PATH.
//
//   node docs/pictures/trace-view.mjs
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright'
import { writeFiles } from '../../bench/hosts.mjs'

const repository = resolve(import.meta.dirname, '../..')
const { startVitest } = await import(pathToFileURL(join(repository, 'dist/node.js')))

const home = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-picture-')))
const root = writeFiles(join(home, 'shop'), {
  'cart.test.js': `import { expect, test } from 'vitest'
import { page } from 'vitest/browser'

test('applies a coupon', async () => {
  document.body.innerHTML = \`<main style="padding: 8px 24px; font-family: sans-serif">
    <h1>Your cart</h1><p>2 pears, 1 melon</p>
    <label>Coupon <input></label> <button>Apply</button>
    <p role="status">Total: 12</p></main>\`
  await page.getByLabelText('Coupon').fill('SPRING')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect.element(page.getByRole('status'), { timeout: 200 }).toHaveTextContent('Total: 10')
})`,
})
mkdirSync(join(home, 'node_modules'))
symlinkSync(join(repository, 'node_modules/playwright'), join(home, 'node_modules/playwright'))

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--no-sandbox'],
})
try {
  await startVitest([], {
    root,
    embedded: true,
    reporters: [['html', { outputDir: 'report' }]],
    browser: { enabled: true, headless: true, provider: 'playwright', name: 'chromium', traceView: 'on' },
  })
  const page = await browser.newPage({ viewport: { width: 1360, height: 1400 } })
  await page.goto(pathToFileURL(join(root, 'report/index.html')).href)
  await page.getByRole('treeitem', { name: 'applies a coupon' }).click()
  await page.getByRole('button', { name: /click/ }).click()
  await page.frameLocator('iframe').getByRole('heading').waitFor()
  await page.getByRole('region', { name: 'Trace' }).screenshot({ path: join(import.meta.dirname, 'trace-view.png') })
} finally {
  await browser.close()
  rmSync(home, { recursive: true })
}
