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

function withFlags(start: Flags): BenchmarkAPI {
  return chain(['skip', 'only', 'todo'], start, flags =>
    Object.assign(
      (name: TaskName, body?: BenchFunction, options: Options = {}) => {
        const { config } = currentRun().runner
        if (!('mode' in config && config.mode === 'benchmark'))
          throw new Error('`bench()` is only available in benchmark mode.')
        declared.set(currentCollector().task(nameOf(name), { todo: !body, ...flags, meta: { benchmark: true } }), {
          body,
          options,
        })
      },
      {
        skipIf: (condition: unknown) => withFlags(condition ? { ...flags, skip: true } : flags),
        runIf: (condition: unknown) => withFlags(condition ? flags : { ...flags, skip: true }),
      },
    ),
  ) as unknown as BenchmarkAPI
}

/** Declares a benchmark. The options are tinybench's. */
export const bench: BenchmarkAPI = withFlags({})
