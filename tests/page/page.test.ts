import { readdirSync } from 'node:fs'
import { expect } from 'vitest'
import { browserConfig, browserTest, pageFile } from '../support/browser.js'
import { createProject, expectPasses } from '../support/project.js'

const packages = {
  'node_modules/legacy/package.json': '{ "main": "main.js", "browser": { "./io.js": "./io-web.js", "fs": false } }',
  'node_modules/legacy/main.js': `// require('absent')
    if (process.env.NODE_ENV === 'production') throw new Error('wrong build')
    Object.defineProperty(exports, '__esModule', { value: true })
    try { require('optional') } catch (error) { exports.optional = error.code }
    exports.default = 'main'
    exports.parts = [require('./io.js'), require('./data.json').size, require('dual').kind, require('fs'), typeof process]`,
  'node_modules/legacy/io.js': `module.exports = 'node'`,
  'node_modules/legacy/io-web.js': `module.exports = 'web'`,
  'node_modules/legacy/data.json': '{ "size": 3 }',
  'node_modules/dual/package.json':
    '{ "type": "module", "exports": { "node": "./no.js", "require": "./old.cjs", "default": "./new.js" } }',
  'node_modules/dual/old.cjs': `exports.kind = 'required'`,
  'node_modules/dual/new.js': `import legacy from 'legacy'\nexport const kind = 'imported', asInNode = legacy.default, mode = process.env.NODE_ENV`,
  'node_modules/late/package.json': '{ "main": "index.js" }',
  'node_modules/late/index.js': `module.exports = () => 'late'`,
}

const modules = pageFile`import main, { optional, parts } from 'legacy'
  import * as dual from 'dual'
  import * as sums from './sums.js'
  import picture from './dot.svg?url&no-inline'
  import './paint.css'
  test('CommonJS and conditions follow the browser', () => {
    expect([main, optional, parts]).toEqual(['main', 'MODULE_NOT_FOUND', ['web', 3, 'required', {}, 'undefined']])
    expect({ ...dual }).toEqual({ kind: 'imported', asInNode: 'main', mode: 'test' })
  })
  test('a package that is found late reloads nothing', async () => {
    const name = ['la', 'te'].join('')
    expect((await import(/* @vite-ignore */ name)).default()).toBe('late')
  })
  test('an export can be spied on', () => {
    vi.spyOn(sums, 'add').mockReturnValue(0)
    expect(sums.add(1, 2)).toBe(0)
  })
  test('styles, assets and workers come from Vite', async () => {
    expect(document.body).toHaveStyle({ color: 'teal' })
    expect(await (await fetch(picture)).text()).toContain('<svg')
    const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
    expect(await new Promise(resolve => worker.onmessage = ({ data }) => resolve(data))).toBe(5)
  })
  test('defines, variables and provided values arrive', () => {
    expect([__BUILD__, settings.depth, import.meta.env.FLAVOUR, import.meta.env.SSR]).toEqual(['b7', 2, 'mint', false])
    expect([process.env.NODE_ENV, 'in process.env.NODE_ENV here'.length]).toEqual(['test', 28])
    expect(inject('stock')).toStrictEqual(new Map([['since', new Date(5)]]))
  })
  test('the documents are the user\'s', () => {
    expect([$('main').id, window.fromTester, parent.fromOrchestrator]).toEqual(['root', 'tester', 'orchestrator'])
    expect(confirm('Sure?')).toBe(false)
  })
  test('events of the DevTools protocol', async () => {
    const heard = new Promise(resolve => cdp().once('Runtime.executionContextCreated', resolve))
    await cdp().send('Runtime.enable')
    expect(await heard).toHaveProperty('context.id')
  })`.replace('import ', `import { inject } from 'vitest'\nimport `)

const matchers = pageFile`
  test.each([
    ['toHaveStyle', ['border-width: 2px; --tone: dark'], '<p style="border: 2px solid; --tone: dark">', '<p style="border: 3px solid; --tone: dark">'],
    ['toHaveClass', [], '<p class=any>', '<p>'],
    ['toHaveValue', [], '<input type=number value=0>', '<input>'],
    ['toHaveFormValues', [{ n: ['1', '1'] }], '<form><input name=n value=1><input name=n value=1>', '<form><input name=n value=1><input name=n value=2>'],
    ['toHaveDisplayValue', [[/^A/, 'B']], '<select multiple><option selected>Al<option selected>B</select>', '<select multiple><option selected>Al<option>B</select>'],
    ['toHaveFormValues', [{ tags: ['b', 'a'] }], '<form><input type=checkbox name=tags[] value=a checked><input type=checkbox name=tags[] value=b checked>', '<form><input name=other>'],
    ['toHaveTextContent', [''], '<p> </p>', '<p>text</p>'],
    ['toHaveAccessibleName', [expect.stringContaining('ex')], '<button>next</button>', '<button>back</button>'],
    ['toBeInvalid', [], '<form><input required></form>', '<form><input></form>'],
    ['toBeChecked', [], '<b role=checkbox aria-checked=true>', '<b role=checkbox aria-checked=mixed>'],
  ])('%s tells two elements apart', (matcher, args, fitting, other) => {
    show(fitting)
    expect(document.body.firstChild)[matcher](...args)
    show(other)
    expect(() => expect(document.body.firstChild)[matcher](...args)).toThrow('expect(element).' + matcher + '()')
  })
  test('a style that is not CSS matches nothing', () => expect(document.body).not.toHaveStyle({ color: 'nonsense' }))
  test('the expect of a context has element too', async ({ expect }) => {
    show('<ul><li>one</ul>')
    setTimeout(() => $('ul').insertAdjacentHTML('beforeend', '<li>27 left'), 100)
    await expect.element(page.getByRole('list')).toMatchAriaInlineSnapshot('- list:\n  - listitem: /\\d+ left/')
    expect(utils.prettyDOM($('ul'), undefined, { filterNode: 'li + li' })).toBe('<ul>\n  <li>\n    one\n  </li>\n</ul>')
  })`

browserTest('a page loads what Vite would serve it, and has the DOM matchers', async () => {
  const run = await expectPasses(19, {
    ...packages,
    'vitest.config.js': browserConfig({
      vite: `define: { '__BUILD__': '"b7"', 'settings.depth': '1 + 1' },`,
      test: `env: { FLAVOUR: 'mint' }, provide: { stock: new Map([['since', new Date(5)]]) },`,
      browser: `testerHtmlPath: 'tester.html', orchestratorScripts: [{ id: 'mark.ts', content: 'window.fromOrchestrator = "orchestrator" as string' }]`,
    }),
    'tester.html': `<!doctype html><script type="module">window.fromTester = 'tester'</script><main id=root></main>`,
    'sums.js': 'export const add = (a, b) => a + b',
    'worker.ts': `import { add } from './sums.js'\npostMessage(add(2, 3) as number)`,
    'dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'paint.css': 'body { color: teal }',
    'modules.test.js': modules,
    'matchers.test.js': matchers,
  })
  expect(run.output).toContain('confirm() would block the page')
})

browserTest('the styles of the default page apply, and no plugin is asked to transform them', async () => {
  await expectPasses(1, {
    'vitest.config.js': browserConfig({
      vite: `plugins: [{ name: 'scripts-only', transform(code) { this.parse(code) } }],`,
    }),
    'a.test.js': pageFile`test('margin', () => expect(getComputedStyle(document.body).margin).toBe('0px'))`,
  })
})

browserTest('the mouse that one file used hovers over nothing in the next', async () => {
  const file = pageFile`test('hover', async () => {
    show('<p style="height: 100vh">Everywhere</p>')
    for (let frames = 0; frames < 10; frames++) await new Promise(requestAnimationFrame)
    expect($('p').matches(':hover')).toBe(false)
    await userEvent.hover($('p'))
    expect($('p').matches(':hover')).toBe(true)
  })`
  await expectPasses(2, {
    'vitest.config.js': browserConfig({ test: 'fileParallelism: false,' }),
    'a.test.js': file,
    'b.test.js': file,
  })
})

browserTest('both coverage providers count in a page, and traces are kept of failures', async () => {
  const project = createProject({
    'vitest.config.js': browserConfig({ test: `coverage: { enabled: true, include: ['src/*'], reporter: ['json'] },` }),
    'src/sign.ts': 'export function sign(n: number): string {\n  if (n < 0) {\n    return "-"\n  }\n  return "+"\n}',
    'src/unused.ts': 'export const never = 1',
    'a.test.js': `import { sign } from './src/sign'\ntest('twice', () => expect(sign(1) + sign(2)).toBe('++'))`,
    'b.test.js': pageFile`import { sign } from './src/sign'
      test('wrong', () => page.mark('step', () => expect(sign(3)).toBe('-')))`,
  })
  for (const [provider, ...flags] of [['v8'], ['istanbul', '--browser.trace=retain-on-failure']]) {
    const { states } = await project.run([`--coverage.provider=${provider}`, '--coverage.reportOnFailure', ...flags])
    const counts = Object.values(JSON.parse(project.read('coverage/coverage-final.json'))).map(file =>
      Object.values(file.s),
    )
    expect([states, counts], provider).toEqual([{ twice: 'passed', wrong: 'failed' }, [[3, 0, 3], [0]]])
  }
  expect([
    project.read('__traces__/b.test.js/chromium-wrong-0-0.trace.zip').slice(0, 2),
    project.exists('__traces__/a.test.js'),
  ]).toEqual(['PK', false])
})

browserTest('tests with very long names get a trace each', async () => {
  const { project } = await expectPasses(2, {
    'vitest.config.js': browserConfig({ browser: `trace: 'on'` }),
    'a.test.js': `test.each([1, 2])('long '.repeat(60) + '%i', () => {})`,
  })
  expect(readdirSync(project.path('__traces__/a.test.js'))).toHaveLength(2)
})
