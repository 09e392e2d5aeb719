import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished } from 'vitest'
import { browserConfig, pageFile } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { openLive, pageTest as test } from '../support/results-page.js'

const stepsOn = page => page.getByRole('group', { name: 'Steps' }).locator('.what > span').allTextContents()

const cart = pageFile`test('buys', async () => {
    show('<style>h1 { color: rgb(0, 100, 0) } body { font-family: sans-serif; padding: 16px }</style><h1>Cart</h1>' +
      '<label>Name <input></label> <button onclick="this.textContent = 1 + 1">Buy</button><p id=host></p><canvas width=40 height=20></canvas><img id=logo src=/logo.svg>')
    $('#host').attachShadow({ mode: 'open' }).innerHTML = '<style>b { color: rgb(1, 2, 3) }</style><b>shadow</b>'
    await $('#logo').decode(), $('canvas').getContext('2d').fillRect(0, 0, 40, 20)
    await page.getByLabelText('Name').fill('Ada')
    await page.getByRole('button').click()
    await commands.note()
    await page.mark('paid', { kind: 'lifecycle' })
    await expect.element(page.getByRole('heading'), { timeout: 20 }).toHaveTextContent('Receipt')
  })
  test('passes', () => page.mark('fine'))`

const logo = { 'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>' }

const commands = `commands: { note: context => context.mark('from the host') }`

test(
  'each step shows the page as it left it, and nothing in it runs or loads',
  { timeout: 120_000 },
  async ({ page }) => {
    let connections = 0
    const server = createServer((_, response) => response.end()).on('connection', () => connections++)
    await new Promise(resolve => server.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void server.close())
    const away = `http://127.0.0.1:${server.address().port}/`
    // Written as an artifact, since the recorder would leave most of it out.
    const element = (tag, attributes, ...children) => ({ tag, attributes: Object.entries(attributes), children })
    const body = element(
      'body',
      { style: `background: url(${away})` },
      element('script', {}, 'top.hacked = 1'),
      element('img', { src: away, onerror: 'top.hacked = 1' }),
      element('link', { rel: 'preconnect', href: away }),
      element('meta', { 'http-equiv': 'refresh', 'content': `0;url=${away}` }),
      element('iframe', { src: away }),
      element('a', { href: away }, 'away'),
      element('form', { action: away }, element('button', { onclick: 'top.hacked = 1' }, 'send')),
    )
    const data = {
      version: 1,
      retry: 0,
      repeats: 0,
      entries: [{ name: '<b>step</b>', kind: 'mark', startTime: 0, duration: 0, snapshot: 0 }],
      snapshots: [{ width: 300, height: 200, sheets: [0], children: [element('html', {}, body)] }],
      sheets: [
        `@import url(${away}); @font-face { font-family: a; src: url(${away}) } a { font-family: a; background: url(${away}) }`,
      ],
    }
    const project = createProject({
      ...logo,
      'vitest.config.js': browserConfig({
        test: 'globals: true,',
        browser: `traceView: { mode: 'on', recordCanvas: true, inlineImages: true }, ${commands}`,
      }),
      'cart.test.js': `import { recordArtifact } from 'vitest'\n${cart}
      test('hostile', ({ task }) => recordArtifact(task, { type: 'internal:browserTrace', data: ${JSON.stringify(data)} }))`,
    })
    const { output } = await project.cli(['run', '--reporter=html'])
    expect(project.exists('html/index.html'), output).toBe(true)
    await page.goto(pathToFileURL(project.path('html/index.html')).href)
    await page.getByRole('treeitem', { name: 'buys' }).click()
    const frame = page.frameLocator('iframe')
    await frame.getByRole('heading').waitFor()
    expect(await stepsOn(page)).toEqual([
      'fill',
      'click',
      'commands.note',
      'from the host',
      'paid',
      'expect.element().toHaveTextContent()',
      'End of the test',
    ])
    const styleOf = (selector, name) => frame.locator(selector).evaluate((one, key) => getComputedStyle(one)[key], name)
    expect([await styleOf('h1', 'color'), await styleOf('b', 'color')]).toEqual(['rgb(0, 100, 0)', 'rgb(1, 2, 3)'])
    expect(await frame.locator('img[src^="data:image/png"]').count()).toBe(2)
    expect(await frame.getByRole('button').textContent()).toBe('2')
    await page.getByRole('button', { name: /fill getByLabel.*action · cart.test.js:9/ }).click()
    await frame.getByRole('button', { name: 'Buy' }).waitFor()
    expect([await frame.locator('input').inputValue(), await styleOf('input', 'outlineStyle')]).toEqual([
      'Ada',
      'solid',
    ])
    await page.getByRole('button', { name: 'ARIA' }).click()
    expect(await page.locator('.moment pre').textContent()).toContain('- heading "Cart" [level=1]')

    await page.getByRole('treeitem', { name: 'hostile' }).click()
    await page.getByRole('group', { name: 'Attempt' }).getByRole('button').first().click()
    await frame.getByRole('link').click()
    await frame.getByRole('button').click()
    expect([await stepsOn(page), await page.locator('iframe').getAttribute('sandbox')]).toEqual([
      ['<b>step</b>'],
      'allow-same-origin',
    ])
    expect([await page.evaluate('window.hacked'), connections, await frame.getByRole('link').count()]).toEqual([
      undefined,
      0,
      1,
    ])
  },
)

test(
  'in dialect 5, the live page has the steps of a failed test and its last DOM',
  { timeout: 120_000 },
  async ({ page }) => {
    const project = createProject({
      ...logo,
      'vitest.config.js': browserConfig({ test: `compat: '5',`, browser: commands }),
      'cart.test.js': cart,
    })
    const { select } = await openLive(page, project)
    await select('buys')
    expect(await page.frameLocator('iframe').getByRole('button').textContent()).toBe('2')
    await page.getByRole('button', { name: /^Passed click/i }).click()
    await page.getByText('This step has no snapshot').waitFor()
    await select('passes')
    expect(await page.getByRole('region', { name: 'Trace' }).count()).toBe(0)
  },
)

test('a stored blob with a label and a trace of version 1 is shown', async ({ page }) => {
  const project = createProject({
    'vitest.config.js': `export default { test: { name: 'web' } }`,
    '.vitest-reports/blob.json': readFileSync(new URL('../fixtures/stored/blob-2-trace-1.json', import.meta.url)),
  })
  await project.cli(['--merge-reports', '--reporter=html'])
  await page.goto(pathToFileURL(project.path('html/index.html')).href)
  await page.getByRole('treeitem', { name: 'web [linux]' }).waitFor()
  await page.getByRole('treeitem', { name: 'buys' }).click()
  expect(await page.frameLocator('iframe').getByRole('button').textContent()).toBe('Buy')
  expect(await stepsOn(page)).toEqual(['click', 'End of the test'])
})
