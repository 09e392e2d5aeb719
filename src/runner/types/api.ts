import type { Awaitable } from '../../model/basic-types.js'
import type { TestContext } from '../../model/context.js'
import type { File, RunMode, Suite, Test } from '../../model/task.js'
import type { Extend, Fixtures, Override, SuiteContext } from './fixtures.js'
import type {
  AfterAllListener,
  AfterEachListener,
  AroundAllListener,
  AroundEachListener,
  BeforeAllListener,
  BeforeEachListener,
  SuiteHooks,
} from './hooks.js'
import type { SuiteOptions, TaskCustomOptions, TestOptions } from './options.js'

/** A name, or a function or class that lends its own. */
export type TaskName = string | Function

/** The body of a test. */
export type TestFunction<Extra = object> = (context: TestContext & Extra) => Awaitable<any> | void

/** The body of a suite. */
export type SuiteFactory<Extra = object> = (test: TestAPI<Extra>) => Awaitable<void>

/** Declares a test or suite for each row of a table. */
interface DeclareRows<Args extends any[], Options = TestOptions> {
  /** The name may show a row's values, as in `%s` or `$key`. */
  (name: TaskName, body: (...args: Args) => Awaitable<unknown>, timeout?: number): void
  /** The same, with options. */
  (name: TaskName, options: Options, body: (...args: Args) => Awaitable<unknown>): void
}

/** The forms of `each`. */
interface Each<Options = TestOptions> {
  /** Rows that are arrays, each spread into the arguments. */
  <Row extends any[] | [any]>(rows: readonly Row[]): DeclareRows<Row, Options>
  /** The same for rows that are read-only. */
  <Row extends readonly any[]>(rows: readonly Row[]): DeclareRows<[...Row], Options>
  /** Rows that are single values. */
  <Row>(rows: readonly Row[]): DeclareRows<Row[], Options>
  /** A table as a template, whose first line names the columns. */
  (table: TemplateStringsArray, ...cells: any[]): DeclareRows<any[], Options>
}

/** The forms of `for`. */
interface For<Rest extends any[], Options = TestOptions> {
  /** Rows of any kind, each given as one argument. */
  <Row>(rows: readonly Row[]): DeclareRows<[row: Row, ...Rest], Options>
  /** A table as a template, whose first line names the columns. */
  (table: TemplateStringsArray, ...cells: any[]): DeclareRows<[row: any, ...Rest], Options>
}

/** `test` after any number of modifiers. */
export interface ChainableTestAPI<Extra = object> {
  /** Declares a test. Without a body, it is a todo. */
  <Context extends Extra>(name: TaskName, body?: TestFunction<Context>, timeout?: number): void
  /** Declares a test with options. */
  <Context extends Extra>(name: TaskName, options?: TestOptions, body?: TestFunction<Context>): void
  /** Runs the test together with its concurrent neighbours. */
  concurrent: ChainableTestAPI<Extra>
  /** Runs the test alone, even in a concurrent suite. */
  sequential: ChainableTestAPI<Extra>
  /** Leaves out the tests of this file that are not marked so. */
  only: ChainableTestAPI<Extra>
  /** Leaves the test out. */
  skip: ChainableTestAPI<Extra>
  /** Marks the test as not written yet. */
  todo: ChainableTestAPI<Extra>
  /** Expects the test to fail. */
  fails: ChainableTestAPI<Extra>
  /** Declares a test for each row. A row that is an array is spread into the arguments. */
  each: Each
  /** Declares a test for each row. The body gets the row, then the context. */
  for: For<[context: TestContext & Extra]>
}

/** The type of `test` and `it`. `Extra` holds the fixtures. */
export interface TestAPI<Extra = object> extends ChainableTestAPI<Extra> {
  /** Skips the test if the condition is truthy. */
  skipIf: (condition: any) => ChainableTestAPI<Extra>
  /** Skips the test unless the condition is truthy. */
  runIf: (condition: any) => ChainableTestAPI<Extra>
  /** Gives a `test` that has more fixtures. */
  extend: Extend<Extra>
  /** Replaces fixtures for the current suite and the suites in it. */
  override: Override<Extra>
  /**
   * Replaces fixtures for the current suite.
   * @deprecated Use `override`.
   */
  scoped: (fixtures: Partial<Fixtures<Extra>>) => TestAPI<Extra>
  /** `describe`, whose body is given this `test`. */
  describe: SuiteAPI<Extra>
  /** Another name for `describe`. */
  suite: SuiteAPI<Extra>
  /** `beforeAll`, with the file and worker fixtures. */
  beforeAll: (listener: BeforeAllListener<SuiteContext<Extra>>, timeout?: number) => void
  /** `afterAll`, with the file and worker fixtures. */
  afterAll: (listener: AfterAllListener<SuiteContext<Extra>>, timeout?: number) => void
  /** `aroundAll`, with the file and worker fixtures. */
  aroundAll: (listener: AroundAllListener<SuiteContext<Extra>>, timeout?: number) => void
  /** `beforeEach`, with the types of the fixtures. */
  beforeEach: (listener: BeforeEachListener<Extra>, timeout?: number) => void
  /** `afterEach`, with the types of the fixtures. */
  afterEach: (listener: AfterEachListener<Extra>, timeout?: number) => void
  /** `aroundEach`, with the types of the fixtures. */
  aroundEach: (listener: AroundEachListener<Extra>, timeout?: number) => void
}

/** `describe` after any number of modifiers. */
export interface ChainableSuiteAPI<Extra = object> {
  /** Declares a suite. */
  <Context extends Extra = Extra>(
    name: TaskName,
    body?: SuiteFactory<Context>,
    timeout?: number,
  ): SuiteCollector<Context>
  /** Declares a suite with options, which its tests inherit. */
  <Context extends Extra = Extra>(
    name: TaskName,
    options: SuiteOptions,
    body?: SuiteFactory<Context>,
  ): SuiteCollector<Context>
  /** Runs the suite's tests at the same time. */
  concurrent: ChainableSuiteAPI<Extra>
  /** Runs the suite's tests one by one, even in a concurrent suite. */
  sequential: ChainableSuiteAPI<Extra>
  /** Leaves out the tests of this file that are not marked so. */
  only: ChainableSuiteAPI<Extra>
  /** Leaves the suite out. */
  skip: ChainableSuiteAPI<Extra>
  /** Marks the suite as not written yet. */
  todo: ChainableSuiteAPI<Extra>
  /** Runs the suite's tasks in a random order. */
  shuffle: ChainableSuiteAPI<Extra>
  /** Declares a suite for each row. A row that is an array is spread into the arguments. */
  each: Each<SuiteOptions>
  /** Declares a suite for each row. The body gets the row as it is. */
  for: For<[], SuiteOptions>
}

/** The type of `describe` and `suite`. */
export interface SuiteAPI<Extra = object> extends ChainableSuiteAPI<Extra> {
  /** Skips the suite if the condition is truthy. */
  skipIf: (condition: any) => ChainableSuiteAPI<Extra>
  /** Skips the suite unless the condition is truthy. */
  runIf: (condition: any) => ChainableSuiteAPI<Extra>
}

/** Gathers the tasks and hooks of a suite while its body runs. */
export interface SuiteCollector<Extra = object> {
  /** Tells it from the tasks that it holds. */
  type: 'collector'
  /** The suite's name. It is empty at the top of a file. */
  readonly name: string
  /** Whether the suite is meant to run. */
  readonly mode: RunMode
  /** The options that the suite's tests inherit. */
  options?: SuiteOptions
  /** The `test` that the suite's body is given. */
  test: TestAPI<Extra>
  /** What has been declared so far. */
  tasks: (Suite | Test<Extra> | SuiteCollector<Extra>)[]
  /** The file that is being collected. */
  file: File
  /** The suite itself. There is none at the top of a file. */
  suite?: Suite
  /** Declares a test. */
  task: (name: string, options?: TaskCustomOptions) => Test<Extra>
  /** Runs the body, then those of the suites in it. */
  collect: (file: File) => Promise<Suite>
  /** Forgets the tasks and hooks. */
  clear: () => void
  /** Adds hooks that are ready to call. */
  on: <Name extends keyof SuiteHooks>(name: Name, ...hooks: SuiteHooks<Extra>[Name]) => void
}
