import { hasOneFailure, JSON_REPORT, vitestRun } from './project.mjs'

// A module that exports add(a, b).
const WASM = Buffer.from('0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b', 'hex')

const files = name => () => ({
  'vitest.config.ts': `import { cloudflareTest } from '${name}'
import { defineConfig } from 'vitest/config'
export default defineConfig({
  plugins: [cloudflareTest({ wrangler: { configPath: './wrangler.json' } })],
  define: { BUILD: '"from Vite"' },
  test: { env: { SHOP: 'open' }, provide: { port: 8 }, setupFiles: 'test/setup.ts', coverage: { include: ['src/*.ts'] } },
})`,
  'wrangler.json': JSON.stringify({
    name: 'shop',
    main: 'src/index.ts',
    compatibility_date: '2026-01-01',
    send_metrics: false,
    vars: { GREETING: 'Hello' },
    kv_namespaces: [{ binding: 'STOCK', id: 'stock' }],
    d1_databases: [{ binding: 'DB', database_name: 'shop', database_id: 'shop' }],
    durable_objects: { bindings: [{ name: 'COUNTER', class_name: 'Counter' }] },
    migrations: [{ tag: 'v1', new_sqlite_classes: ['Counter'] }],
  }),
  'src/add.wasm': WASM,
  'src/page.html': '<h1>Shop</h1>',
  'src/late.ts': `export const late = 'loaded late'`,
  'src/legacy.cjs': `module.exports = { separator: require('node:path').sep, data: require('./data.json') }`,
  'src/data.json': '{ "size": 3 }',
  'src/price.ts': `export function price(count: number): number {
  return count > 10 ? count * 2 : count * 3
}
export function refund(): never {
  throw new Error('No refunds')
}`,
  'src/index.ts': `import { DurableObject } from 'cloudflare:workers'
import page from './page.html'
import { price } from './price'

export class Counter extends DurableObject {
  async increase(): Promise<number> {
    const count = ((await this.ctx.storage.get<number>('count')) ?? 0) + 1
    console.log('counted', count)
    await this.ctx.storage.put('count', count)
    return count
  }
}

export default {
  async fetch(request: Request, env: any): Promise<Response> {
    const { pathname } = new URL(request.url)
    console.log('asked for', pathname)
    if (pathname === '/page') return new Response(page)
    if (pathname === '/late') return new Response((await import('./late')).late)
    return new Response(env.GREETING + ' ' + price(2))
  },
}`,
  'test/setup.ts': `globalThis.isSetUp = true`,
  'test/worker.test.ts': `import { createExecutionContext, runInDurableObject, SELF, waitOnExecutionContext } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import { describe, expect, inject, test, vi } from 'vitest'
import wasm from '../src/add.wasm'
import worker, { Counter } from '../src/index'
import legacy from '../src/legacy.cjs'

const text = async (path: string) => (await SELF.fetch('https://shop.test' + path)).text()

test('runs in workerd', () => expect(navigator.userAgent).toBe('Cloudflare-Workers'))
test('calls the handler', async () => {
  const context = createExecutionContext()
  const response = await worker.fetch(new Request('https://shop.test/'), env)
  await waitOnExecutionContext(context)
  expect(await response.text()).toBe('Hello 6')
})
test('fetches from the Worker', async () => expect(await text('/')).toBe('Hello 6'))
test('imports inside a handler', async () => expect(await text('/late')).toBe('loaded late'))
test('imports text', async () => expect(await text('/page')).toBe('<h1>Shop</h1>'))
test('imports WebAssembly', () => expect(new WebAssembly.Instance(wasm).exports.add(2, 3)).toBe(5))
test('imports CommonJS', () => expect(legacy).toMatchObject({ separator: '/', data: { size: 3 } }))
test('has KV and D1', async () => {
  await env.STOCK.put('pens', '4')
  expect([await env.STOCK.get('pens'), await env.DB.prepare('select 1 as one').first('one')]).toEqual(['4', 1])
})
test('shares the class of a Durable Object', async () => {
  const counter = env.COUNTER.getByName('one')
  expect([await counter.increase(), await counter.increase()]).toEqual([1, 2])
  await runInDurableObject(counter, instance => expect(instance).toBeInstanceOf(Counter))
})
test('gets the config', () => {
  expect([process.env.SHOP, import.meta.env.SHOP, inject('port'), BUILD, isSetUp]).toEqual(['open', 'open', 8, 'from Vite', true])
  expect(process.env.HOME).toBeUndefined()
})
test('has fake timers', () => {
  const ring = vi.fn()
  vi.useFakeTimers()
  setTimeout(ring, 60_000)
  vi.runAllTimers()
  vi.useRealTimers()
  expect(ring).toHaveBeenCalledOnce()
})
describe.concurrent('at once', () => {
  test.for([1, 2])('waits %i', ms => scheduler.wait(ms))
})
test('writes snapshots', () => {
  expect({ pens: 4 }).toMatchSnapshot()
  expect('inline').toMatchInlineSnapshot()
})
test('fails', async () => expect(await text('/')).toBe('Goodbye'))
`,
  'test/mock.test.ts': `import { SELF } from 'cloudflare:test'
import { expect, test, vi } from 'vitest'
vi.mock('../src/price', () => ({ price: () => 'for free' }))
test('the Worker gets a mock', async () => expect(await (await SELF.fetch('https://shop.test/')).text()).toBe('Hello for free'))
`,
})

const checks = {
  'tests, logs, positions, snapshots': {
    async run(project) {
      const code = await project.run('vitest', ['run', ...JSON_REPORT])
      const failures = project
        .json('report.json')
        .testResults.flatMap(file => file.assertionResults.flatMap(test => test.failureMessages))
      return {
        code,
        tests: project.tests(),
        logs: project.output.match(/^(?:counted|asked for) .*/gm).sort(),
        failure: failures[0].split('\n')[0],
        snapshots: project.read('test/__snapshots__/worker.test.ts.snap'),
        // Vitest 5 names a line past the end of the file, and so cannot write an inline snapshot either.
        positions: project.major === 4 && [
          /❯ test\/worker.test.ts:\d+/.exec(project.output)[0],
          project.read('test/worker.test.ts'),
        ],
      }
    },
    shows: hasOneFailure,
  },
  'Istanbul coverage': vitestRun('--coverage', '--coverage.provider=istanbul'),
}

const tool = (name, pool, version) => ({
  name,
  package: pool,
  packages: { [pool]: version },
  files: files(pool),
  checks,
})

export const cloudflarePool = {
  ...tool('cloudflare-pool', '@cloudflare/vitest-pool-workers', '0.23.0'),
  majors: [4],
  satellites: ['coverage-istanbul'],
}

export const cloudflarePlugin = {
  ...tool('cloudflare-plugin', '@cloudflare/vitest-plugin', '1.11.3'),
  majors: [4, 5],
  satellites: ['coverage-istanbul', 'coverage-v8'],
  checks: { ...checks, 'V8 coverage': vitestRun('--coverage', '--coverage.provider=v8') },
}
