import { expect, test, vi } from 'vitest'

test('fake timers leave node:timers real', async () => {
  const [{ default: timers }, { default: promises }] = [
    await import('node:timers'),
    await import('node:timers/promises'),
  ]
  vi.useFakeTimers()
  try {
    await new Promise(resolve => timers.setImmediate(resolve))
    expect([await promises.setTimeout(1, 'woken'), vi.getTimerCount()]).toEqual(['woken', 0])
  } finally {
    vi.useRealTimers()
  }
})

test('toNotFake, which Vitest lacks, does not stop the clock from being installed', () => {
  vi.useFakeTimers({ now: 5, toNotFake: ['nextTick'] })
  const now = Date.now()
  vi.useRealTimers()
  expect(now).toBe(5)
})

test('without fake timers, the mocked time is the very date that was set last', () => {
  const date = new Date(2000, 1, 1)
  try {
    vi.setSystemTime(5).setSystemTime(date)
    expect(vi.getMockedSystemTime()).toBe(date)
    vi.useFakeTimers().advanceTimersByTime(1)
    expect(vi.getMockedSystemTime()).toEqual(new Date(+date + 1))
  } finally {
    vi.useRealTimers()
  }
})
