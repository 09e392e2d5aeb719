import { type Clock, withGlobal } from '@sinonjs/fake-timers'
import { epochNow } from '../model/real-time.js'
import type { FakeMethod, FakeTimerInstallOpts, TemporalTime } from '../model/serialized-config.js'
import { findHost } from './host.js'

const { Date: RealDate, process } = globalThis

/** Faking these stalls Node itself, so they are left alone unless they are named. */
const MICROTASKS = ['nextTick', 'queueMicrotask']

/** `setSystemTime` without fake timers installs a clock too, which replaces only `Date`. */
let installed:
  | { clock: Clock; fakes: 'timers'; fakesNode: boolean }
  | { clock: Clock; fakes: 'date'; date: Date }
  | undefined

// Given the global object itself, the library would also fake `node:timers`. React's `act` waits on that module, so it
// must stay real. A browser has no such module, and its timers refuse any other receiver.
const globals =
  'process' in globalThis
    ? new Proxy(globalThis, {
        get: (target, key) => Reflect.get(target, key),
        set: (target, key, value) => Reflect.set(target, key, value),
      })
    : globalThis

/** Named imports of `node:` modules do not follow a change until they are told to. */
function syncNodeImports(): void {
  process?.getBuiltinModule?.('node:module').syncBuiltinESMExports()
}

function install({ toFake: named, toNotFake = [], fakeNodeBuiltins, ...options }: FakeTimerInstallOpts): Clock {
  // A reused worker records a module when a file first asks for it, which must not be while it is fake.
  if (fakeNodeBuiltins) for (const name of ['node:timers', 'node:timers/promises']) process?.getBuiltinModule?.(name)
  const library = withGlobal(fakeNodeBuiltins ? globalThis : globals)
  const spared = new Set([...MICROTASKS, ...toNotFake])
  const toFake = named ?? (Object.keys(library.timers).filter(name => !spared.has(name)) as FakeMethod[])
  const clock = library.install({ ignoreMissingTimers: true, ...options, toFake })
  if (fakeNodeBuiltins) syncNodeImports()
  return clock
}

export function useRealTimers(): void {
  const ended = installed
  installed = undefined
  ended?.clock.uninstall()
  if (ended?.fakes === 'timers' && ended.fakesNode) syncNodeImports()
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
  if (options.toFake && options.toNotFake && config?.dialect.refusesToFakeWithToNotFake)
    throw new TypeError('config.toFake and config.toNotFake cannot be used together')
  const now = options.now ?? installed?.clock.now ?? Date.now()
  useRealTimers()
  installed = { clock: install({ ...options, now }), fakes: 'timers', fakesNode: !!options.fakeNodeBuiltins }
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

export function setSystemTime(time: number | string | Date | TemporalTime = epochNow()): void {
  const given = typeof time === 'object' && time !== null && 'epochMilliseconds' in time ? time.epochMilliseconds : time
  const date = given instanceof RealDate ? given : new RealDate(given)
  const movesTemporal = 'Temporal' in globalThis && findHost()?.config.dialect.systemTimeMovesTemporal
  const toFake: FakeMethod[] = movesTemporal ? ['Date', 'Temporal'] : ['Date']
  const now = date.getTime()
  installed?.clock.setSystemTime(now)
  if (!isFakeTimers()) installed = { clock: installed?.clock ?? install({ now, toFake }), fakes: 'date', date }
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
