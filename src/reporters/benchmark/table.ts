import { widthOf } from '../../api/printing/layout.js'
import type { BenchmarkResult } from '../../model/benchmark.js'
import type { Suite, Task } from '../../model/task.js'
import { colors } from '../../text/colors.js'
import { STATISTICS } from './results-file.js'

interface Row {
  mark: string
  cells: string[]
  note: string
}

export function printNumber(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '-'
  const digits = value < 100 ? 4 : 2
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits })
}

function cellsOf(result: BenchmarkResult): string[] {
  const statistics = STATISTICS.map(key =>
    key === 'rme' ? `±${(result.rme ?? 0).toFixed(2)}%` : printNumber(result[key]),
  )
  return [result.name, ...statistics, String(result.sampleCount ?? '-')]
}

function printChange(ratio: number): string {
  const { blue, red, gray } = colors()
  if (!Number.isFinite(ratio)) return ''
  const text = `[${ratio.toFixed(2)}x]`
  if (text === '[1.00x]') return gray(text)
  return ratio > 1 ? blue(`${text} ⇑`) : red(`${text} ⇓`)
}

function rowsOf(result: BenchmarkResult, baseline: BenchmarkResult | undefined): Row[] {
  const { green, blue, cyan, dim } = colors()
  const [name, hz, ...rest] = cellsOf(result)
  const [times, accuracy] = [rest.slice(0, -2), rest.slice(-2)]
  const cells = [name, blue(hz), ...times.map(cell => cyan(cell)), ...accuracy.map(cell => dim(cell))]
  const row = { mark: green('·'), cells, note: baseline ? printChange(result.hz / baseline.hz) : '' }
  return baseline
    ? [row, { mark: ' ', cells: cellsOf(baseline).map(cell => dim(cell)), note: dim('(baseline)') }]
    : [row]
}

function unmeasuredLine({ name, mode, result }: Task): string {
  const { red, gray } = colors()
  return result?.state === 'fail' ? red(`   × ${name}`) : gray(`   ↓ ${name} [${mode === 'todo' ? 'todo' : 'skipped'}]`)
}

/** The lines that show the benchmarks directly in a suite. Times are in milliseconds. */
export function tableLines(suite: Suite, baselineOf: (task: Task) => BenchmarkResult | undefined): string[] {
  const benchmarks = suite.tasks.filter(task => task.meta.benchmark)
  const measured = benchmarks.flatMap(task =>
    task.result?.benchmark ? rowsOf(task.result.benchmark, baselineOf(task)) : [],
  )
  const head: Row = {
    mark: ' ',
    cells: ['name', ...STATISTICS, 'samples'].map(title => colors().bold(title)),
    note: '',
  }
  const rows = measured.length > 0 ? [head, ...measured] : []
  const widths = head.cells.map((_, column) => Math.max(...rows.map(row => widthOf(row.cells[column]))))
  const align = (cell: string, column: number): string => {
    const gap = ' '.repeat(widths[column] - widthOf(cell))
    return column === 0 ? cell + gap : gap + cell
  }
  return [
    ...rows.map(({ mark, cells, note }) => `   ${mark} ${cells.map(align).join('  ')}  ${note}`.trimEnd()),
    ...benchmarks.filter(task => !task.result?.benchmark).map(unmeasuredLine),
  ]
}
