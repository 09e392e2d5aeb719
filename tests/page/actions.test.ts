import { expect } from 'vitest'
import { browserConfig, browserTest, chromiumPath, onEachProvider, pageFile } from '../support/browser.js'
import { expectPasses } from '../support/project.js'

const locating = pageFile`
  const texts = locator => locator.elements().map(element => element.textContent.trim())
  beforeEach(() => show('<table><tr data-testid=row><td>Oslo</td><td><button title=edit>Edit Oslo</button></td></tr>'
    + '<tr data-testid=row><td>Lima</td><td><button disabled>Edit Lima</button></td></tr></table>'
    + '<label>Town <input placeholder=Search></label><img alt=Flag>'))
  test('queries', () => {
    expect(texts(page.getByRole('button', { name: 'edit', disabled: true }))).toEqual(['Edit Lima'])
    expect(texts(page.getByText('Lima', { exact: true }))).toEqual(['Lima'])
    expect(page.getByLabelText('Town').element()).toBe(page.getByPlaceholder(/^Sea/).element())
    expect([page.getByAltText('flag').length, page.getByTitle('edit').length, page.getByTestId('row').length]).toEqual([1, 1, 2])
  })
  test('narrowing', () => {
    const [rows, buttons] = [page.getByTestId('row'), page.getByRole('button')]
    expect(texts(rows.filter({ hasNotText: 'oslo' }).getByRole('button'))).toEqual(['Edit Lima'])
    expect(texts(page.getByRole('row', { has: page.getByTitle('edit') }).getByRole('cell').first())).toEqual(['Oslo'])
    expect(texts(buttons.and(page.getByTitle('edit')).or(rows.last().getByRole('cell').nth(0)))).toEqual(['Edit Oslo', 'Lima'])
    expect(() => buttons.element()).toThrow(/strict mode violation.*2 elements/)
    expect(() => rows.filter({})).toThrow('needs one of the options')
  })
  test('a scoped query can be a filter', () => {
    const screen = utils.getElementLocatorSelectors(document.body)
    expect(screen.getByRole('row').filter({ has: screen.getByTitle('edit') }).length).toBe(1)
  })
  test('an extension reaches scoped queries', () => {
    locators.extend({ getByTag: name => name })
    expect(texts(utils.getElementLocatorSelectors($('tr + tr')).getByTag('button'))).toEqual(['Edit Lima'])
  })`

const everywhere = pageFile`
  const record = (target, types, read = event => event.type) => {
    const seen = []
    for (const type of types.split(' ')) target.addEventListener(type, event => seen.push(event.isTrusted === (server.provider !== 'preview') ? read(event) : 'wrong trust'))
    return seen
  }
  test('clicks are counted apart, and carry their keys', async () => {
    show('<button>Go</button>')
    const seen = record($('button'), 'click dblclick contextmenu', event => event.type + (event.altKey ? '+alt' : ''))
    await page.getByRole('button').click()
    await userEvent.click($('button'), { modifiers: ['Alt'] })
    await userEvent.dblClick($('button'))
    await userEvent.click($('button'), { trial: true })
    await userEvent.click($('button'), { button: 'right' })
    expect(seen).toEqual(['click', 'click+alt', 'click', 'click', 'dblclick', 'contextmenu'])
  })
  test('a click waits for a moving element, under a sticky header', async () => {
    show('<header style="position: fixed; inset: 0 0 40% 0; z-index: 1"></header><button style="margin: 1500px 0">Far</button>')
    const slide = $('button').animate({ translate: ['0', '200px'] }, { duration: 300, fill: 'forwards' })
    const seen = record($('button'), 'click', () => slide.playState)
    await page.getByText('Far').click()
    expect(seen).toEqual(['finished'])
  })
  test('fields', async () => {
    show('<input value=ab><input type=date><textarea></textarea><select><option>S<option value=l>Large</select><input type=file>')
    const [text, date] = document.querySelectorAll('input')
    await userEvent.type(text, 'c{ArrowLeft}{backspace}{Shift>}{/Shift}[KeyZ]{{')
    expect(text.value).toBe('az{c')
    await userEvent.fill(date, '2031-02-03')
    await userEvent.fill($('textarea'), 'one\n{two} ü')
    await userEvent.selectOptions($('select'), 'Large')
    await userEvent.upload($('[type=file]'), 'note.txt')
    expect([date.value, $('textarea').value, $('select').value, await $('[type=file]').files[0].text()]).toEqual(['2031-02-03', 'one\n{two} ü', 'l', 'noted'])
    await userEvent.clear(text)
    await userEvent.tab()
    expect([text.value, document.activeElement]).toEqual(['', date])
    await expect(userEvent.fill(date, 'soon')).rejects.toThrow('Malformed value')
  })
  test('the clipboard', async () => {
    show('<input value=moved><textarea></textarea>')
    await userEvent.type($('input'), '{selectall}')
    await userEvent.cut()
    await userEvent.tab()
    await userEvent.paste()
    expect([$('input').value, $('textarea').value]).toEqual(['', 'moved'])
  })
  test('leaves a key down', () => userEvent.keyboard('{Shift>}'))
  test('begins without it', async () => {
    show('<input>')
    const seen = record($('input'), 'keydown', event => event.shiftKey)
    await userEvent.type($('input'), 'a')
    expect(seen).toEqual([false])
  })
  test('fake timers stop no action', async () => {
    show('<button onclick="setTimeout(() => this.remove(), 60000)">Later</button>')
    vi.useFakeTimers()
    await page.getByRole('button').click()
    vi.runAllTimers()
    vi.useRealTimers()
    expect($('button')).toBe(null)
  })
  test('a timeout tells what was in the way', async () => {
    show('<button>Under</button><p id=sheet style="position: fixed; inset: 0; margin: 0"></p>')
    await expect(page.getByText('Under').click({ timeout: 200 })).rejects.toThrow(/Timeout 200ms exceeded[^]*id="sheet".*intercepts pointer events/)
  })`

const driven = pageFile`
  test('hover reaches CSS, also for an element in the middle', async () => {
    show('<p style="position: fixed; inset: 20%">Big</p>')
    await page.getByText('Big').hover()
    expect($('p').matches(':hover')).toBe(true)
    await page.getByText('Big').unhover()
    expect($('p').matches(':hover')).toBe(false)
  })
  test('the wheel scrolls', async () => {
    show('<div style="height: 50px; overflow: auto"><p style="height: 900px"></p></div>')
    await userEvent.wheel($('div'), { direction: 'down', times: 2 })
    await expect.poll(() => $('div').scrollTop, { timeout: 20_000 }).toBe(200)
  })
  test('drag and drop', async () => {
    show('<p draggable=true ondragstart="event.dataTransfer.setData(\'text\', \'cargo\')">Ship</p><h1 ondragover="return false" ondrop="this.append(event.dataTransfer.getData(\'text\')); return false">Port </h1>')
    await page.getByText('Ship').dropTo(page.getByRole('heading'))
    await expect.element($('h1'), { timeout: 10_000 }).toHaveTextContent('Port cargo')
  })
  test('a frame in the page, in a viewport larger than the window', async () => {
    await page.viewport(1500, 1300)
    show('<iframe title=inner style="margin: 1100px 0 0 1100px; border: 9px solid; padding: 14px" srcdoc="<input size=1>"></iframe>')
    const field = page.frameLocator(page.getByTitle('inner')).getByRole('textbox')
    await field.click()
    await userEvent.keyboard('in')
    expect([field.element().value, innerWidth, scrollY]).toEqual(['in', 1500, 0])
  })
  test('a command gets the provider, in the frame of the test', async () => {
    show('<h2>Here</h2>')
    expect(await commands.heading(page.getByRole('heading'))).toEqual(['Here', 'internal:role=heading'])
    const answer = cdp().send('Runtime.evaluate', { expression: '6 * 7' })
    if (/^chrom/.test(server.browser)) expect((await answer).result.value).toBe(42)
    else await expect(answer).rejects.toThrow('needs Chrome or Edge')
  })`

const files = { 'note.txt': 'noted', 'locating.test.js': locating, 'everywhere.test.js': everywhere }

onEachProvider('locators and userEvent work with trusted events', async provider => {
  const browser = `commands: { heading: async ({ iframe, browser }, selector) => [await (iframe ? iframe.locator(selector).textContent() : browser.$('h2').getText()), selector] }`
  await expectPasses(17, {
    ...files,
    'driven.test.js': driven,
    'vitest.config.js': browserConfig({ provider, browser }),
  })
})

browserTest("the preview provider opens the system's browser, and simulates events", async () => {
  const run = await expectPasses(
    13,
    {
      ...files,
      'vitest.config.js': browserConfig({
        provider: 'preview',
        browser: `headless: false, instances: [{ browser: 'chrome' }]`,
      }),
      'panel.test.js': pageFile`
      test('the panel lists the tests beside the frame', async () => {
        await expect.poll(() => parent.document.querySelector('aside').textContent, { timeout: 20_000 }).toContain('the panel lists')
        expect(parent.document.querySelector('aside').offsetLeft).toBe(innerWidth)
        await expect(page.screenshot()).rejects.toThrow('needs the provider "playwright" or "webdriverio"')
      })`,
      // Stands for the user's browser, and leaves when the run has ended.
      'open.js': `import { chromium } from 'playwright'
      const browser = await chromium.launch({ executablePath: ${JSON.stringify(chromiumPath)} })
      const page = await browser.newPage({ viewport: { width: 1000, height: 900 } })
      page.on('websocket', socket => socket.on('close', () => browser.close()))
      await page.goto(process.argv.at(-1))`,
    },
    [],
    { env: { BROWSER: 'open.js' } },
  )
  expect(run.output).toContain('The tests run at http://localhost:')
})
