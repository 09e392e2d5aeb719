import { colors } from '../text/colors.js'
import { diff, printDiffOrStringify } from '../text/diff.js'
import { stringify } from '../text/print.js'
import { tagOf } from './equality/kinds.js'
import { iterableEquality, subsetEquality } from './equality/testers.js'
import type { MatcherHintOptions, MatcherUtils } from './types/matcher.js'

/** The first line of a custom matcher's message: `expect(received).not.toBe(expected)`. */
export function matcherHint(
  name: string,
  received = 'received',
  expected = 'expected',
  options: MatcherHintOptions = {},
): string {
  const { dim, red, green } = colors()
  const { comment, isDirectExpectCall, isNot, promise, secondArgument } = options
  const { receivedColor = red, expectedColor = green, secondArgumentColor = green } = options
  const subject =
    isDirectExpectCall || received === '' ? dim('expect') : dim('expect(') + receivedColor(received) + dim(')')
  const modifiers = [promise, isNot && 'not']
    .filter(Boolean)
    .map(word => dim('.') + word)
    .join('')
  const second = secondArgument ? dim(', ') + secondArgumentColor(secondArgument) : ''
  const call = expected === '' ? dim('()') : dim('(') + expectedColor(expected) + second + dim(')')
  const matcher = name.includes('.') ? dim(name) : dim('.') + name
  return subject + modifiers + matcher + call + (comment ? dim(` // ${comment}`) : '')
}

function printWithVisibleSpaces(value: unknown): string {
  return stringify(value)
    .split('\n')
    .map(line => line.trimEnd().padEnd(line.length, '·'))
    .join('\n')
}

export function printReceived(value: unknown): string {
  return colors().red(printWithVisibleSpaces(value))
}

export function printExpected(value: unknown): string {
  return colors().green(printWithVisibleSpaces(value))
}

function printWithType<T>(name: string, value: T, print: (value: T) => string): string {
  const typeLine = value === null || value === undefined ? '' : `${name} has type:  ${tagOf(value)}\n`
  return `${typeLine}${name} has value: ${print(value)}`
}

let utils: MatcherUtils | undefined

/** What a custom matcher finds in `this.utils`. */
export function matcherUtils(): MatcherUtils {
  const { green, red, inverse, bold, dim } = colors()
  return (utils ??= {
    EXPECTED_COLOR: green,
    RECEIVED_COLOR: red,
    INVERTED_COLOR: inverse,
    BOLD_WEIGHT: bold,
    DIM_COLOR: dim,
    diff,
    matcherHint,
    printReceived,
    printExpected,
    printDiffOrStringify,
    printWithType,
    stringify,
    iterableEquality,
    subsetEquality,
  })
}
