import { expect, test } from 'vitest'
import { browserTest } from '../../support/browser.js'
import { bin, configFile, createProject } from '../../support/project.js'

test('instances become projects, which a filter finds by either name', async () => {
  const instances = [
    { browser: 'chromium', setupFiles: ['own.js'], viewport: { width: 9 } },
    { browser: 'firefox', name: 'fox', testTimeout: 7 },
  ]
  const web = {
    test: { name: 'web', setupFiles: ['all.js'], browser: { enabled: true, provider: 'playwright', instances } },
  }
  const { value } = await createProject({
    'vitest.config.js': configFile({ projects: [web, { test: { name: 'unit' } }] }),
  }).script(async load => {
    const { createVitest } = await load('vitest/node')
    const read = async (options, view = project => project.name) => {
      const vitest = await createVitest('test', { watch: false, ...options })
      return Promise.resolve(vitest.projects.map(view)).finally(() => vitest.close())
    }
    return [
      await read({ project: 'web' }, ({ name, config }) => [
        name,
        config.browser.name,
        config.browser.viewport,
        config.testTimeout,
        config.setupFiles.map(path => path.split('/').pop()),
      ]),
      await read({ project: ['fox', 'unit'] }),
      await read({ project: '!web' }),
      await read({ browser: { name: 'firefox' } }),
      await read({ browser: { name: 'lynx' } }).catch(error => error.message),
    ]
  })
  expect(value).toEqual([
    [
      ['web (chromium)', 'chromium', { width: 9, height: 896 }, 15_000, ['all.js', 'own.js']],
      ['fox', 'firefox', { width: 414, height: 896 }, 7, ['all.js']],
    ],
    ['fox', 'unit'],
    ['unit'],
    ['fox', 'unit'],
    'Project "web" has no instance of the browser "lynx". It has: chromium, firefox.',
  ])
})

test.each([
  [{ provider: 'playwright', name: 'chrome' }, 'cannot drive the browser "chrome"'],
  [{ provider: 'playwright' }, 'enables the browser, but names none'],
  [{ provider: 'webdriverio', name: 'chrome', trace: 'on' }, 'needs the provider "playwright"'],
  [{ provider: 'playwright', name: 'chromium' }, 'Run: npx playwright install chromium'],
])('%j is refused with advice', async (browser, advice) => {
  const project = createProject({
    'vitest.config.js': configFile({ browser: { enabled: true, headless: true, ...browser } }),
    'a.test.js': '',
  })
  const { code, output } = await project.cli(['run'], {
    env: { PATH: project.root, PLAYWRIGHT_BROWSERS_PATH: project.root },
  })
  expect([code, output]).toEqual([1, expect.stringContaining(advice)])
})

test('outside a browser, the API says where it works', async () => {
  const { errors } = await createProject({
    'a.test.js': `import { page } from 'vitest/browser'\ntest('in Node', () => page.getByText('x'))`,
  }).run()
  expect(errors['in Node']).toContain('works only in Browser Mode')
})

browserTest('init browser writes an example that passes, and overwrites nothing', async () => {
  const project = createProject({ 'vite.config.js': 'export default {}' })
  const init = answers => {
    const { child, ended } = project.node([bin, 'init', 'browser'])
    child.stdin.end(answers)
    return ended
  }
  expect(await init('ts\nselenium\n')).toMatchObject({
    code: 1,
    output: expect.stringContaining('"selenium" is not one of'),
  })
  expect((await init('ts\n\n\nvanilla\n')).output).toContain(
    'npx tutti --config vitest.browser.config.mts browser-example',
  )
  expect((await project.run(['--config=vitest.browser.config.mts', '--browser.headless'])).states).toEqual({
    'counts clicks': 'passed',
  })
  project.write('browser-example/counter.ts', 'mine')
  expect(await init('ts\n\n\nvanilla\n')).toMatchObject({
    code: 1,
    output: expect.stringContaining('Nothing was written'),
  })
  expect([project.read('browser-example/counter.ts'), project.read('vite.config.js')]).toEqual([
    'mine',
    'export default {}',
  ])
})
