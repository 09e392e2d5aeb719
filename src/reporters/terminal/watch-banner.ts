import { relative } from 'pathe'
import { badge } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { colors } from '../../text/colors.js'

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
