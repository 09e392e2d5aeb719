import { relative } from 'pathe'
import { badge } from '../../api/printing/layout.js'
import type { RunFailure } from '../../api/run-types.js'
import type { Vitest } from '../../api/vitest.js'
import { colors } from '../../text/colors.js'

const NAMED_FILES = 5

/** A line for the files whose failures the latest run has not shown. */
function stillFailing(vitest: Vitest): string[] {
  const filesOf = (failures: RunFailure[] = []): string[] =>
    failures.flatMap(({ kind, entity }) => (entity && kind !== 'not-run' ? entity.task.file.filepath : []))
  const shown = new Set(filesOf(vitest.outcome()?.failures))
  const files = [...new Set(filesOf(vitest.verdict().failures))].filter(file => !shown.has(file))
  const names = files.slice(0, NAMED_FILES).map(file => relative(vitest.config.root, file))
  const rest = files.length > NAMED_FILES ? ` and ${files.length - NAMED_FILES} more` : ''
  return files.length > 0 ? [`Still failing: ${names.join(', ')}${rest}`] : []
}

/** What a watching instance shows while it waits. */
export function waitingLines(vitest: Vitest, hasFailed: boolean): string[] {
  const { red, green, dim, bold, yellow } = colors()
  const hint = (key: string, action: string): string => `${dim('press')} ${key} ${dim(`to ${action}`)}`
  const hints = [
    ...(vitest.snapshot.summary.unmatched > 0 ? [hint(bold(yellow('u')), 'update snapshot')] : []),
    hint(bold('h'), 'show help'),
    hint(bold('q'), 'quit'),
  ]
  return [
    hasFailed
      ? `${bold(badge('FAIL', 'red'))} ${red('Tests failed. Watching for file changes...')}`
      : `${bold(badge('PASS', 'green'))} ${green('Waiting for file changes...')}`,
    ...stillFailing(vitest).map(line => `       ${red(line)}`),
    `       ${hints.join(dim(', '))}`,
  ]
}

/** What a rerun begins with: its cause, and the filters that narrow it. */
export function rerunBanner(vitest: Vitest, trigger: string | undefined): string {
  const { blue, dim, bold } = colors()
  const filters = {
    'Project name': vitest.config.project.join(', '),
    'Filename pattern': vitest.filenamePattern?.join(', '),
    'Test name pattern': vitest.getGlobalTestNamePattern()?.toString(),
  }
  const cause = trigger?.startsWith(`${vitest.config.root}/`) ? relative(vitest.config.root, trigger) : (trigger ?? '')
  const rows = Object.entries(filters)
    .filter(([, value]) => value)
    .map(([name, value]) => `        ${dim(`${name}:`)} ${blue(value)}\n`)
  return `\n${bold(badge('RERUN', 'blue'))} ${dim(cause)}\n${rows.join('')}`
}
