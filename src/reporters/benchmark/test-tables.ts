import { fullNameOf } from '../../api/printing/layout.js'
import type { TestBenchmark, TestBenchmarkTask } from '../../model/benchmark.js'
import { remember } from '../../model/remember.js'
import type { Test } from '../../model/task.js'
import { colors } from '../../text/colors.js'
import { alignColumns } from '../terminal/columns.js'
import { printNumber } from './table.js'

const TIMES = ['min', 'max', 'mean', 'p75', 'p99', 'p995', 'p999'] as const

function markOf({ rank }: TestBenchmarkTask, count: number): string {
  if (count > 1 && rank === 1) return colors().green('fastest')
  return count > 2 && rank === count ? colors().gray('slowest') : ''
}

function cellsOf(task: TestBenchmarkTask, count: number): string[] {
  const { blue, cyan, dim } = colors()
  const { name, latency, throughput } = task
  const times = TIMES.map(key => cyan(printNumber(latency[key])))
  const accuracy = [`±${(latency.rme ?? 0).toFixed(2)}%`, String(latency.samplesCount ?? 0)].map(cell => dim(cell))
  return [name, blue(printNumber(throughput.mean)), ...times, ...accuracy, markOf(task, count)]
}

/** The table of one `run` or `compare`. Times are in milliseconds. */
export function benchmarkLines({ tasks }: TestBenchmark, columnName: string): string[] {
  const head = [columnName, 'hz', ...TIMES, 'rme', 'samples'].map(title => colors().bold(title))
  const rows = tasks.toSorted((a, b) => a.rank - b.rank).map(task => cellsOf(task, tasks.length))
  return alignColumns([[...head, ''], ...rows], [0, head.length])
}

/** For each registration with `perProject`, a benchmark whose rows are the projects. */
export function perProjectBenchmarks(tests: Iterable<Test>): TestBenchmark[] {
  const rows = new Map<string, TestBenchmarkTask[]>()
  for (const test of tests) {
    for (const task of (test.benchmarks ?? []).flatMap(({ tasks }) => tasks.filter(one => one.perProject)))
      remember(rows, `${fullNameOf(test)} > ${task.name}`, () => []).push({
        ...task,
        name: test.file.projectName ?? '',
      })
  }
  return [...rows].map(([name, tasks]) => ({
    name,
    tasks: tasks.sort((a, b) => a.latency.mean - b.latency.mean).map((task, index) => ({ ...task, rank: index + 1 })),
  }))
}
