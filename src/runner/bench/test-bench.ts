import type { BaselineData, BenchResult, SerializedBenchmarkConfig, TestBenchmark } from '../../model/benchmark.js'
import { baselineOf, isBaseline } from '../../model/stored-benchmark.js'
import type { Test } from '../../model/task.js'
import { nameOf } from '../collect/arguments.js'
import { plainCopy } from '../plain-copy.js'
import { currentRun } from '../state.js'
import type {
  Bench,
  BenchFn,
  BenchFnOptions,
  BenchFromSource,
  BenchmarkProvider,
  BenchRegistration,
  BenchRunOptions,
  BenchStorage,
} from './types.js'

/** What the `bench` of a test needs from the place where it runs. */
export interface BenchHost {
  config: SerializedBenchmarkConfig
  provider: () => Promise<BenchmarkProvider>
  readResult: (path: string) => Promise<BaselineData | null>
  writeResult: (path: string, result: BaselineData) => Promise<void>
}

type Entry =
  | { kind: 'function'; name: string; fn: BenchFn; options: BenchFnOptions }
  | { kind: 'stored'; name: string; source: string | BenchFromSource }

const NOT_HERE =
  'Cannot use the `bench` test-context fixture within a regular test run. Move this test to a file that ' +
  '`benchmark.include` matches, and run it with `tutti bench` or with `benchmark.enabled`.'

function hooksOf({
  writeResult: _path,
  perProject: _isShared,
  ...hooks
}: BenchFnOptions): BenchRegistration<string>['fnOpts'] {
  return Object.keys(hooks).length > 0 ? hooks : undefined
}

/** The benchmarks of one test. */
export class TestBench {
  readonly #entries = new WeakMap<object, Entry>()
  readonly #unused = new Set<Entry>()

  /** What the test's context has. */
  readonly bench: Bench = Object.assign((name: unknown, ...rest: unknown[]) => this.#registerFunction(name, rest), {
    compare: (...args: unknown[]) => this.#compare(args),
    from: (name: unknown, source: unknown) => this.#registerStored(name, source),
  }) as Bench

  constructor(
    private readonly test: Test,
    private readonly host: BenchHost,
  ) {}

  /** The names that were registered and never run since the last call. */
  takeUnused(): string[] {
    const names = [...this.#unused].map(({ name }) => name)
    this.#unused.clear()
    return names
  }

  #checkEnabled(): void {
    if (!this.host.config.enabled) throw new Error(NOT_HERE)
  }

  #registerFunction(name: unknown, rest: unknown[]): BenchRegistration<string> {
    this.#checkEnabled()
    const [options, fn] = (typeof rest[0] === 'function' ? [{}, rest[0]] : rest) as [BenchFnOptions, BenchFn]
    if (typeof fn !== 'function' || (typeof rest[0] === 'function' && rest[1] !== undefined))
      throw new TypeError(
        '`bench()` expects a benchmark function. Call `bench(name, fn)` or `bench(name, options, fn)`.',
      )
    const entry = { kind: 'function', name: nameOf(name), fn, options: options ?? {} } as const
    return Object.assign(this.#register(entry), { fn, fnOpts: hooksOf(entry.options) })
  }

  #registerStored(name: unknown, source: unknown): BenchRegistration<string> {
    this.#checkEnabled()
    if (typeof source !== 'string' && typeof source !== 'function')
      throw new TypeError('`bench.from()` expects a name, and a path or a function that gives a result.')
    return this.#register({ kind: 'stored', name: nameOf(name), source: source as string | BenchFromSource })
  }

  #register(entry: Entry): BenchRegistration<string> {
    const run = async (options?: BenchRunOptions): Promise<BenchResult> =>
      (await this.#run([entry], options)).get(entry.name)
    const registration = { name: entry.name, run }
    this.#entries.set(registration, entry)
    this.#unused.add(entry)
    return registration
  }

  async #compare(args: unknown[]): Promise<BenchStorage<string>> {
    this.#checkEnabled()
    const last = args.at(-1)
    const hasOptions = typeof last === 'object' && last !== null && !this.#entries.has(last)
    const entries = (hasOptions ? args.slice(0, -1) : args).map(one => this.#entries.get(one as object))
    for (const entry of entries) this.#unused.delete(entry!)
    if (entries.length < 2)
      throw new SyntaxError(
        `\`bench.compare()\` requires at least 2 benchmarks, received ${entries.length} instead. ` +
          'To measure one, call `bench().run()`.',
      )
    if (!entries.every(entry => entry !== undefined))
      throw new SyntaxError(
        '`bench.compare()` expects every argument to be the return value of `bench` or `bench.from`.',
      )
    return this.#run(entries, hasOptions ? last : undefined)
  }

  async #run(entries: Entry[], options: BenchRunOptions | undefined): Promise<BenchStorage<string>> {
    for (const entry of entries) this.#unused.delete(entry)
    const twin = entries.find((entry, index) => entries.findIndex(({ name }) => name === entry.name) < index)
    if (twin) throw new Error(`Task "${twin.name}" already exists`)
    // A stored result is read before a function of the same run can write over it.
    const stored = await Promise.all(entries.flatMap(one => (one.kind === 'stored' ? this.#load(one) : [])))
    const functions = entries.filter(entry => entry.kind === 'function')
    const results = [...stored, ...(await this.#measure(functions, options))]
    const get = (name: string): BenchResult => {
      const result = results.find(one => one.name === name)
      if (!result) throw new Error(`task "${name}" was not defined`)
      return result
    }
    await this.#report(options?.name ?? this.test.fullTestName, entries, get)
    for (const { name, options: own } of functions)
      if (own.writeResult) await this.host.writeResult(own.writeResult, get(name))
    return { get }
  }

  async #load({ name, source }: Extract<Entry, { kind: 'stored' }>): Promise<BenchResult> {
    const data = typeof source === 'string' ? await this.host.readResult(source) : await source()
    if (isBaseline(data)) return { ...data, name, state: 'completed' } as BenchResult
    throw new Error(
      typeof source === 'string'
        ? `\`bench.from()\` could not find a result file at "${source}". Run the source benchmark first to create it.`
        : `The function given to \`bench.from("${name}")\` must give a result with \`latency\` and \`throughput\`.`,
    )
  }

  async #measure(
    entries: Extract<Entry, { kind: 'function' }>[],
    options: BenchRunOptions | undefined,
  ): Promise<BenchResult[]> {
    if (entries.length === 0) return []
    const registrations = entries.map(({ name, fn, options: own }) => ({ name, fn, fnOpts: hooksOf(own) }))
    const provider = await this.host.provider()
    const results = await provider.run({ test: this.test, config: this.host.config, registrations, options })
    return entries.map(({ name }) => {
      const result = Array.isArray(results) ? results.find(one => one?.name === name) : undefined
      if (!isBaseline(result)) throw new Error(`The benchmark provider did not return a result for "${name}".`)
      return result
    })
  }

  async #report(name: string, entries: Entry[], get: BenchStorage<string>['get']): Promise<void> {
    const rows = entries.map(entry => ({
      name: entry.name,
      ...baselineOf(get(entry.name)),
      ...(entry.kind === 'stored' ? { fromStore: true } : entry.options.perProject && { perProject: true }),
    }))
    const tasks = rows
      .sort((a, b) => a.latency.mean - b.latency.mean)
      .map((row, index) => ({ ...row, rank: index + 1 }))
    const benchmark: TestBenchmark = { name, tasks }
    this.test.benchmarks.push(benchmark)
    await currentRun().host.recordArtifact(this.test.id, {
      type: 'internal:benchmark',
      benchmark: plainCopy(benchmark),
    })
  }
}
