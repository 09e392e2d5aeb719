import * as chai from 'chai'
import type { Test } from '../model/task.js'
import { defineMatchers, flagsOf } from './check.js'
import { takeReminders } from './deferred.js'
import { addCustomEqualityTesters } from './equality/testers.js'
import { asymmetricMatchers, extend } from './extend.js'
import { customMatchers } from './matchers/predicates.js'
import { ChaiStyleAssertions, JestAsymmetricMatchers, JestChaiExpect, JestExtend } from './plugins.js'
import { poll } from './poll.js'
import { settings } from './settings.js'
import { snapshotMatchers } from './snapshot/matchers.js'
import { addSerializer } from './snapshot/serialize.js'
import { attachState, createState, freshCounts, setState, sharedState } from './state.js'
import { testNameOf } from './test-name.js'
import type { ExpectPollOptions, ExpectStatic, PollRead } from './types/expect.js'
import type { MatchersObject, MatcherState } from './types/matcher.js'

for (const plugin of [JestExtend, JestChaiExpect, ChaiStyleAssertions, JestAsymmetricMatchers]) chai.use(plugin)
defineMatchers(chai.Assertion.prototype, snapshotMatchers)
extend(undefined, customMatchers)

const { Assertion } = chai

function expectAssertions(state: MatcherState, expected: number): void {
  const error = new Error('expected number of assertions')
  state.expectedAssertionsNumber = expected
  state.expectedAssertionsNumberErrorGen = () => {
    const message = `expected number of assertions to be ${expected}, but got ${state.assertionCalls}`
    return Object.assign(error, { stack: error.stack?.replace(error.message, message), message })
  }
}

function expectAnyAssertion(state: MatcherState): void {
  state.isExpectingAssertions = true
  state.isExpectingAssertionsError = new Error('expected any number of assertion, but got none')
}

function buildExpect(test: Test | undefined, state: MatcherState): ExpectStatic {
  const expect = (actual: unknown, message?: string): Chai.Assertion => {
    state.assertionCalls++
    const assertion = new Assertion(actual, message)
    flagsOf(assertion)['vitest-test'] = test ?? settings.currentTest()
    return assertion
  }
  attachState(expect, state)
  return Object.assign(Object.setPrototypeOf(expect, asymmetricMatchers), asymmetricMatchers, {
    assert: chai.assert,
    fail: chai.expect.fail,
    addEqualityTesters: addCustomEqualityTesters,
    addSnapshotSerializer: addSerializer,
    extend(matchers: MatchersObject) {
      extend(expect, matchers)
      Object.assign(expect, asymmetricMatchers)
    },
    getState: () => state,
    setState: (changes: Partial<MatcherState>) => setState(changes, expect),
    soft(actual: unknown, message?: string) {
      const assertion = expect(actual, message)
      flagsOf(assertion).soft = true
      return assertion
    },
    poll: (read: PollRead, options: ExpectPollOptions = {}) => poll(expect(undefined, options.message), read, options),
    unreachable: (message?: string) => chai.assert.fail(`expected${message ? ` "${message}"` : ''} not to be reached`),
    assertions: (expected: number) => expectAssertions(state, expected),
    hasAssertions: () => expectAnyAssertion(state),
  })
}

/** Starts an assertion about a value. */
export const expect: ExpectStatic = buildExpect(undefined, sharedState)

const boundStates = new WeakMap<Test, MatcherState>()

/** An `expect` with counts of its own. Given a test, it reports to that test even while others run at the same time. */
export function createExpect(test?: Test): ExpectStatic {
  const created = buildExpect(test, createState(test))
  if (test) boundStates.set(test, created.getState())
  return created
}

/** Starts the counts anew. Call it before each attempt of a test. */
export function beginTest(test: Test): void {
  takeReminders(test)
  Object.assign(sharedState, freshCounts(), { currentTestName: testNameOf(test) })
  Object.assign(boundStates.get(test) ?? {}, freshCounts())
}

/**
 * Throws if the test made the wrong number of assertions, or left a poll unawaited. Call it after a body that passed.
 */
export function endTest(test: Test): void {
  for (const remind of takeReminders(test)) remind()
  const state = boundStates.get(test) ?? sharedState
  const { assertionCalls, expectedAssertionsNumber: expected } = state
  if (typeof expected === 'number' && assertionCalls !== expected) throw state.expectedAssertionsNumberErrorGen?.()
  if (assertionCalls > 0) return
  if (state.isExpectingAssertions) throw state.isExpectingAssertionsError
  if (settings.config.expect.requireAssertions) throw new Error('expected any number of assertion, but got none')
}
