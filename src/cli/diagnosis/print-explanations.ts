import { badge, plural, projectLabel } from '../../api/printing/layout.js'
import type { ExplainResult, Explanation, FailureCause, TestPlace } from '../../model/explanation.js'
import type { LabelColor } from '../../model/serialized-config.js'
import { colors } from '../../text/colors.js'
import { describeCause } from '../../text/describe-cause.js'

const LISTED = 10

const COLORS: Record<FailureCause, LabelColor> = {
  'fails-alone': 'red',
  'polluted': 'magenta',
  'depends': 'magenta',
  'flaky': 'yellow',
  'warm-only': 'cyan',
  'not-reproduced': 'white',
}

function nameOf({ file, name, project }: TestPlace): string {
  return `${projectLabel({ name: project ?? '' })}${file}${name === null ? '' : ` > ${name}`}`
}

function firstFew(lines: string[]): string[] {
  const rest = lines.length > LISTED ? [`and ${lines.length - LISTED} more`] : []
  return [...lines.slice(0, LISTED), ...rest].map(line => `  ${line}`)
}

function linesOf(explanation: Explanation): string[] {
  const { bold, dim, yellow } = colors()
  const { cause, message, by, state, note, rerun, complete } = explanation
  const body = [
    dim(message),
    describeCause(explanation),
    ...firstFew(by.map(place => bold(nameOf(place)))),
    ...(state.length > 0 ? ['Left behind:', ...firstFew(state)] : []),
    ...(note ? [note] : []),
    ...(complete ? [] : [yellow('The search ended early, so this is only the best so far.')]),
    `${dim('Rerun:')} ${rerun}`,
  ]
  return ['', `${bold(badge(cause, COLORS[cause]))} ${nameOf(explanation)}`, ...body.map(line => `  ${line}`)]
}

export function printExplanations({ explanations, otherFailures, reason }: ExplainResult): string {
  if (explanations.length + otherFailures.length === 0) return 'The last run passed, so there is nothing to explain.'
  const causes = explanations.map(({ cause }) => cause)
  const counts = [...new Set(causes)].map(cause => `${causes.filter(one => one === cause).length} ${cause}`)
  const others = ['', 'No experiment can explain these, which belong to no test:', ...firstFew(otherFailures)]
  return [
    ...explanations.flatMap(linesOf),
    ...(otherFailures.length > 0 ? others : []),
    ...(explanations.length > 0 ? ['', `${plural(explanations.length, 'failure')}: ${counts.join(', ')}`] : []),
    ...(reason === 'timeout' ? [colors().yellow('The time ran out. Give more with --budget, or a filter.')] : []),
    '',
  ].join('\n')
}
