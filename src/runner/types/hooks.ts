import type { Awaitable } from '../../model/basic-types.js'
import type { TestContext } from '../../model/context.js'
import type { File, Suite } from '../../model/task.js'

/** Runs before a suite. A function that it returns runs afterwards. */
export type BeforeAllListener<Extra = object> = (context: Extra, suite: Readonly<Suite | File>) => Awaitable<unknown>

/** Runs after a suite. */
export type AfterAllListener<Extra = object> = BeforeAllListener<Extra>

/** Runs before a test. A function that it returns runs afterwards. */
export type BeforeEachListener<Extra = object> = (
  context: TestContext & Extra,
  suite: Readonly<Suite>,
) => Awaitable<unknown>

/** Runs after a test. */
export type AfterEachListener<Extra = object> = BeforeEachListener<Extra>

/** Wraps a suite and its hooks. It must call `runSuite` once. */
export type AroundAllListener<Extra = object> = (
  runSuite: () => Promise<void>,
  context: Extra,
  suite: Readonly<Suite | File>,
) => Awaitable<unknown>

/** Wraps a test and its hooks. It must call `runTest` once. */
export type AroundEachListener<Extra = object> = (
  runTest: () => Promise<void>,
  context: TestContext & Extra,
  suite: Readonly<Suite>,
) => Awaitable<unknown>

/** Registers a handler, with a timeout in milliseconds. */
export type TaskHook<Listener> = (listener: Listener, timeout?: number) => void

/** The hooks of a suite, ready to call: each sets up its fixtures and keeps its timeout. */
export interface SuiteHooks<Extra = object> {
  /** They run before the suite's first test. */
  beforeAll: ((suite: Readonly<Suite | File>) => Awaitable<unknown>)[]
  /** They run after its last test. */
  afterAll: ((suite: Readonly<Suite | File>) => Awaitable<unknown>)[]
  /** They wrap the whole suite. */
  aroundAll: ((runSuite: () => Promise<void>, suite: Readonly<Suite | File>) => Awaitable<unknown>)[]
  /** They run before each test. */
  beforeEach: BeforeEachListener<Extra>[]
  /** They run after each test. */
  afterEach: AfterEachListener<Extra>[]
  /** They wrap each test. */
  aroundEach: AroundEachListener<Extra>[]
}
