import type { Bench, Options } from 'tinybench'
import type { Test } from '../../model/task.js'
import { nameOf } from '../collect/arguments.js'
import { chain, type Flags } from '../collect/chain.js'
import { currentCollector } from '../collect/collector.js'
import { currentRun } from '../state.js'
import type { TaskName } from '../types/api.js'

/** The code that a benchmark measures. */
export type BenchFunction = (this: Bench) => Promise<void> | void

/** A task that `bench` declared. */
export interface Benchmark extends Test {
  /** Marks the task as a benchmark. */
  meta: { benchmark: true }
}

/** `bench` after any number of modifiers. */
export interface ChainableBenchmarkAPI {
  /** Declares a benchmark. */
  (name: TaskName, body?: BenchFunction, options?: Options): void
  /** Leaves the benchmark out. */
  skip: ChainableBenchmarkAPI
  /** Leaves out the benchmarks of this file that are not marked so. */
  only: ChainableBenchmarkAPI
  /** Marks the benchmark as not written yet. */
  todo: ChainableBenchmarkAPI
}

/** The type of `bench`. */
export interface BenchmarkAPI extends ChainableBenchmarkAPI {
  /** Skips the benchmark if the condition is truthy. */
  skipIf: (condition: any) => ChainableBenchmarkAPI
  /** Skips the benchmark unless the condition is truthy. */
  runIf: (condition: any) => ChainableBenchmarkAPI
}

const declared = new WeakMap<Test, { body: BenchFunction | undefined; options: Options }>()

/** The code that a benchmark measures. */
export function getBenchFn(benchmark: Test): BenchFunction {
  return declared.get(benchmark)?.body as BenchFunction
}

/** The options that a benchmark was declared with. */
export function getBenchOptions(benchmark: Test): Options {
  return declared.get(benchmark)?.options as Options
}

function declare(flags: Flags, name: TaskName, body?: BenchFunction, options: Options = {}): void {
  const { config } = currentRun().runner
  const isBenchmarking = 'mode' in config && config.mode === 'benchmark'
  if (config.dialect.benchmarksAreTests)
    throw new Error(
      "The top-level `bench` is Vitest 4's. Take `bench` from the context of a test instead, as in " +
        "test('name', ({ bench }) => bench('name', fn).run()), or set compat: '4'.",
    )
  if (!isBenchmarking) throw new Error('`bench()` is only available in benchmark mode.')
  const task = currentCollector().task(nameOf(name), { todo: !body, ...flags, meta: { benchmark: true } })
  declared.set(task, { body, options })
}

function withFlags(start: Flags): BenchmarkAPI {
  const build = (flags: Flags): object => {
    const bench = (name: TaskName, body?: BenchFunction, options?: Options): void => declare(flags, name, body, options)
    const skipIf = (condition: unknown): BenchmarkAPI => withFlags(condition ? { ...flags, skip: true } : flags)
    return Object.assign(bench, { skipIf, runIf: (condition: unknown) => skipIf(!condition) })
  }
  return chain(['skip', 'only', 'todo'], start, build) as unknown as BenchmarkAPI
}

/** Declares a benchmark. The options are tinybench's. */
export const bench: BenchmarkAPI = withFlags({})
