import type { Dialect } from '../model/dialect/dialect.js'
import type { Settings } from './resolved-types.js'
import type { VitestRunMode } from './types.js'
import { invalidOption, toArray } from './values.js'

/** The mode of configs, and Vite's default one, for the mode that an instance was asked for. */
export function modeIn(dialect: Dialect, asked: VitestRunMode): VitestRunMode {
  return dialect.benchmarksAreTests ? 'test' : asked
}

export function benchProjectName(name: string): string {
  return name ? `${name} (bench)` : 'bench'
}

export function isBenchProject({ benchmark }: Settings): boolean {
  return benchmark.projectName !== undefined
}

/** Whether the projects of tests are left out. It throws for the flags that only the top-level `bench` can serve. */
export function runsOnlyBenchProjects({ mode, benchmark, compare, outputJson }: Settings): boolean {
  if (mode !== 'test' || !benchmark.only) return false
  if (!compare && !outputJson) return true
  throw invalidOption(
    `The option "${compare ? 'compare' : 'outputJson'}" serves the top-level bench of Vitest 4. ` +
      'Use writeResult and bench.from() instead, or set compat to 4.',
  )
}

function atLeast(timeout: number, least: number): number {
  return timeout > 0 ? Math.max(timeout, least) : timeout
}

/** The options of the project that runs the benchmark files of another: one at a time, each in a new worker. */
export function benchSettings(base: Settings, isRoot: boolean): Settings {
  const { include, exclude, includeSource } = base.benchmark
  return {
    ...base,
    name: benchProjectName(base.name),
    benchmark: { ...base.benchmark, enabled: true, projectName: base.name },
    include,
    exclude: [...exclude, ...toArray(base.cliExclude)],
    includeSource,
    // V8 is tuned differently in a worker that is reused.
    isolate: base.isolate && !base.browser.enabled ? 'fresh' : base.isolate,
    maxWorkers: 1,
    fileParallelism: false,
    maxConcurrency: 1,
    sequence: { ...base.sequence, concurrent: false },
    testTimeout: atLeast(base.testTimeout, 60_000),
    hookTimeout: atLeast(base.hookTimeout, 120_000),
    coverage: { ...base.coverage, enabled: false },
    typecheck: { ...base.typecheck, enabled: false, only: false },
    // The root's global setup runs in any case.
    globalSetup: isRoot ? [] : base.globalSetup,
  }
}

/** Gives each project of benchmarks a group of its own, after all the others. */
export function runBenchmarksLast(configs: Settings[]): void {
  const others = configs.filter(config => !isBenchProject(config))
  let order = Math.max(0, ...others.map(({ sequence }) => sequence.groupOrder))
  for (const { sequence } of configs.filter(isBenchProject)) sequence.groupOrder = ++order
}
