import { test } from 'vitest'
import { expectPasses } from '../support/project.js'

const sources = {
  'tax.js': `export const rate = () => 'real'`,
  'bill.js': `import { rate } from './tax.js'; export const bill = () => rate()`,
}

test('what a factory imports gets the original, and everything else the mock', () =>
  expectPasses(4, {
    ...sources,
    'itself.test.js': `import { rate } from './tax.js'
    vi.mock('./tax.js', async () => { const real = await import('./tax.js'); return { rate: () => 'over ' + real.rate() } })
    test('itself', () => expect(rate()).toBe('over real'))`,
    'through.test.js': `import { rate } from './tax.js'
    vi.mock('./tax.js', async () => { const { bill } = await import('./bill.js'); return { rate: () => 'over ' + bill() } })
    test('through', () => expect(rate()).toBe('over real'))`,
    'meanwhile.test.js': `
    test('meanwhile', async () => {
      let release
      vi.doMock('./tax.js', () => new Promise(end => release = () => end({ rate: () => 'fake' })))
      const first = import('./tax.js')
      await vi.waitUntil(() => release)
      const second = import('./bill.js')
      setTimeout(release)
      expect([(await first).rate(), (await second).bill()]).toEqual(['fake', 'fake'])
    })`,
    'disposed.test.js': `
    test('disposed', async () => {
      vi.doMock('./tax.js', () => ({ rate: () => 'fake' }))[Symbol.dispose]()
      expect((await import('./tax.js')).rate()).toBe('real')
    })`,
  }))

test('a mocked module may import the module that is waiting for it', () =>
  expectPasses(3, {
    'store.js': `import { load } from './api.js'; export const state = () => load()`,
    'api.js': `import { state } from './store.js'; export const load = () => 'real'; export const peek = () => state()`,
    ...Object.fromEntries(
      [``, `, { spy: true }`, `, async original => ({ ...await original(), load: vi.fn() })`].map((how, index) => [
        `${index}.test.js`,
        `
    import { state } from './store.js'
    import { load } from './api.js'
    vi.mock('./api.js'${how})
    test('${index}', () => { load.mockReturnValue('fake'); expect(state()).toBe('fake') })`,
      ]),
    ),
  }))

test('no mock, spy or fake timer outlives its file, even where files share modules', () => {
  const file = name => `import { bill } from './bill.js'
    vi.mock('./tax.js', () => ({ rate: () => '${name}' }))
    test('${name}', () => {
      expect([bill(), vi.isFakeTimers(), vi.isMockFunction(Math.random)]).toEqual(['${name}', false, false])
      vi.useFakeTimers().spyOn(Math, 'random')
    })`
  return expectPasses(2, { ...sources, 'a.test.js': file('a'), 'b.test.js': file('b') }, [
    '--no-isolate',
    '--maxWorkers=1',
  ])
})

test('the fake clock keeps its time when it is set up again', () =>
  expectPasses(1, {
    'a.test.js': `
  test('t', () => {
    vi.setSystemTime(5).useFakeTimers().advanceTimersByTime(10).useFakeTimers()
    const fired = []
    for (const name of 'ab') setTimeout(() => fired.push(name), 1)
    vi.advanceTimersToNextTimer()
    expect([Date.now(), fired]).toEqual([16, ['a', 'b']])
    expect(+vi.clearAllTimers().getMockedSystemTime()).toBe(15)
  })`,
  }))
