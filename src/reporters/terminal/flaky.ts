import { fullNameOf, plural, projectLabel, summaryRow } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { isFlaky } from '../../model/task-tree.js'
import type { Task, Test } from '../../model/task.js'
import { colors } from '../../text/colors.js'

const LISTED = 10

/** Such as `failed 3 of its last 20 runs`, for a test that has failed and has run more than once. */
export function historyPhrase({ state }: Vitest, task: Task): string | undefined {
  const entity = task.meta.typecheck ? undefined : state.getReportedEntity(task)
  // Merged reports tell of other machines.
  if (entity?.type !== 'test' || state.blobs) return undefined
  const { runs, failures } = entity.history()
  return runs > 1 && failures > 0 ? `failed ${failures} of its last ${runs} runs` : undefined
}

/** The rows of the summary that count and name the tests that passed only on a retry. */
export function flakyRows(vitest: Vitest, tests: Test[]): string[] {
  const { bold, dim, gray, red, yellow } = colors()
  const flaky = tests.filter(isFlaky)
  if (flaky.length === 0) return []
  const count = plural(flaky.length, 'flaky test')
  const failsRun = vitest.outcome()?.failures.some(({ kind }) => kind === 'flaky')
  const lineOf = (test: Test): string => {
    const facts = [`passed on attempt ${test.result!.retryCount! + 1}`, historyPhrase(vitest, test)].filter(Boolean)
    const label = projectLabel(vitest.state.getReportedEntity(test)?.project)
    return `${gray('↳')} ${label}${fullNameOf(test)} ${dim(`(${facts.join('; ')})`)}`
  }
  const listed = failsRun ? flaky : flaky.slice(0, LISTED)
  const rest = flaky.length > listed.length ? [dim(`and ${flaky.length - listed.length} more`)] : []
  return [
    summaryRow('Flaky', bold(failsRun ? red(`${count}, and failOnFlaky fails the run`) : yellow(count))),
    ...[...listed.map(lineOf), ...rest].map(line => summaryRow('', line)),
  ]
}
