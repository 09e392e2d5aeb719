import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProject, repository } from '../support/project.js'

// Each expected error is a check too: the compiler complains when the line below it is accepted.
const refused = `// @ts-${'expect'}-error`

const sample = (name: string) => `import type { Mock, Mocked, MockedClass, TestAPI } from '${name}'
import { bench, inject } from '${name}'

declare module '${name}' {
  interface Matchers<T = any> { toBeEven: () => T }
  interface ProvidedContext { port: number }
  interface TaskMeta { owner?: string }
  interface TestContext { seat?: number }
}

class Shop { constructor(readonly size: number) {} async find(id: number) { return { id, tags: { a: 1, b: 2 } } } }
const shop = new Shop(1)

const built = test
  .extend('pool', { scope: 'worker' }, () => 1)
  .extend('db', { scope: 'file' }, async ({ pool }) => pool.toFixed())
  .extend('rows', ({ db, task }, { onCleanup }) => { onCleanup(() => {}); return [db, task.name] })
  .extend('limit', 5)
built('builder', ({ pool, db, rows, limit }) => { expectTypeOf([pool, db, rows, limit] as const).toEqualTypeOf<readonly [number, string, string[], number]>() })
built.beforeAll(({ db, pool }) => db.repeat(pool))
${refused}
built.beforeAll(({ rows }) => {})
${refused}
built.extend('early', { scope: 'worker' }, ({ db }) => db)
${refused}
built.override('limit', 'five')

const listed: TestAPI<{ a: number, b: string }> = test.extend<{ a: number, b: string }>({ a: 1, b: [async ({ a }, use) => use(a.toFixed()), { auto: true }] })
listed.extend<{ c: () => void }>({ c: async ({ b }, use) => use(() => b.length) }).concurrent.for([1])('object', (n, { a, c }) => { c(); n.toFixed(a) })
test.extend({ guessed: 'text' })('inferred', ({ guessed }) => guessed.length)
test.extend<{ $worker: { w: number }, $test: { t: string } }>({
  w: [async ({}, use) => use(1), { scope: 'worker' }],
  t: async ({ w }, use) => use(w.toFixed()),
})('groups', ({ t, w }) => t.repeat(w))

describe.each([[1, 'a']] as const)('%i', (n, text) => { text.repeat(n) })
it.each([{ n: 1 }])('$n', ({ n }) => expect(n).toBeEven())
beforeEach<{ extra: string }>((context) => { context.extra = 'a' })
it<{ extra: string }>('context', { retry: { count: 1, condition: /x/ } }, ({ extra, seat, task, expect }) => {
  task.meta.owner = extra.repeat(seat ?? inject('port'))
  expect([2]).toEqual([expect.toBeEven()])
})
bench.skipIf(true)('speed', () => {}, { time: 1 })
test('measures', async ({ bench }) => {
  const results = await bench.compare(bench('a', () => {}), bench.from('b', 'b.json'), { time: 1 })
  expect(results.get('a')).toBeFasterThan(results.get('b'))
  ${refused}
  results.get('c')
})

const find: Mock<Shop['find']> = vi.spyOn(shop, 'find')
find.mock.calls[0][0].toFixed()
expect(vi.when(find).calledWith(1).thenResolveOnce({ id: 1, tags: { a: 1, b: 2 } })).toHaveBeenExhausted()
${refused}
vi.when(find).calledWith('1')
vi.spyOn(shop, 'size', 'get').mockReturnValue(2)
vi.spyOn(globalThis, 'fetch').mockResolvedValue(new Response())
vi.spyOn(window, 'innerWidth', 'get').mockReturnValue(1)
vi.spyOn(console, 'log').mockImplementation(() => {})
vi.mocked(shop).find.mockResolvedValue({ id: 1, tags: { a: 1, b: 2 } })
vi.mocked(shop.find, { partial: true }).mockResolvedValue({ id: 1 })
vi.mocked(shop.find, { partial: true, deep: true }).mockResolvedValue({ tags: { a: 1 } })
vi.mocked({ shop }, true).shop.find.mockClear()
vi.mocked(Shop).mockImplementation(class extends Shop {})
;(Shop as MockedClass<typeof Shop>).prototype.find.mockReset()
;(shop as Mocked<Shop>).find.mockReset()
const callback: (n: number) => void = vi.fn()
new (vi.fn(Shop))(1).size.toFixed()
${refused}
find.mockResolvedValue({ id: 1 })
${refused}
vi.spyOn(shop, 'size')
${refused}
vi.stubEnv('PROD', 'yes')
import.meta.vitest?.expect(jsdom.window.name)
`

test.for([
  ['vitest', 'nodenext', 'nodenext'],
  ['tutti', 'nodenext', 'nodenext'],
  // It knows nothing of `exports`.
  ['vitest', 'node10', 'esnext'],
])(
  'the types of %s check a sample, with the resolution %s',
  { timeout: 180_000 },
  async ([name, moduleResolution, module]) => {
    const project = createProject({
      'a.test.ts': sample(name),
      'vitest.config.ts': `import { defineConfig } from '${name}/config'\nexport default defineConfig({ test: {} })`,
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          target: 'es2022',
          module,
          moduleResolution,
          types: ['globals', 'importMeta', 'import-meta', 'jsdom'].map(part => `${name}/${part}`),
        },
      }),
    })
    expect(await project.node([join(repository, 'node_modules/typescript/bin/tsc')]).ended).toMatchObject({
      code: 0,
      output: '',
    })
  },
)

test(
  'the declarations have no error of their own, for a project that checks its libraries',
  { timeout: 180_000 },
  async () => {
    const project = createProject({
      'a.ts': ['vitest', 'vitest/node', 'vitest/config'].map(name => `import '${name}'`).join('\n'),
      'tsconfig.json': JSON.stringify({
        compilerOptions: {
          strict: true,
          noEmit: true,
          lib: ['es2021', 'dom'],
          module: 'nodenext',
          types: ['vitest/globals'],
        },
      }),
    })
    const { output } = await project.node([join(repository, 'node_modules/typescript/bin/tsc'), '--listFiles']).ended
    const ours = output.split('\n').filter(line => line.includes('dist/types/'))
    expect(ours.length).toBeGreaterThan(0)
    expect(ours.filter(line => line.includes('error TS'))).toEqual([])
  },
)
