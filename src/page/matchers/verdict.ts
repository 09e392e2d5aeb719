import type { MatcherState, SyncExpectationResult } from '../../expect/types/matcher.js'
import { colors } from '../../text/colors.js'
import { stringify } from '../../text/print.js'
import { type Found, isElement, isLocator } from '../locators/engine.js'

export const CHECKABLE = 'input[type=checkbox i], input[type=radio i]'

/** What a DOM matcher found. */
export interface Finding {
  pass: boolean
  /** The rest of the message. `to` is "to" or "not to". */
  explain: (to: string) => string
}

/** A matcher that is given the element, whether the assertion began with it or with a locator. */
export type DomMatcher = (this: MatcherState, element: Found, ...args: never[]) => Finding

export function verdictOf(state: MatcherState, name: string, { pass, explain }: Finding): SyncExpectationResult {
  return {
    pass,
    message: () =>
      `${state.utils.matcherHint(`${state.isNot ? '.not' : ''}.${name}`, 'element', '')}\n\n` +
      explain(state.isNot ? 'not to' : 'to'),
  }
}

export function elementOf(subject: unknown, name: string): Found {
  if (isElement(subject)) return subject
  if (!isLocator(subject)) {
    throw new Error(
      `expect(received).${name}()\n\nreceived value must be an HTMLElement or an ` +
        `SVGElement or a Locator that returns one.\nReceived has value: ${stringify(subject)}`,
    )
  }
  return subject.target.element()
}

function indented(value: unknown): string {
  return (typeof value === 'string' ? value : stringify(value)).replace(/^/gm, '  ')
}

/** For a state that an element has or lacks. */
export function state(element: Element, pass: boolean, adjective: string): Finding {
  return {
    pass,
    explain: () =>
      `Received element is ${pass ? '' : 'not '}${adjective}:\n${colors().red(indented(element.cloneNode(false)))}`,
  }
}

/** For a value that is compared. `claim` follows "Expected element to". */
export function comparison(pass: boolean, claim: string, expected: unknown, received: unknown): Finding {
  return {
    pass,
    explain: to =>
      `Expected element ${to} ${claim}:\n${colors().green(indented(expected))}\n` +
      `Received:\n${colors().red(indented(received))}`,
  }
}

/** A string must be equal, a pattern must match, and an asymmetric matcher decides by itself. */
export function fits(matcher: MatcherState, text: string, expected: unknown): boolean {
  return expected instanceof RegExp ? text.search(expected) >= 0 : matcher.equals(text, expected, matcher.customTesters)
}
