import { formatTime, plural } from '../../api/printing/layout.js'
import type { Advice, DoctorReport } from '../../model/advice.js'
import { colors } from '../../text/colors.js'

const NAMED_FILES = 3
const MARGIN = 16
const PREFIXES: Record<Advice['basis'], string> = { 'measured': '', 'estimated': 'about ', 'at-most': 'up to ' }

function wrapped(text: string, columns: number): string[] {
  const width = Math.max(40, columns - MARGIN - 1)
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, 'g')) ?? []
}

function someOf(files: string[]): string {
  const rest = files.length > NAMED_FILES ? ` and ${files.length - NAMED_FILES} more` : ''
  return files.slice(0, NAMED_FILES).join(', ') + rest
}

function adviceLines({ saving, basis, finding, action, files }: Advice, columns: number): string[] {
  const { bold, cyan, dim, green } = colors()
  const amount = `${PREFIXES[basis]}${(saving / 1000).toFixed(2)}s  `.padStart(MARGIN)
  const isNamed = files.length === 1 && finding.includes(files[0])
  const [first, ...others] = [
    ...wrapped(finding, columns),
    ...wrapped(action, columns).map(line => cyan(line)),
    ...wrapped(isNamed ? '' : someOf(files), columns).map(line => dim(line)),
  ]
  return [
    '',
    bold(basis === 'at-most' ? amount : green(amount)) + first,
    ...others.map(line => ' '.repeat(MARGIN) + line),
  ]
}

function changeLines({ changes, duration }: DoctorReport): string[] {
  const rows = [{ change: 'as configured', duration, passes: true }, ...changes].map(one => {
    const time = one.passes ? formatTime(one.duration) : 'tests fail'
    return `${`${time}  `.padStart(MARGIN)}${one.change}`
  })
  return changes.length > 0 ? ['', colors().bold('Timed'), ...rows] : []
}

export function printReport(report: DoctorReport, columns: number): string {
  const { bold, dim, red, yellow } = colors()
  const { files, duration, workers, phases, advice, failedFiles, reason } = report
  const parts = Object.entries(phases).sort(([, a], [, b]) => b - a)
  const timeout = reason === 'timeout' ? ['', yellow('The time ran out. Give more with --budget, or a filter.')] : []
  if (files === 0) return ['No run of the suite has ended.', ...timeout].join('\n')
  const failure = `No change was tried, since that needs a passing suite. It fails in ${someOf(failedFiles)}.`
  return [
    '',
    `${plural(files, 'file takes', 'files take')} ${bold(formatTime(duration))} on ${plural(workers, 'worker')}`,
    dim(parts.map(([name, time]) => `${name} ${formatTime(time)}`).join(', ')),
    '',
    bold(advice.length > 0 ? 'What a run would save' : 'Nothing was found that would save a noticeable time.'),
    ...advice.flatMap(row => adviceLines(row, columns)),
    ...changeLines(report),
    ...(failedFiles.length > 0 ? ['', red(failure)] : []),
    ...timeout,
    '',
  ].join('\n')
}
