import type { BenchOptions, Fn, FnOptions } from 'tinybench6'
import type { Awaitable } from '../../model/basic-types.js'
import type { BaselineData, BenchResult, SerializedBenchmarkConfig } from '../../model/benchmark.js'
import type { Test } from '../../model/task.js'

/** A function that is measured. */
export type BenchFn = Fn

/** How long and how often to measure. These are tinybench's options. */
export type BenchRunOptions = BenchOptions

/** The options of one function that is measured. */
export interface BenchFnOptions extends FnOptions {
  /** A JSON file inside the root that the result is written to. `${projectName}` stands for the project's name. */
  writeResult?: string
  /** Also shows the result in a table that compares the projects. */
  perProject?: boolean
}

/** Gives a stored result to `bench.from`. */
export type BenchFromSource = () => Awaitable<BaselineData>

/** A function or a stored result that `run` or `bench.compare` can take. */
export interface BenchRegistration<Name extends string> {
  /** What its result is called. */
  name: Name
  /** The function. A stored result has none. */
  fn?: BenchFn
  /** The function's hooks and settings. */
  fnOpts?: FnOptions
  /** Measures it alone. */
  run: (options?: BenchRunOptions) => Promise<BenchResult>
}

/** The results of a comparison. */
export interface BenchStorage<Name extends string> {
  /** The result of the registration with this name. */
  get: (name: Name) => BenchResult
}

/** The names of some registrations. */
type NamesOf<List extends BenchRegistration<any>[]> = List[number]['name']

/** The `bench` of a test's context. */
export interface Bench {
  /** Registers a function. Nothing runs until `run` or `compare` is called. */
  <Name extends string>(name: Name | Function, fn: BenchFn): BenchRegistration<Name>
  /** The same, with options. */
  <Name extends string>(name: Name | Function, options: BenchFnOptions, fn: BenchFn): BenchRegistration<Name>
  /** Measures two or more registrations, and ranks them. Options for the run may come last. */
  compare: {
    <List extends BenchRegistration<any>[]>(...registrations: List): Promise<BenchStorage<NamesOf<List>>>
    <List extends BenchRegistration<any>[]>(...args: [...List, BenchRunOptions]): Promise<BenchStorage<NamesOf<List>>>
  }
  /** Registers a stored result: the file that `writeResult` wrote, or what a function gives. */
  from: <Name extends string>(name: Name | Function, source: string | BenchFromSource) => BenchRegistration<Name>
}

/** A function that a provider is to measure. */
export interface BenchRegistrationInput {
  /** What its result must be called. */
  name: string
  /** The function. */
  fn: BenchFn
  /** Its hooks and settings. */
  fnOpts?: FnOptions
}

/** What one `run` or `compare` asks of a provider. */
export interface BenchmarkGroup {
  /** The test that asks. */
  test: Test
  /** The project's option `benchmark`. */
  config: SerializedBenchmarkConfig
  /** The functions, in the order that they were given. */
  registrations: BenchRegistrationInput[]
  /** The options of the run, if any were given. */
  options?: BenchRunOptions
}

/** The default export of the module that `benchmark.provider` names. */
export interface BenchmarkProvider {
  /** Measures the functions, and gives one result for each, under its name. */
  run: (group: BenchmarkGroup) => Promise<BenchResult[]>
}
