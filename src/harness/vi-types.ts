import type { ModuleMockFactory } from '../mock/factory.js'
import type { fn } from '../mock/mock-function.js'
import type { ModuleMockOptions } from '../mock/module-mocks.js'
import type { spyOn } from '../mock/spy-on.js'
import type { When, WhenOptions } from '../mock/types/when.js'
import type { MockInstance, Procedure } from '../mock/types/mock.js'
import type {
  MaybeMocked,
  MaybeMockedDeep,
  MaybePartiallyMocked,
  MaybePartiallyMockedDeep,
} from '../mock/types/mocked.js'
import type { waitFor, waitUntil } from '../mock/wait.js'
import type { FakeTimerInstallOpts, SequenceHooks, SerializedConfig, TemporalTime } from '../model/serialized-config.js'

/** The options that a test file can change for itself. */
export type RuntimeConfig = Pick<
  SerializedConfig,
  | 'allowOnly'
  | 'testTimeout'
  | 'hookTimeout'
  | 'clearMocks'
  | 'mockReset'
  | 'restoreMocks'
  | 'fakeTimers'
  | 'maxConcurrency'
  | 'expect'
  | 'printConsoleTrace'
> & { sequence?: { hooks?: SequenceHooks } }

/** The type of `vi`. */
export interface VitestUtils {
  /** Makes a function that records its calls. */
  fn: typeof fn
  /** Replaces a method or an accessor with a mock that calls the original until it is told otherwise. */
  spyOn: typeof spyOn
  /** Whether a value is a mock function. */
  isMockFunction: (value: any) => value is MockInstance
  /** Makes a mock answer by its arguments: `vi.when(spy).calledWith(1).thenReturn('one')`. */
  when: <Fn extends Procedure>(spy: Fn | MockInstance<Fn>, options?: WhenOptions<Fn>) => When<Fn>
  /** Whether a value is a chain that `vi.when` gave. */
  isWhenChain: (value: object) => value is When<Procedure>
  /** A deep copy of the value in which every function is a mock. With `spy`, the value's own functions are spied on. */
  mockObject: <T>(value: T, options?: ModuleMockOptions) => MaybeMockedDeep<T>
  /** Returns the value, typed as a mock. */
  mocked: {
    <T>(value: T, options?: false | { partial?: false; deep?: false }): MaybeMocked<T>
    <T>(value: T, options: true | { partial?: false; deep: true }): MaybeMockedDeep<T>
    <T>(value: T, options: { partial: true; deep?: false }): MaybePartiallyMocked<T>
    <T>(value: T, options: { partial: true; deep: true }): MaybePartiallyMockedDeep<T>
    <T>(value: T): MaybeMocked<T>
  }
  /** Forgets the calls of every mock. */
  clearAllMocks: () => VitestUtils
  /** Forgets the calls of every mock, and returns each to the behaviour that it was made with. */
  resetAllMocks: () => VitestUtils
  /** Puts back every property that `spyOn` replaced. */
  restoreAllMocks: () => VitestUtils

  /** Replaces a module for this test file. The call is moved above the imports. */
  mock(path: string, factory?: ModuleMockFactory | ModuleMockOptions): void
  /** The same with `import('path')`, which types the factory. The module is not imported. */
  mock<T>(module: Promise<T>, factory?: ModuleMockFactory<T> | ModuleMockOptions): void
  /** Replaces a module for the imports that follow. Disposing of the result ends the mock. */
  doMock(path: string, factory?: ModuleMockFactory | ModuleMockOptions): Disposable
  /** The same, for a module that is named with `import('path')`. */
  doMock<T>(module: Promise<T>, factory?: ModuleMockFactory<T> | ModuleMockOptions): Disposable
  /** Ends the mock of a module. The call is moved above the imports. */
  unmock(module: string | Promise<unknown>): void
  /** Ends the mock of a module for the imports that follow. */
  doUnmock(module: string | Promise<unknown>): void
  /** Runs a function before the imports, so that `vi.mock` factories can use its result. */
  hoisted: <T>(factory: () => T) => T
  /** Imports a module past its mock. */
  importActual: <T = Record<string, unknown>>(path: string) => Promise<T>
  /** Imports a module as `vi.mock` without a factory would give it. */
  importMock: <T = Record<string, unknown>>(path: string) => Promise<MaybeMockedDeep<T>>
  /** Makes the next import of each source module evaluate it again. Mocks stay. */
  resetModules: () => VitestUtils
  /** Resolves once no import is under way. */
  dynamicImportSettled: () => Promise<void>

  /** Replaces the timer functions and `Date` with ones that move only when told to. */
  useFakeTimers: (options?: FakeTimerInstallOpts) => VitestUtils
  /** Puts the real timers and `Date` back, and drops the pending fake timers. */
  useRealTimers: () => VitestUtils
  /** Whether the timers are fake. */
  isFakeTimers: () => boolean
  /** Runs timers until none is left. It throws after `loopLimit` of them. */
  runAllTimers: () => VitestUtils
  /** Like `runAllTimers`, and lets promises settle between timers. */
  runAllTimersAsync: () => Promise<VitestUtils>
  /** Advances to the last of the timers that are pending now. */
  runOnlyPendingTimers: () => VitestUtils
  /** Like `runOnlyPendingTimers`, and lets promises settle between timers. */
  runOnlyPendingTimersAsync: () => Promise<VitestUtils>
  /** Runs what a faked `process.nextTick` or `queueMicrotask` has queued. */
  runAllTicks: () => VitestUtils
  /** Moves the clock forward, and runs the timers that become due. */
  advanceTimersByTime: (ms: number) => VitestUtils
  /** Like `advanceTimersByTime`, and lets promises settle between timers. */
  advanceTimersByTimeAsync: (ms: number) => Promise<VitestUtils>
  /** Moves the clock to the next timer, and runs it. */
  advanceTimersToNextTimer: () => VitestUtils
  /** Like `advanceTimersToNextTimer`, and lets promises settle first. */
  advanceTimersToNextTimerAsync: () => Promise<VitestUtils>
  /** Moves the clock to the next animation frame. */
  advanceTimersToNextFrame: () => VitestUtils
  /** How many fake timers are pending. */
  getTimerCount: () => number
  /** Drops the pending fake timers, and turns the clock back to where it started. */
  clearAllTimers: () => VitestUtils
  /** Sets whether the fake clock moves by itself: never, from timer to timer, or with real time. */
  setTimerTickMode: ((mode: 'manual' | 'nextTimerAsync') => VitestUtils) &
    ((mode: 'interval', interval?: number) => VitestUtils)
  /** Sets what `Date` takes for the present. It runs no timer, and works without fake timers too. */
  setSystemTime: (time: number | string | Date | TemporalTime) => VitestUtils
  /** The faked present, or `null` if `Date` is real. */
  getMockedSystemTime: () => Date | null
  /** The real present, in milliseconds since the epoch. */
  getRealSystemTime: () => number

  /** Sets a global until `unstubAllGlobals`. */
  stubGlobal: (name: string | symbol | number, value: unknown) => VitestUtils
  /** Sets a variable of `process.env` and `import.meta.env` until `unstubAllEnvs`. */
  stubEnv: <Name extends string>(
    name: Name,
    value: Name extends 'PROD' | 'DEV' | 'SSR' ? boolean | undefined : string | undefined,
  ) => VitestUtils
  /** Undoes every `stubGlobal`. */
  unstubAllGlobals: () => VitestUtils
  /** Undoes every `stubEnv`. */
  unstubAllEnvs: () => VitestUtils

  /** Calls back until nothing is thrown, and gives the result. */
  waitFor: typeof waitFor
  /** Calls back until the result is truthy, and gives it. */
  waitUntil: typeof waitUntil
  /** Wraps a function of assertions, so that its failures point at the line that called it. */
  defineHelper: <F extends (...args: any) => any>(helper: F) => F
  /** Changes options for the rest of this file. */
  setConfig: (config: Partial<RuntimeConfig>) => void
  /** Undoes every `setConfig`. */
  resetConfig: () => void
}
