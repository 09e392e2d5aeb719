import type * as Tinybench from 'tinybench'
import { epochNow, now, sleep } from '../../model/real-time.js'
import type { Suite, Test } from '../../model/task.js'
import { attempt } from '../attempt.js'
import { destructuredNames } from '../fixtures/parameters.js'
import { guard, updateTask } from '../report.js'
import { runSuite } from '../run/run-suite.js'
import { runTest } from '../run/run-test.js'
import { testStateOf } from '../test-state.js'
import { currentRun, enterTask, leaveTask } from '../state.js'
import { getBenchFn, getBenchOptions } from './declare.js'

function medianOf(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b)
  const middle = sorted.length / 2
  return (sorted[Math.ceil(middle) - 1] + sorted[Math.floor(middle)]) / 2
}

async function measure(benchmark: Test, { Bench, Task }: typeof Tinybench, includeSamples: boolean): Promise<void> {
  const task = new Task(new Bench(getBenchOptions(benchmark)), benchmark.name, getBenchFn(benchmark))
  await task.warmup()
  // Lets what the warm-up queued run before the clock starts.
  await sleep(0)
  if (!task.result?.error) await task.run()
  const result = task.result!
  if (result.error) throw result.error
  const { samples } = result
  benchmark.result!.benchmark = {
    ...result,
    name: benchmark.name,
    rank: 0,
    sampleCount: samples.length,
    median: medianOf(samples),
    samples: includeSamples ? samples : [],
  }
  benchmark.result!.state = 'pass'
}

async function runBenchmark(benchmark: Test, tinybench: typeof Tinybench, includeSamples: boolean): Promise<void> {
  const isWanted = benchmark.meta.benchmark && !currentRun().isCancelled
  if (benchmark.mode !== 'run' || benchmark.result || !isWanted) {
    if (benchmark.mode === 'run') benchmark.result ??= { state: 'skip' }
    return updateTask('test-prepare', benchmark)
  }
  const start = now()
  benchmark.result = { state: 'run', startTime: epochNow() }
  enterTask(benchmark)
  updateTask('test-prepare', benchmark)
  const deadline = { kind: 'test', timeout: 0, site: new Error() } as const
  await guard(benchmark, () => attempt(benchmark, deadline, () => measure(benchmark, tinybench, includeSamples)))
  benchmark.result.duration = now() - start
  leaveTask(benchmark)
}

/** Whether a test destructures `bench` from its context. No other test runs among top-level benchmarks. */
export function asksForBench(test: Test): boolean {
  const { handler } = testStateOf(test)
  try {
    return !!handler && destructuredNames(handler, 0).includes('bench')
  } catch {
    // It takes the context as a whole.
    return false
  }
}

/** Measures the benchmarks of a suite one by one, then runs the suites in it. */
export async function runBenchmarks(suite: Suite, tinybench: typeof Tinybench, includeSamples: boolean): Promise<void> {
  const tests = suite.tasks.filter(task => task.type === 'test')
  const benchmarks = tests.filter(test => !asksForBench(test))
  for (const benchmark of benchmarks) await runBenchmark(benchmark, tinybench, includeSamples)
  // A rank is known only once all have run, so they finish together.
  const results = benchmarks.flatMap(benchmark => benchmark.result?.benchmark ?? []).sort((a, b) => a.mean - b.mean)
  for (const [index, result] of results.entries()) result.rank = index + 1
  for (const benchmark of benchmarks) updateTask('test-finished', benchmark)
  for (const test of tests.filter(asksForBench)) await runTest(test)
  // A runner's own `runSuite` gets only the file, and takes it to stand for every suite in it.
  for (const task of suite.tasks)
    if (task.type === 'suite') await runSuite(task, inner => runBenchmarks(inner, tinybench, includeSamples))
}
