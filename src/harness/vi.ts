import { isEqual } from '../expect/equality/testers.js'
import { when } from '../mock/when.js'
import type { When } from '../mock/types/when.js'
import type { Procedure } from '../mock/types/mock.js'
import { casesOf } from '../model/when-chain.js'
import { traceWait } from './timeline.js'
import { automock } from '../mock/automock.js'
import type { ModuleMockFactory } from '../mock/factory.js'
import { clearAllMocks, fn, isMockFunction, resetAllMocks } from '../mock/mock-function.js'
import type { ModuleMockOptions } from '../mock/module-mocks.js'
import { restoreAllMocks, spyOn } from '../mock/spy-on.js'
import { stubEnv, stubGlobal, unstubAllEnvs, unstubAllGlobals } from '../mock/stubs.js'
import * as timers from '../mock/timers.js'
import { waitFor, waitUntil } from '../mock/wait.js'
import { epochNow, sleep } from '../model/real-time.js'
import { assertFunction } from '../runner/context.js'
import { callerFrame } from '../text/stack.js'
import { currentFile, resetConfig, setConfig } from './current-file.js'
import { defineHelper } from './define-helper.js'
import type { VitestUtils } from './vi-types.js'

function chained<Args extends unknown[]>(action: (...args: Args) => unknown): (...args: Args) => VitestUtils {
  return (...args) => {
    action(...args)
    return vi
  }
}

function chainedAsync<Args extends unknown[]>(
  action: (...args: Args) => Promise<unknown>,
): (...args: Args) => Promise<VitestUtils> {
  return async (...args) => {
    await action(...args)
    return vi
  }
}

/** A path, with the file that it is relative to: the one that is calling `vi`. */
function fromCaller(method: string, path: unknown): [path: string, importer: string] {
  if (typeof path !== 'string')
    throw new TypeError(`vi.${method}() expects a string path, but received a ${typeof path}`)
  return [path, callerFrame()?.file ?? currentFile().filepath]
}

function mockModule(
  method: string,
  path: unknown,
  how: ModuleMockFactory<never> | ModuleMockOptions | undefined,
): Disposable {
  const { mocks } = currentFile()
  const target = fromCaller(method, path)
  mocks.mock(...target, how as ModuleMockFactory)
  return { [Symbol.dispose]: () => mocks.unmock(...target) }
}

/** Mocks, fake timers, stubs and other tools for tests. */
export const vi: VitestUtils = {
  fn,
  spyOn,
  isMockFunction,
  when: (spy, options = {}) => when(spy, options, isEqual) as never,
  isWhenChain: (value): value is When<Procedure> => casesOf(value) !== undefined,
  mockObject: (value, options) => automock(value, options) as never,
  mocked: (value: unknown) => value as never,
  clearAllMocks: chained(clearAllMocks),
  resetAllMocks: chained(resetAllMocks),
  restoreAllMocks: chained(restoreAllMocks),

  mock: (path: unknown, how?: ModuleMockFactory<never> | ModuleMockOptions) => void mockModule('mock', path, how),
  doMock: (path: unknown, how?: ModuleMockFactory<never> | ModuleMockOptions) => mockModule('doMock', path, how),
  unmock: path => currentFile().mocks.unmock(...fromCaller('unmock', path)),
  doUnmock: path => currentFile().mocks.unmock(...fromCaller('doUnmock', path)),
  hoisted(factory) {
    assertFunction(factory, '"vi.hoisted" factory')
    return factory()
  },
  importActual: path => currentFile().mocks.importActual(...fromCaller('importActual', path)) as never,
  importMock: path => currentFile().mocks.importMock(...fromCaller('importMock', path)) as never,
  resetModules: chained(() => currentFile().modules.reset()),
  async dynamicImportSettled() {
    // An import that is about to start gets its turn before the wait, and what awaits the last one gets its turn after.
    await sleep(0)
    await currentFile().modules.settled()
    await sleep(0)
  },

  useFakeTimers: chained(timers.useFakeTimers),
  useRealTimers: chained(timers.useRealTimers),
  isFakeTimers: timers.isFakeTimers,
  runAllTimers: chained(() => timers.fakeClock().runAll()),
  runAllTimersAsync: chainedAsync(() => timers.fakeClock().runAllAsync()),
  runOnlyPendingTimers: chained(() => timers.fakeClock().runToLast()),
  runOnlyPendingTimersAsync: chainedAsync(() => timers.fakeClock().runToLastAsync()),
  runAllTicks: chained(() => timers.fakeClock().runMicrotasks()),
  advanceTimersByTime: chained((ms: number) => timers.fakeClock().tick(ms)),
  advanceTimersByTimeAsync: chainedAsync((ms: number) => timers.fakeClock().tickAsync(ms)),
  advanceTimersToNextTimer: chained(timers.advanceToNextTimer),
  advanceTimersToNextTimerAsync: chainedAsync(timers.advanceToNextTimerAsync),
  advanceTimersToNextFrame: chained(() => timers.fakeClock().runToFrame()),
  getTimerCount: () => timers.fakeClock().countTimers(),
  clearAllTimers: chained(timers.clearAllTimers),
  setTimerTickMode: chained(timers.setTickMode),
  setSystemTime: chained(timers.setSystemTime),
  getMockedSystemTime: timers.getMockedSystemTime,
  getRealSystemTime: () => epochNow(),

  stubGlobal: chained(stubGlobal),
  stubEnv: chained(stubEnv),
  unstubAllGlobals: chained(unstubAllGlobals),
  unstubAllEnvs: chained(unstubAllEnvs),

  waitFor: (callback, options) => traceWait('vi.waitFor()', () => waitFor(callback, options)),
  waitUntil: (callback, options) => traceWait('vi.waitUntil()', () => waitUntil(callback, options)),
  defineHelper,
  setConfig,
  resetConfig,
}
