import type { Test } from '../model/task.js'
import { equals } from './equality/comparison.js'
import { customTesters } from './equality/testers.js'
import { matcherUtils } from './matcher-utils.js'
import { settings } from './settings.js'
import { snapshotClient } from './snapshot/client.js'
import { testNameOf } from './test-name.js'
import type { MatcherState } from './types/matcher.js'

const states = new WeakMap<object, MatcherState>()

/** The counts with which each attempt of a test starts. */
export function freshCounts(): Partial<MatcherState> {
  return {
    assertionCalls: 0,
    isExpectingAssertions: false,
    isExpectingAssertionsError: null,
    expectedAssertionsNumber: null,
    expectedAssertionsNumberErrorGen: null,
  }
}

/** The state of the `expect` that is bound to no test. */
export const sharedState: MatcherState = createState(undefined)

export function createState(test: Test | undefined): MatcherState {
  const testPath = (): string | undefined => (test ?? settings.currentTest())?.file.filepath ?? settings.testPath()
  return {
    ...freshCounts(),
    currentTestName: test && testNameOf(test),
    get testPath() {
      return testPath()
    },
    get environment() {
      return settings.environment
    },
    get snapshotState() {
      return snapshotClient.snapshotStateMap.get(testPath() ?? '')
    },
  } as MatcherState
}

export function attachState(expect: object, state: MatcherState): void {
  states.set(expect, state)
}

/** The state of an `expect`. */
export function getState<State extends MatcherState = MatcherState>(expect?: object): State {
  return ((expect && states.get(expect)) ?? sharedState) as State
}

/** Changes the state of an `expect`. */
export function setState<State extends MatcherState = MatcherState>(changes: Partial<State>, expect?: object): void {
  Object.defineProperties(getState(expect), Object.getOwnPropertyDescriptors(changes))
}

/** What a custom matcher gets as `this`. */
export function matcherState(expect: object | undefined, use: Partial<MatcherState>): MatcherState {
  const state = getState(expect)
  const currentTestName = use.task ? testNameOf(use.task) : state.currentTestName
  return {
    ...state,
    currentTestName,
    customTesters,
    equals,
    utils: matcherUtils(),
    suppressedErrors: [],
    promise: '',
    ...use,
  }
}
