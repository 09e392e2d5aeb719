import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { PNG } from 'pngjs'
import { afterAll, beforeAll, expect } from 'vitest'
import { bin, configFile, Project } from '../support/project.js'
import { eventually, pageTest as test, rowsOn } from '../support/results-page.js'

const HOSTILE = '</script><script>window.hacked = 1</script><img src=x onerror="window.hacked = 1">'
const image = width => PNG.sync.write(new PNG({ width, height: 20 }))
let project, url

beforeAll(() => {
  project = new Project({
    'vitest.config.js': configFile({
      tags: [{ name: 'money' }],
      coverage: { enabled: true, reporter: [], reportOnFailure: true },
      projects: [
        { test: { name: 'shop', globals: true, include: ['*.test.js'] } },
        { test: { name: 'bulk', globals: true, include: ['bulk/*.js'] } },
      ],
    }),
    'price.js': 'export function price(isMember) {\n  if (isMember) {\n    return 8\n  }\n  return 10\n}',
    'cart.test.js': `import { recordArtifact } from 'vitest'
      import { price } from './price.js'
      describe('cart', () => {
        test('is priced', { tags: ['money'] }, async ({ annotate }) => {
          console.log('looking up')
          await annotate('the receipt', { body: 'two pears', bodyEncoding: 'utf-8' })
          await annotate('elsewhere', { path: 'https://example.invalid/a.png' })
          expect({ price: price(false) }).toEqual({ price: 12 })
        })
        test('is empty', () => {})
        test.skip('is shared', () => {})
      })
      test(${JSON.stringify(HOSTILE)}, ({ task }) => { console.log(task.name); throw new Error(task.name) })
      test('looks right', ({ task }) => recordArtifact(task, {
        type: 'internal:toMatchScreenshot', attachments: ['reference', 'actual', 'diff'].map(name => ({ name, path: name + '.png' })),
      }))`,
    'frozen.test.js': `test('freezes', () => { Object.freeze(Math) })`,
    'bulk/many.js': `for (let i = 0; i < 2000; i++) test('case ' + i, () => {})`,
    'reference.png': image(30),
    'actual.png': image(40),
    'diff.png': image(50),
    [`html/index-files/${'0'.repeat(40)}.png`]: 'of an earlier report',
    'html/index-files/mine.txt': 'of the user',
  })
  const { stdout } = spawnSync(process.execPath, [bin, 'run', '--reporter=html'], {
    cwd: project.root,
    encoding: 'utf8',
  })
  expect(stdout).toContain(`HTML report written to ${project.path('html/index.html')}`)
  url = pathToFileURL(project.path('html/index.html')).href
})
afterAll(() => project.remove())

test('a failure shows its diff, source, output and annotations, and has a link', async ({ page }) => {
  await page.goto(url)
  await page.getByRole('link', { name: 'is priced' }).first().click()
  await page.reload()
  expect({
    title: await page.locator('h1').textContent(),
    diff: await page.locator('.diff .expected, .diff .received').allTextContents(),
    line: await page.locator('.line.failed').evaluate(line => [line.dataset.line, line.textContent.trim()]),
    log: await page.locator('.log').textContent(),
    attachment: await page.locator('.note pre').textContent(),
    link: await page.locator('.note a').getAttribute('href'),
    selected: await page.getByRole('treeitem', { selected: true }).getAttribute('title'),
    commands: await page.getByRole('button', { name: /run/i }).count(),
  }).toEqual({
    title: 'is priced',
    diff: ['- Expected\n', '+ Received\n', '-   "price": 12,\n', '+   "price": 10,\n'],
    line: ['8', 'expect({ price: price(false) }).toEqual({ price: 12 })'],
    log: 'looking up',
    attachment: 'two pears',
    link: 'https://example.invalid/a.png',
    selected: 'is priced',
    commands: 0,
  })
})

test('a name, a log and an error that look like markup stay text', async ({ page }) => {
  await page.goto(url)
  await page.getByRole('treeitem', { name: 'hacked' }).click()
  await eventually(() => page.locator('h1, .message, .log').allTextContents()).toEqual([
    HOSTILE,
    `Error: ${HOSTILE}`,
    HOSTILE,
  ])
  expect(await page.evaluate(() => [window.hacked, document.images.length])).toEqual([undefined, 0])
})

test('search, states and tags narrow the tree', async ({ page }) => {
  await page.goto(url)
  await page.getByRole('searchbox').fill('CART.test empty')
  await eventually(() => rowsOn(page)).toEqual(['failed shop', 'failed cart.test.js', 'failed cart', 'passed is empty'])
  await page.getByRole('searchbox').clear()
  await page.getByRole('button', { name: 'Skipped' }).click()
  await eventually(async () => (await rowsOn(page)).slice(3)).toEqual(['skipped is shared'])
  await page.getByRole('button', { name: 'Skipped' }).click()
  await page.getByLabel('Tag').selectOption('money')
  await eventually(async () => (await rowsOn(page)).slice(3)).toEqual(['failed is priced'])
})

test('the keyboard reaches the last of many rows, of which few are drawn', async ({ page }) => {
  await page.goto(url)
  await page.getByRole('tree').waitFor()
  await eventually(async () => {
    await page.keyboard.press('/')
    return page.evaluate(() => document.activeElement.type)
  }).toBe('search')
  await page.keyboard.type('case')
  for (const key of ['ArrowDown', 'End']) await page.keyboard.press(key)
  await eventually(() => page.locator('h1').textContent()).toBe('case 1999')
  await eventually(async () => (await rowsOn(page)).at(-1)).toBe('passed case 1999')
  expect((await rowsOn(page)).length).toBeLessThan(100)
  await page.keyboard.press('ArrowLeft')
  await eventually(() => page.locator('h1').textContent()).toBe('bulk/many.js')
  await page.keyboard.press('ArrowLeft')
  await eventually(() => rowsOn(page)).toEqual(['passed bulk', 'passed bulk/many.js'])
})

test('a screenshot is shown side by side, under a slider and as a diff', async ({ page }) => {
  const images = () => page.locator('main img').evaluateAll(all => all.map(one => `${one.alt} ${one.naturalWidth}`))
  await page.goto(url)
  await page.getByRole('treeitem', { name: 'looks right' }).click()
  await eventually(images).toEqual(['reference 30', 'actual 40'])
  await page.getByRole('button', { name: 'Slider' }).click()
  await page.getByRole('slider').fill('25')
  await eventually(() => page.locator('.reference').evaluate(one => getComputedStyle(one).clipPath)).toContain('75%')
  await page.getByRole('button', { name: 'Diff' }).click()
  await eventually(images).toEqual(['diff 50'])
  expect(readdirSync(project.path('html/index-files')).filter(name => !/^(?!0{40})\w{40}\.png$/.test(name))).toEqual([
    'mine.txt',
  ])
})

test('the timeline has each file, a retirement and the imports', async ({ page }) => {
  await page.goto(`${url}#timeline`)
  await page.locator('.list a', { hasText: 'cart.test.js' }).click()
  await eventually(async () => (await page.locator('.imports .path').allTextContents()).sort()).toEqual([
    'cart.test.js',
    'price.js',
  ])
  expect((await page.locator('.lane .name').allTextContents()).sort()).toEqual([
    'cart.test.js',
    'frozen.test.js',
    'many.js',
  ])
  expect(await page.locator('.list a', { hasText: 'frozen.test.js' }).textContent()).toMatch(/Worker retired: .*Math/)
})

test('coverage marks the lines that never ran', async ({ page }) => {
  await page.goto(url)
  await page.getByRole('link', { name: 'Coverage' }).click()
  await eventually(() => page.locator('tbody td').allTextContents()).toEqual([
    'price.js',
    '66.6%',
    '50%',
    '100%',
    '66.6%',
  ])
  await page.getByRole('link', { name: 'price.js' }).click()
  await eventually(() => page.locator('.line.partial, .line.failed').allTextContents()).toEqual([
    '  if (isMember) {\n',
    '    return 8\n',
  ])
})

test('the theme follows the system until it is switched', async ({ page }) => {
  const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128)
  await page.emulateMedia({ colorScheme: 'dark' })
  await page.goto(url)
  expect(await isDark()).toBe(true)
  await page.getByRole('button', { name: 'light and dark' }).click()
  await page.reload()
  expect(await isDark()).toBe(false)
})
