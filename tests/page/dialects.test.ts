import { existsSync } from 'node:fs'
import { expect } from 'vitest'
import { browserConfig, browserTest, pageFile } from '../support/browser.js'
import { createProject } from '../support/project.js'

const ARTIFACTS = `{ onTestCaseArtifactRecord: (test, { type, retryIndex, attachments }) =>
  log(JSON.stringify([test.name, type, retryIndex, attachments?.[0]?.originalPath?.slice(process.cwd().length + 1)])) }`

const conflicts = pageFile`const isFive = server.config.dialect.name === '5'
  const passes = check => { try { check(); return true } catch { return false } }
  test('locators', async () => {
    show('<button>Send later</button>')
    expect(page.getByText('send').length).toBe(isFive ? 0 : 1)
    const button = page.getByRole('button')
    const plain = { selector: button.selector, locator: "getByRole('button')" }
    expect([button.serialize(), button.asLocator()]).toEqual([plain, plain.locator])
    expect(await commands.echo(button)).toEqual(isFive ? plain : button.selector)
    const { message } = utils.getElementError(page.getByTestId('x'))
    expect(message.split('<body>')[0].replace(/\x1B\[\d+m/g, '')).toBe(
      "Cannot find element with locator: getByTestId('x')\n\n" + (isFive ? 'ARIA tree:\n- button "Send later"\n\nHTML:\n' : ''))
  })
  test('text', () => {
    show('<p> 3 files\n <b>saved</b></p>')
    const wanted = ['3 files saved', '3 files', /files/, undefined]
    expect(wanted.map(text => passes(() => expect($('p')).toHaveTextContent(text)))).toEqual([true, !isFive, !isFive, isFive])
    expect(['files s', /^\d/, 'x', ''].map(text => passes(() => expect($('p')).toMatchTextContent(text)))).toEqual([true, true, false, false])
    expect($('b').firstChild).toHaveTextContent('saved')
  })
  test('aria', () => {
    show('<h1>Shop</h1><button>Buy 3</button>')
    const { generateAriaTree, renderAriaTree, parseAriaTemplate, renderAriaTemplate, matchAriaTree } = utils.aria
    const tree = generateAriaTree(document.body)
    expect(renderAriaTree(tree)).toBe('- heading "Shop" [level=1]\n- button "Buy 3"')
    expect(['- button /Buy/', '- link'].map(text => matchAriaTree(tree, parseAriaTemplate(text)).pass)).toEqual([true, false])
    expect(renderAriaTemplate(parseAriaTemplate('- link'))).toBe('- link')
  })
  test('maps of packages', async () => {
    const parsed = new Promise(resolve => cdp().on('Debugger.scriptParsed', script => script.url.includes('/tiny/') && resolve(script)))
    await cdp().send('Debugger.enable')
    await import('tiny')
    expect((await parsed).sourceMapURL.startsWith('data:')).toBe(isFive)
  })
  test('port', () => expect(Math.floor(location.port / 100)).toBe(isFive ? 271 : 272))
  test('reference', () => { show('<p>a</p>'); return expect($('p')).toMatchScreenshot('p') })
  test('click', { timeout: 200 }, () => page.getByText('never').click({ timeout: 1000 }))
  test('again', { retry: 1 }, () => { throw new Error('on purpose') })`

const pointer = pageFile`const events = []
  for (const type of ['mousedown', 'mouseup', 'dblclick'])
    document.addEventListener(type, e => events.push([type, e.target.id, e.button, e.clientX, e.clientY, ...(e.shiftKey ? ['shift'] : [])].join(' ')))
  const after = async input => (await userEvent.pointer(input), events.splice(0))
  beforeEach(() => show('<div id=a style="height:50px;width:100px"></div><div id=b style="height:50px;width:100px"></div>'))
  test('clicks', async () => {
    const once = ['mousedown a 0 50 25', 'mouseup a 0 50 25']
    expect(await after({ target: $('#a'), keys: '[MouseLeft][MouseLeft]' })).toEqual([...once, ...once, 'dblclick a 0 50 25'])
    expect(await after([{ coords: { x: 5, y: 60 } }, '[MouseMiddle]'])).toEqual(['mousedown b 1 5 60', 'mouseup b 1 5 60'])
    expect(await after('{Shift>}[MouseLeft]{/Shift}')).toEqual(['mousedown b 0 5 60 shift', 'mouseup b 0 5 60 shift'])
    await expect(userEvent.pointer('[TouchA]')).rejects.toThrow('no button "TouchA"')
  })
  test('a drag', async () => {
    expect(await after({ target: page.elementLocator($('#a')), keys: '[MouseLeft>]' })).toEqual(['mousedown a 0 50 25'])
    expect(await after({ target: $('#b'), coords: { x: 10, y: 5 }, keys: '[/MouseLeft]' })).toEqual(['mouseup b 0 10 55'])
    await after({ target: $('#a'), keys: '[MouseLeft>]' })
  })
  test('begins with no button down', () => expect(events).toEqual(['mouseup a 0 50 25']))`

for (const compat of ['4', '5']) {
  browserTest(`Browser Mode follows dialect ${compat}`, async () => {
    const isFive = compat === '5'
    const project = createProject({
      'vitest.config.js': browserConfig({
        test: `compat: '${compat}', globals: true, update: true, inspector: { enabled: true, port: 0 }, ${isFive ? 'api: 27100,' : ''} reporters: ['default', ['json', { outputFile: 'r.json' }], ${ARTIFACTS}],`,
        browser: `api: 27200, screenshotFailures: true, screenshotDirectory: 'shots', commands: { echo: (_, value) => value }`,
      }),
      'node_modules/tiny/package.json': '{ "type": "module", "main": "index.js" }',
      'node_modules/tiny/index.js': 'export default 1',
      'a.test.js': conflicts,
      ...(isFive && { 'pointer.test.js': pointer }),
    })
    const { output } = await project.cli(['run'])
    const results = JSON.parse(project.read('r.json')).testResults.flatMap(file => file.assertionResults)
    expect(results.length).toBe(isFive ? 11 : 8)
    const failed = results.filter(({ status }) => status !== 'passed')
    expect(
      failed.map(({ title }) => title),
      output,
    ).toEqual(['click', 'again'])
    expect(failed[0].failureMessages[0]).toContain('Test timed out in 200ms while waiting for click.')
    expect(output.includes('"browser.api" was deprecated')).toBe(isFive)
    expect(project.exists(`${isFive ? '__screenshots__' : 'shots'}/a.test.js/p-chromium-${process.platform}.png`)).toBe(
      true,
    )
    const artifacts = project
      .takeLog()
      .map(line => JSON.parse(line))
      .filter(([name]) => name === 'again')
    const shot = retry => [
      'again',
      'internal:failureScreenshot',
      retry,
      isFive
        ? `.vitest/attachments/failure-screenshots/a.test.js/chromium-again-0-${retry}.png`
        : `shots/a.test.js/again-${retry + 1}.png`,
    ]
    const trace = isFive ? [['again', 'internal:browserTrace', null, null]] : []
    expect(artifacts).toEqual([shot(0), ...trace, shot(1), ...trace])
    expect(existsSync(project.path(shot(1)[3]))).toBe(true)
  })
}

// Opens pages as the preview provider does, and so has its events simulated.
const SIMULATING = `{ name: 'own', options: {}, prewarm: ({ config, vitest }) => log('prewarm ' + config.name + ' ' + vitest.config.watch), providerFactory(project) {
  const inner = playwright().providerFactory(project)
  return { name: 'own', getCommandsContext: () => ({}), openPage: (...args) => inner.openPage(...args), close: options => (log('close ' + JSON.stringify(options)), inner.close()) }
} }`

browserTest(
  'userEvent.pointer, on webdriverio',
  async () => {
    const run = await createProject({
      'vitest.config.js': browserConfig({ provider: 'webdriverio' }),
      'a.test.js': pointer,
    }).run()
    expect([run.errors, run.report.numPassedTests], run.output).toEqual([{}, 3])
  },
  'webdriverio',
)

browserTest(
  'userEvent.pointer is simulated on a provider of your own, which is prewarmed and can be closed',
  async () => {
    const project = createProject({
      'vitest.config.js': browserConfig({ browser: `provider: ${SIMULATING}` }),
      'a.test.js': pointer,
    })
    const { value, output } = await project.script(async load => {
      const vitest = await (await load('vitest/node')).createVitest({ watch: false, globals: true })
      const seen = [(await vitest.run()).ok]
      const { browser } = vitest.projects[0]
      await browser.closeBrowserProvider({ keepWarm: true })
      seen.push(typeof browser.provider, (await vitest.run()).ok, typeof browser.provider)
      await vitest.close()
      return seen
    })
    expect(value, output).toEqual([true, 'undefined', true, 'object'])
    expect(project.takeLog()).toEqual(['prewarm chromium false', 'close {"keepWarm":true}', 'close undefined'])
  },
)

browserTest('a frozen browser misses its heartbeat, and a busy page does not', async () => {
  const freeze = `async ({ context }) => {
    const { processInfo } = await (await context.browser().newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
    globalThis.frozen = processInfo.map(({ id }) => id)
    for (const id of frozen) process.kill(id, 'SIGSTOP')
  }`
  const thaw = `{ onTestRunEnd() { for (const id of frozen) process.kill(id, 'SIGCONT') } }`
  const project = createProject({
    'vitest.config.js': browserConfig({
      test: `globals: true, reporters: ['verbose', ${thaw}],`,
      browser: `commands: { freeze: ${freeze} }`,
    }),
    'a.test.js': pageFile`test('busy', () => { for (const end = Date.now() + 1300; Date.now() < end; ); })
      test('frozen', () => commands.freeze(), 0)`,
  })
  const { code, output } = await project.cli(['run'], { env: { VITEST_BROWSER_HEARTBEAT_INTERVAL: '400' } })
  expect([code, output]).toEqual([1, expect.stringMatching(/✓.*busy[^]*×.*frozen[^]*did not respond to a heartbeat/)])
})

browserTest('the instances of a project need one provider in dialect 5', async () => {
  const instances = `[{ browser: 'chromium' }, { browser: 'chrome', provider: 'webdriverio' }]`
  const project = createProject({
    'vitest.config.js': browserConfig({ browser: `instances: ${instances}` }),
    'a.test.js': '',
  })
  expect((await project.cli(['list', '--filesOnly', '--compat=5'])).output).toContain(
    'but found: playwright, webdriverio',
  )
  expect((await project.cli(['list', '--filesOnly', '--compat=4'])).code).toBe(0)
})
