import type { ExpectPollOptions } from '../../expect/types/expect.js'
import { observedPromise, waitingFor } from '../../harness/deferred.js'
import { chai, expect } from '../../harness/public-api.js'
import { getCurrentTest } from '../../harness/public-runner.js'
import { upcomingSnapshot } from '../../harness/upcoming-snapshot.js'
import { now, sleep } from '../../model/real-time.js'
import { userCall } from '../awaited.js'
import { currentPage, remainingTime } from '../current-page.js'
import { isElement, isLocator, targetOf } from '../locators/engine.js'
import { recorded, type Step } from '../trace-view/recorder.js'
import { ariaDomain } from './aria.js'
import { elementOf } from './verdict.js'

type Chain = Record<string, unknown>

const DEFAULT_INTERVAL = 50

function replay(assertion: unknown, words: string[], args: unknown[]): unknown {
  const owner = words.slice(0, -1).reduce((chain, word) => chain[word] as Chain, assertion as Chain)
  return Reflect.apply(owner[words.at(-1)!] as () => unknown, owner, args)
}

/** What a matcher is given of a locator. */
function read(subject: unknown, words: string[]): unknown {
  if (!isLocator(subject)) return subject
  if (words.at(-1) === 'toHaveLength') return subject.target.all()
  return words.includes('not') && words.at(-1) === 'toBeInTheDocument'
    ? subject.target.find()
    : elementOf(subject, words.at(-1)!)
}

/**
 * A snapshot is compared once, so the wait comes first: until the tree matches it or, without one, until the tree
 * rests.
 */
async function waitForTree(
  subject: unknown,
  stored: string | undefined,
  { timeout, interval = DEFAULT_INTERVAL }: ExpectPollOptions & { timeout: number },
): Promise<void> {
  const deadline = now() + timeout
  for (let previous: string | undefined; now() < deadline; await sleep(Math.min(interval, deadline - now()))) {
    if (isLocator(subject) && !subject.target.find()) continue
    const tree = ariaDomain.capture(subject)
    const isDone =
      stored === undefined
        ? previous === ariaDomain.render(tree)
        : ariaDomain.match(tree, ariaDomain.parseExpected(stored)).pass
    if (isDone) return
    previous = ariaDomain.render(tree)
  }
}

/** A poll begins when it is awaited, and so does its step. */
function asStep(step: Step, polled: Promise<void>): Promise<void> {
  const test = getCurrentTest()
  let outcome: Promise<void> | undefined
  return observedPromise(() => (outcome ??= waitingFor(test, step.name, () => recorded(step, () => polled.then()))))
}

function assertOn(subject: unknown, words: string[], args: unknown[], given: ExpectPollOptions): unknown {
  const matcher = words.at(-1)!
  const { expect: defaults, browser } = currentPage().setup.config
  const options = {
    ...given,
    timeout: given.timeout ?? defaults.poll?.timeout ?? browser.providerOptions.actionTimeout ?? remainingTime(),
  }
  // It waits by itself, and a second attempt would pass on the reference that the first one wrote.
  if (matcher === 'toMatchScreenshot') return replay(expect(subject, given.message), words, args)
  const step = {
    name: `expect.element().${words.join('.')}()`,
    kind: 'expect',
    target: isLocator(subject) || isElement(subject) ? targetOf(subject) : undefined,
  } as const
  if (!matcher.startsWith('toMatchAria')) {
    const polled = replay(
      expect.poll(() => read(subject, words), options),
      words,
      args,
    )
    return asStep({ ...step, stack: new Error(matcher).stack }, polled as Promise<void>)
  }
  const assertion = expect(subject, given.message)
  chai.util.flag(assertion, 'error', new Error(matcher))
  return userCall(
    matcher,
    async () => {
      await waitForTree(
        subject,
        upcomingSnapshot(matcher === 'toMatchAriaSnapshot' ? 'stored' : 'inline', args[0]),
        options,
      )
      replay(assertion, words, args)
    },
    step,
  )
}

/** `expect.element`: what to wait for depends on the matcher, so the assertion begins when that is known. */
export function expectElement(subject: unknown, options: ExpectPollOptions = {}): unknown {
  const hasQueries = typeof subject === 'object' && subject !== null && 'getByRole' in subject
  if (subject !== null && !isElement(subject) && !hasQueries) {
    throw new TypeError(
      `Invalid element or locator: ${String(subject)}. ` +
        `Expected an instance of HTMLElement, SVGElement or Locator, received ${typeof subject}.`,
    )
  }
  const chain = (words: string[]): unknown =>
    new Proxy(() => {}, {
      apply: (_target, _this, args) => assertOn(subject, words, args, options),
      get: (_, word) => (typeof word === 'symbol' || word === 'then' ? undefined : chain([...words, word])),
    })
  return chain([])
}
