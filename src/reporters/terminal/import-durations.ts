import { relative } from 'pathe'
import { formatTime, plural } from '../../api/printing/layout.js'
import type { ImportDuration } from '../../model/events.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { File } from '../../model/task.js'
import { colors } from '../../text/colors.js'

type Options = SerializedConfig['experimental']['importDurations']

interface Import extends ImportDuration {
  path: string
  file: File
}

const DEFAULT_ROWS = 10
const BAR_WIDTH = 20

function printRow(
  one: Import,
  isFirstOfFile: boolean,
  slowest: number,
  { thresholds }: Options,
  root: string,
  pathWidth: number,
): string {
  const { red, yellow, dim } = colors()
  const paint = (time: number, text: string): string => {
    if (time >= thresholds.danger) return red(text)
    return time >= thresholds.warn ? yellow(text) : text
  }
  const [prefix, path] = [isFirstOfFile ? '' : ' ↳ ', relative(root, one.path)]
  const room = pathWidth - prefix.length
  const filled = slowest > 0 ? Math.round((one.totalTime / slowest) * BAR_WIDTH) : 0
  const times = [one.selfTime, one.totalTime].map(time => paint(time, formatTime(time).padStart(7))).join('')
  const name = path.length > room ? `…${path.slice(1 - room)}` : path
  const bar = paint(one.totalTime, '█'.repeat(filled)) + dim('░'.repeat(BAR_WIDTH - filled))
  return `${dim(prefix)}${name.padEnd(room)}${times}  ${bar}`
}

/** The table of the slowest imports, by test file. It is empty unless the options ask for it. */
export function importDurationLines(files: File[], options: Options, root: string, columns: number): string[] {
  const { print, limit, failOnDanger, thresholds } = options
  if (!print && !failOnDanger) return []
  const { bold, dim, red } = colors()
  const imports = files
    .flatMap(file =>
      Object.entries(file.importDurations ?? {}).map(([path, duration]): Import => ({ ...duration, path, file })),
    )
    .sort((a, b) => b.totalTime - a.totalTime)
  const slowest = imports[0]?.totalTime ?? 0
  const dangerous = failOnDanger ? imports.filter(one => one.totalTime >= thresholds.danger).length : 0
  const isAskedFor = print === true || (print === 'on-warn' && slowest >= thresholds.warn)
  if (imports.length === 0 || !(isAskedFor || dangerous > 0)) return []
  const top = imports.slice(0, Number.isFinite(limit) ? limit : DEFAULT_ROWS)
  const pathWidth = Math.max(20, Math.min(70, columns - BAR_WIDTH - 17))
  const rowsOf = (file: File): string[] =>
    top
      .filter(one => one.file === file)
      .map((one, index) => printRow(one, index === 0, slowest, options, root, pathWidth))
  const sum = (key: 'selfTime' | 'totalTime'): string => formatTime(imports.reduce((total, one) => total + one[key], 0))
  return [
    `${bold('Import Duration Breakdown')}${dim(` (Top ${top.length})`)}`,
    '',
    dim(`${'Module'.padEnd(pathWidth)}   Self  Total`),
    ...[...new Set(top.map(one => one.file))].flatMap(rowsOf),
    '',
    `${dim('Total imports:')} ${imports.length}`,
    `${dim('Slowest import (total-time):')} ${formatTime(slowest)}`,
    `${dim('Total import time (self/total):')} ${sum('selfTime')} / ${sum('totalTime')}`,
    ...(dangerous > 0
      ? ['', red(`ERROR: ${plural(dangerous, 'import')} exceeded the danger threshold of ${thresholds.danger}ms`)]
      : []),
    '',
  ]
}
