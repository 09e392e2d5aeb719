import { type Clock, withGlobal } from '@sinonjs/fake-timers'
import { epochNow } from '../model/real-time.js'
import type { FakeMethod, FakeTimerInstallOpts } from '../model/serialized-config.js'
import { findHost } from './host.js'

const { Date: RealDate } = globalThis

/** Faking these stalls Node itself, so they are left alone unless they are named. */
const MICROTASKS = ['nextTick', 'queueMicrotask']

/** `setSystemTime` without fake timers installs a clock too, which replaces only `Date`. */
let installed: { clock: Clock; fakes: 'timers' } | { clock: Clock; fakes: 'date'; date: Date } | undefined

// Given the global object itself, the library would also fake `node:timers`. React's `act` waits on that module, so it
// must stay real. A browser has no such module, and its timers refuse any other receiver.
const globals =
  'process' in globalThis
    ? new Proxy(globalThis, {
        get: (target, key) => Reflect.get(target, key),
        set: (target, key, value) => Reflect.set(target, key, value),
      })
    : globalThis

function install(options: FakeTimerInstallOpts): Clock {
  const library = withGlobal(globals)
  const toFake =
    options.toFake ?? (Object.keys(library.timers).filter(name => !MICROTASKS.includes(name)) as FakeMethod[])
  // The library's `toNotFake` is no option of Vitest's, and it refuses to go with `toFake`.
  const settings = { ignoreMissingTimers: true, ...options, toFake }
  Reflect.deleteProperty(settings, 'toNotFake')
  return library.install(settings)
}

export function useRealTimers(): void {
  installed?.clock.uninstall()
  installed = undefined
}

export function useFakeTimers(given?: FakeTimerInstallOpts): void {
  const config = findHost()?.config
  const options = { ...config?.fakeTimers, ...given }
  if (options.toFake?.includes('nextTick') && /forks/i.test(config?.pool ?? '')) {
    throw new Error(
      'vi.useFakeTimers({ toFake: ["nextTick"] }) is not supported in node:child_process. ' +
        'Use --pool=threads if mocking nextTick is required.',
    )
  }
  const now = options.now ?? installed?.clock.now ?? Date.now()
  useRealTimers()
  installed = { clock: install({ ...options, now }), fakes: 'timers' }
}

export function isFakeTimers(): boolean {
  return installed?.fakes === 'timers'
}

export function fakeClock(): Clock {
  if (isFakeTimers()) return installed!.clock
  throw new Error(
    'A function to advance timers was called but the timers APIs are not mocked. ' +
      'Call `vi.useFakeTimers()` in the test file first.',
  )
}

export function setSystemTime(time: number | string | Date = epochNow()): void {
  const date = time instanceof RealDate ? time : new RealDate(time)
  const now = date.getTime()
  installed?.clock.setSystemTime(now)
  if (!isFakeTimers())
    installed = { clock: installed?.clock ?? install({ now, toFake: ['Date'] }), fakes: 'date', date }
}

export function getMockedSystemTime(): Date | null {
  if (!installed) return null
  return installed.fakes === 'date' ? installed.date : new RealDate(installed.clock.now)
}

export function clearAllTimers(): void {
  if (isFakeTimers()) fakeClock().reset()
}

/** Timers that are due at the same moment as the next one fire with it. */
export function advanceToNextTimer(): void {
  fakeClock().next()
  fakeClock().tick(0)
}

export async function advanceToNextTimerAsync(): Promise<void> {
  const clock = fakeClock()
  await clock.nextAsync()
  clock.tick(0)
}

export function setTickMode(mode: 'manual' | 'nextTimerAsync' | 'interval', interval?: number): void {
  const clock = fakeClock()
  if (mode === 'manual') clock.setTickMode({ mode })
  else if (mode === 'nextTimerAsync') clock.setTickMode({ mode: 'nextAsync' })
  else if (mode === 'interval') clock.setTickMode({ mode, delta: interval })
  else throw new TypeError(`Invalid tick mode: ${mode}. Use "manual", "nextTimerAsync" or "interval".`)
}
