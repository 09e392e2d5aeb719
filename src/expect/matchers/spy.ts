import { colors } from '../../text/colors.js'
import { diff } from '../../text/diff.js'
import { inspect } from '../../text/format.js'
import { stringify } from '../../text/print.js'
import { type Check, show } from '../check.js'

/** How one call of a mock function ended. */
export interface Outcome {
  type: string
  value: unknown
}

/** What the matchers know of a mock function. */
export interface Spy {
  getMockName: () => string
  mock: { calls: unknown[][]; results: Outcome[]; settledResults: Outcome[]; invocationCallOrder: number[] }
}

const MAX_LISTED_CALLS = 100

export function asSpy(value: unknown): Spy {
  if (typeof value === 'function' && '_isMockFunction' in value && value._isMockFunction) return value as unknown as Spy
  throw new TypeError(`${inspect(value, { truncate: 40 })} is not a spy or a call to a spy!`)
}

export function ordinal(position: number): string {
  const isTeen = Math.floor(position / 10) % 10 === 1
  const suffix = isTeen ? undefined : ['th', 'st', 'nd', 'rd'][position % 10]
  return `${position}${suffix ?? 'th'}`
}

/** Lists the arguments or results of every call, each as a diff from `wanted` if there is one. */
export function listCalls(spy: Spy, label: string, values: unknown[], wanted?: { value: unknown }): string {
  const { gray, bold } = colors()
  const entries = values.slice(0, MAX_LISTED_CALLS).map((value, index) => {
    const text = wanted
      ? (diff(wanted.value, value, { omitAnnotationLines: true }) ?? stringify(value))
      : stringify(value).replace(/^/gm, '    ')
    return `${bold(`  ${ordinal(index + 1)} ${spy.getMockName()} ${label}:\n\n`)}${text}\n`
  })
  if (values.length > MAX_LISTED_CALLS) entries.push(`  … and ${values.length - MAX_LISTED_CALLS} more\n`)
  const received = entries.length > 0 ? gray(`\n\nReceived:\n\n${entries.join('\n')}`) : ''
  return received + gray(`\n\nNumber of calls: ${bold(spy.mock.calls.length)}\n`)
}

/** For a matcher that takes no arguments, and would be read as checking them. */
export function distrustArguments(check: Check, ignored: unknown[]): void {
  if (ignored.length > 0) check.distrust('it takes no arguments, and ignores those that it was given')
}

/** For a negated matcher, which passes for any count or position that cannot be. */
export function distrustImpossibleNumber(check: Check, value: unknown, least: number): void {
  if (check.isNot && !(Number.isInteger(value) && (value as number) >= least))
    check.distrust(`it needs a whole number from ${least} up, but was given ${show(value)}`)
}
