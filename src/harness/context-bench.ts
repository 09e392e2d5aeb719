import { settings } from '../expect/settings.js'
import type { TestContext } from '../model/context.js'
import { remember } from '../model/remember.js'
import { parseBaseline, printBaseline, resolveResultPath } from '../model/stored-benchmark.js'
import type { Test } from '../model/task.js'
import { type BenchHost, TestBench } from '../runner/bench/test-bench.js'
import { tinybenchProvider } from '../runner/bench/tinybench-provider.js'
import type { Bench, BenchmarkProvider } from '../runner/bench/types.js'
import { currentFile } from './current-file.js'
import { loadDefault } from './default-export.js'

const benches = new WeakMap<Test, TestBench>()

function createHost(): BenchHost {
  const file = currentFile()
  const { root, benchmark: config } = file.config
  // These reach the disk from a page and from an agent too.
  const files = file.platform.snapshots
  const locate = (path: string): string =>
    resolveResultPath(
      root,
      path.replaceAll('${projectName}', () => config.projectName),
    )
  return {
    config,
    provider: async () =>
      config.provider ? loadDefault<BenchmarkProvider>(file, 'benchmark.provider', config.provider) : tinybenchProvider,
    async readResult(path) {
      const text = await files.readSnapshotFile(locate(path))
      return text === null ? null : parseBaseline(text, locate(path))
    },
    writeResult: (path, result) => files.saveSnapshotFile(locate(path), printBaseline(result)),
  }
}

function getBench(this: TestContext): Bench {
  return remember(benches, this.task, () => new TestBench(this.task, createHost())).bench
}

function setBench(this: TestContext, value: unknown): void {
  Object.defineProperty(this, 'bench', { value, enumerable: true, writable: true, configurable: true })
}

/** Gives a context its `bench`. A hook may still put something else under that name. */
export function addBench(context: TestContext): TestContext {
  return Object.defineProperty(context, 'bench', { configurable: true, get: getBench, set: setBench })
}

export function warnOfUnusedBenchmarks(test: Test): void {
  const names = benches.get(test)?.takeUnused() ?? []
  if (names.length === 0) return
  const list = names.map(name => `"${name}"`).join(', ')
  const advice = 'Call `.run()` on a registration, or pass it to `bench.compare()`.'
  settings.warnOnce(
    test.id,
    `Benchmark Warning\nTest "${test.fullTestName}" registered benchmarks that never ran: ${list}. ${advice}`,
  )
}
