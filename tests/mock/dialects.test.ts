import { expect, test } from 'vitest'
import { runProject } from '../support/project'

const PRELUDE = `const is5 = __vitest_worker__.config.dialect.name === '5'\n`
const TIMERS = `import * as timers from 'node:timers/promises'
  import { setTimeout as delay } from 'node:timers'
  test('node:timers', async () => {
    log(process.pid)
    await timers.setTimeout(1)
    await new Promise(done => delay(done, 1))
    vi.useFakeTimers({ fakeNodeBuiltins: true })
    const fired = vi.fn()
    delay(fired, 60_000)
    const waited = timers.setTimeout(60_000, 'late')
    vi.advanceTimersByTime(60_000)
    expect([fired.mock.calls.length, await waited]).toEqual([1, 'late'])
  })`

const FILES = {
  'dep.js': `export default 'real'`,
  'nested.test.ts': `type A = 1\n\ntest('nested', () => { vi.mock('./dep.js', () => ({})); vi.hoisted(() => 1) })`,
  'top.test.js': `const value = await vi.hoisted(async () => 1)
    if (import.meta.vitest) { vi.unmock('./dep.js') }
    test('top', () => expect(value).toBe(1))`,
  'timers-1.test.js': TIMERS,
  'timers-2.test.js': TIMERS,
  'a.test.js': `${PRELUDE}afterEach(() => { vi.useRealTimers(); vi.unstubAllGlobals() })
    test('classes', () => {
      class Dog { bark() { return 'woof' } }
      const Mock = vi.fn().mockImplementation(Dog)
      expect([new Mock().bark(), new Mock() instanceof Mock, new Mock() instanceof Dog]).toEqual(['woof', true, is5])
      expect(new (Mock.mockReset())().bark).toBeUndefined()
    })
    test('toNotFake', () => {
      vi.useFakeTimers({ toNotFake: ['Date'] })
      expect([setTimeout, Date, queueMicrotask].map(one => 'clock' in one)).toEqual([true, false, false])
      const both = expect(() => vi.useFakeTimers({ toFake: ['Date'], toNotFake: ['Date'] }))
      ;(is5 ? both : both.not).toThrow('together')
    })
    test('Temporal', () => {
      const real = { Now: { instant: () => 'real' }, Instant: { fromEpochNanoseconds: value => value } }
      vi.stubGlobal('Temporal', real)
      vi.setSystemTime({ epochMilliseconds: 5 })
      expect([Date.now(), Temporal.Now.instant()]).toEqual([5, is5 ? 5_000_000n : 'real'])
    })
    test('message', async () => {
      await expect(vi.waitUntil(() => false, { timeout: 5, message: 'no mail' })).rejects.toThrow('no mail: Timed out')
      await expect(vi.waitFor(() => { throw new Error('empty') }, { timeout: 5, message: 'mail' })).rejects.toThrow('mail: empty')
    })
    test('when', async () => {
      const find = vi.fn(() => 'original')
      const chain = vi.when(find)
        .calledWith({ id: 1 }).thenReturn('always').thenReturn('twice', { times: 2 }).thenThrowOnce(new Error('first'))
        .calledWith(expect.any(String)).thenResolveOnce('later').thenRejectOnce(new Error('no'))
      expect(() => find({ id: 1 })).toThrow('first')
      vi.clearAllMocks()
      expect([1, 1, 1, 2].map(id => find({ id }))).toEqual(['twice', 'twice', 'always', 'original'])
      await expect(find('a')).rejects.toThrow('no')
      expect(() => expect(chain).toHaveBeenExhausted()).toThrow('thenResolve("later", { times: 1 })  1 remaining')
      expect([await find('b'), find('c')]).toEqual(['later', 'original'])
      expect(chain).toHaveBeenExhausted()
      expect([chain, find].map(vi.isWhenChain)).toEqual([true, false])
      expect(() => chain.thenReturn(1, { times: 0 })).toThrow('greater than 0')
      chain[Symbol.dispose]()
      expect(find({ id: 1 })).toBe('original')
      expect(vi.when(find, { onUnmatched: 'throw' })).not.toHaveBeenExhausted()
      expect(() => find(7)).toThrow('called with [7]')
      expect(find.mockReset()(7)).toBe('original')
    })`,
  'dom.test.js': `// @vitest-environment jsdom
    import { populateGlobal } from 'vitest/runtime'
    ${PRELUDE}test('window', () => {
      globalThis.innerWidth = 5
      expect([innerWidth, jsdom.window.innerWidth]).toEqual([5, is5 ? 5 : 1024])
      const { originals } = populateGlobal({ own: 1 }, { own: 2 }, { additionalKeys: ['own'] })
      expect(originals.get('own')).toEqual(is5 ? expect.objectContaining({ value: 1, writable: true }) : 1)
    })`,
}

test.for(['4', '5'])('vi and the environments in dialect %s', async compat => {
  const { errors, report, log, output } = await runProject(FILES, [`--compat=${compat}`, '--maxWorkers=1'])
  const listed = /^2 calls .*\n\n- vi\.mock\('\.\/dep\.js'\) at nested\.test\.ts:3:24\n- vi\.hoisted\(\) at/
  expect(errors, output).toEqual(compat === '5' ? { 'nested.test.ts': expect.stringMatching(listed) } : {})
  expect(report.numPassedTests).toBe(compat === '5' ? 9 : 10)
  expect(log[0]).toBe(log[1])
})
