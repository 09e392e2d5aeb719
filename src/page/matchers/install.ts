import type { MatchersObject, MatcherState, SyncExpectationResult } from '../../expect/types/matcher.js'
import { chai, expect } from '../../harness/public-api.js'
import { stringify } from '../../text/print.js'
import { userCall } from '../awaited.js'
import { type Found, isLocator } from '../locators/engine.js'
import { toMatchScreenshot } from '../screenshots/matcher.js'
import { ariaMatchers } from './aria.js'
import { contentMatchers } from './content.js'
import { expectElement } from './expect-element.js'
import { formMatchers } from './forms.js'
import { stateMatchers, visibleRatio } from './states.js'
import { comparison, elementOf, verdictOf } from './verdict.js'

function toBeInTheDocument(this: MatcherState, subject: unknown): SyncExpectationResult {
  const found = isLocator(subject) ? subject.target.find() : subject
  const element = found === null ? null : elementOf(found, 'toBeInTheDocument')
  const explain = (): string =>
    this.isNot
      ? `expected document not to contain element, found ${stringify(element)} instead`
      : 'element could not be found in the document'
  return verdictOf(this, 'toBeInTheDocument', { pass: element?.isConnected ?? false, explain })
}

async function toBeInViewport(
  this: MatcherState,
  subject: unknown,
  { ratio = 0 }: { ratio?: number } = {},
): Promise<SyncExpectationResult> {
  const shown = await visibleRatio(elementOf(subject, 'toBeInViewport'))
  return verdictOf(
    this,
    'toBeInViewport',
    comparison(shown > 0 && shown > ratio - 1e-9, 'be in the viewport, with a ratio of', ratio || 'more than 0', shown),
  )
}

/** A matcher that waits gets the frames of its caller, and cannot be left behind by its test. */
function trackCalls(name: string): void {
  const { prototype } = chai.Assertion
  const matcher = Reflect.get(prototype, name) as (...args: unknown[]) => Promise<unknown>
  Reflect.set(prototype, name, function (this: object, ...args: unknown[]) {
    return userCall(name, async () => matcher.apply(this, args), { kind: 'expect' })
  })
}

/** Text nodes and fragments have a text too. */
function subjectOf(subject: unknown, matcher: string): Found {
  return matcher.endsWith('TextContent') && subject instanceof Node ? (subject as Found) : elementOf(subject, matcher)
}

/** Adds the DOM matchers and `expect.element`. */
export function installMatchers(): void {
  const matchers: MatchersObject = { ...ariaMatchers, toBeInTheDocument, toBeInViewport, toMatchScreenshot }
  for (const [name, matcher] of Object.entries({ ...stateMatchers, ...contentMatchers, ...formMatchers })) {
    matchers[name] = function (subject: unknown, ...args: unknown[]) {
      return verdictOf(this, name, matcher.call(this, subjectOf(subject, name), ...(args as never[])))
    }
  }
  expect.extend(matchers)
  for (const name of ['toMatchScreenshot', 'toBeInViewport']) trackCalls(name)
  // Every `expect` inherits from this, also the one in a test's context.
  Object.assign(Object.getPrototypeOf(expect), { element: expectElement })
}
