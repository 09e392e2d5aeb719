import { expect, test } from 'vitest'
import { configFile, expectPasses } from '../support/project.js'

// Written in two pieces, so that it does not apply to this file.
const comment = (rest, runner = 'vitest') => `/** @${runner}-${'environment'}${rest} */\n`
const checks = (actual, expected) => `test('t', () => expect(${actual}).toEqual(${expected}))`

test.for(['--isolate', '--no-isolate'])(
  'with %s, the config or a comment picks the environment and its options',
  flag =>
    expectPasses(
      5,
      {
        'vitest.config.js': configFile({
          environment: 'jsdom',
          environmentOptions: {
            jsdom: { url: 'https://shop.example/cart', html: '<main></main>' },
            happyDOM: { width: 333 },
          },
        }),
        'jsdom.test.js': checks(
          `[location.href, document.body.innerHTML, import.meta.env.SSR]`,
          `['https://shop.example/cart', '<main></main>', false]`,
        ),
        'options.test.js':
          comment('-options { "url": "https://docs.example/" }') + checks('location.host', `'docs.example'`),
        'happy.test.js': comment(' happy-dom') + checks('[innerWidth, typeof jsdom]', `[333, 'undefined']`),
        'edge.test.js':
          comment(' edge-runtime') + checks('[EdgeRuntime, typeof document]', `['edge-runtime', 'undefined']`),
        'node.test.js': comment(' node', 'jest') + checks('typeof window', `'undefined'`),
      },
      [flag, '--maxWorkers=1'],
    ),
)

test('a custom environment loads by path or by name, gets its options, and is torn down', async () => {
  const { log } = await expectPasses(2, {
    'vitest.config.js': configFile({ environment: './kiosk.ts', environmentOptions: { kiosk: { floor: 3 } } }),
    'kiosk.ts': `import { builtinEnvironments, type Environment } from 'vitest/runtime'
      export default {
        name: 'kiosk',
        viteEnvironment: 'client',
        async setup(global, options) {
          const dom = await builtinEnvironments['happy-dom'].setup(global, {})
          global.floor = options.kiosk.floor
          return { async teardown(global) { log('down ' + global.floor); await dom.teardown(global) } }
        },
      } satisfies Environment`,
    'node_modules/vitest-environment-till/package.json': '{ "type": "module", "exports": "./index.js" }',
    'node_modules/vitest-environment-till/index.js': `export default { name: 'till', viteEnvironment: 'ssr', setup(global) { global.till = 'open'; return { teardown() {} } } }`,
    'a.test.js': checks('[floor++, typeof document]', `[3, 'object']`),
    'b.test.js': comment(' till') + checks('[till, typeof floor]', `['open', 'undefined']`),
  })
  expect(log).toEqual(['down 4'])
})
