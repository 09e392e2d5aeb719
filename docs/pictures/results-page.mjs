// Runs a small project with the results page on, and keeps a picture of it. It needs a build, and Chromium on PATH.
//
//   node docs/pictures/results-page.mjs
import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright'
import { writeFiles } from '../../bench/hosts.mjs'

const built = process.env.TUTTI_PACKAGE ?? resolve(import.meta.dirname, '../..')
const { createVitest } = await import(pathToFileURL(join(built, 'dist/node.js')))

const passing = (suite, ...names) => `import { describe, test } from 'vitest'
describe('${suite}', () => { ${names.map(name => `test('${name}', () => {})`).join('; ')} })`

const home = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-picture-')))
const root = writeFiles(join(home, 'shop'), {
  'src/cart.ts': `export function checkout(prices: number[], discount = 0) {
  const subtotal = prices.reduce((sum, price) => sum + price, 0)
  const shipping = subtotal >= 50 ? 0 : 5
  return { subtotal, discount, shipping, total: subtotal - discount + shipping }
}`,
  'src/cart.test.ts': `import { describe, expect, test } from 'vitest'
import { checkout } from './cart'

describe('checkout', () => {
  test('adds up the prices', () => expect(checkout([20, 10]).subtotal).toBe(30))
  test('ships large orders for free', () => expect(checkout([60]).shipping).toBe(0))

  test('charges shipping when a discount takes the order below 50', { tags: ['pricing'] }, () => {
    const order = checkout([30, 25], 10)
    console.log('order total:', order.total)
    expect(order).toEqual({ subtotal: 55, discount: 10, shipping: 5, total: 50 })
  })

  test.todo('accepts gift cards')
})`,
  'src/account/login.test.ts': passing('login', 'accepts a password', 'locks after five attempts', 'expires a session'),
  'src/account/profile.test.ts': passing('profile', 'changes the address', 'deletes the account'),
  'src/catalog/search.test.ts': passing('search', 'ignores case', 'ranks titles first', 'pages results'),
  'src/catalog/stock.test.ts': passing('stock', 'reserves an item', 'releases it after an hour'),
  'src/payment.test.ts': passing('payment', 'charges a card', 'refunds an order'),
})

const vitest = await createVitest('test', { root, embedded: true, ui: true, tags: [{ name: 'pricing' }] })
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--no-sandbox'],
})
try {
  await vitest.start()
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } })
  await page.goto(`http://127.0.0.1:${vitest.config.api.port}${vitest.config.uiBase}?token=${vitest.config.api.token}`)
  await page.getByRole('treeitem', { name: 'charges shipping' }).click()
  await page.getByRole('heading', { name: 'Console' }).waitFor()
  await page.screenshot({ path: join(import.meta.dirname, 'results-page.png') })
} finally {
  await browser.close()
  await vitest.close()
  rmSync(home, { recursive: true })
}
