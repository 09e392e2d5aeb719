// Runs two small projects with the results page on, and keeps pictures of a flaky test, of the causes of failures, and
// of the doctor's report. It needs a build, and Chromium on PATH.
//
//   node docs/pictures/diagnosis-pages.mjs
import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright'
import { writeFiles } from '../../bench/hosts.mjs'

const repository = resolve(import.meta.dirname, '../..')
const { createVitest } = await import(pathToFileURL(join(process.env.TUTTI_PACKAGE ?? repository, 'dist/node.js')))

const FAILING = {
  'src/cart.test.ts': `describe('cart', () => {
  test('remembers a member', () => { globalThis.user = 'ann' })
  test('starts empty', () => expect([]).toEqual([]))
  test('greets a guest', () => expect(globalThis.user).toBe(undefined))
  test('adds shipping', () => expect(20 + 10).toBe(35))
})`,
  'src/stock.test.ts': `const stock = []
describe('stock', () => {
  test('lists the tea', () => expect(stock).toContain('tea'))
  test('takes a delivery', () => { stock.push('tea') })
})`,
  'src/payment.test.ts': `const answers = ['timeout', 'paid']
describe('payment', () => {
  test('charges a card', { retry: 2 }, () => expect(answers.shift()).toBe('paid'))
  test('refunds an order', () => {})
})`,
}

const PARTS = ['price', 'stock', 'search', 'tax']
const SLOW = {
  ...Object.fromEntries(PARTS.map(name => [`src/${name}.ts`, `export const ${name} = () => 1`])),
  ...Object.fromEntries(
    PARTS.map(name => [
      `src/${name}.test.ts`,
      `import { ${name} } from './index'\ntest('${name}', () => expect(${name}()).toBe(1))`,
    ]),
  ),
  'src/report.ts': `import ts from 'typescript'\nexport const report = () => ts.version`,
  'src/index.ts': [...PARTS, 'report'].map(name => `export * from './${name}'`).join('\n'),
  'src/orders.test.ts': `beforeEach(() => new Promise(resolve => setTimeout(resolve, 200)))
test.for([1, 2, 3])('order %i', () => {})`,
}

const home = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-picture-')))
symlinkSync(join(repository, 'node_modules'), join(home, 'node_modules'))
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--no-sandbox'],
})

async function withPage(name, files, work) {
  const root = writeFiles(join(home, name), { 'package.json': '{}', ...files })
  const vitest = await createVitest({ embedded: true, ui: true, globals: true, budget: 0 }, {}, { cwd: root })
  try {
    await vitest.start()
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } })
    page.setDefaultTimeout(0)
    await page.goto(
      `http://127.0.0.1:${vitest.config.api.port}${vitest.config.uiBase}?token=${vitest.config.api.token}`,
    )
    await work(page, file => page.screenshot({ path: join(import.meta.dirname, file) }))
  } finally {
    await vitest.close()
  }
}

try {
  await withPage('shop', FAILING, async (page, shoot) => {
    await page.getByRole('button', { name: 'Explain failures' }).click()
    await page.getByRole('heading', { name: 'Causes' }).waitFor()
    await shoot('explain-page.png')
    await page.getByRole('button', { name: 'Flaky 1' }).click()
    await page.getByRole('treeitem', { name: 'charges a card' }).click()
    await page.getByRole('heading', { name: 'Attempt 2' }).waitFor()
    await shoot('flaky-page.png')
  })
  await withPage('store', SLOW, async (page, shoot) => {
    await page.getByRole('link', { name: 'Doctor' }).click()
    await page.getByRole('button', { name: 'Examine' }).click()
    await page.getByRole('heading', { name: 'Timed' }).waitFor()
    await shoot('doctor-page.png')
  })
} finally {
  await browser.close()
  rmSync(home, { recursive: true })
}
