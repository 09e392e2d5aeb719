import { isLookingClosely, lookCloser, somePass } from '../blind-spots.js'
import { type Check, type Matcher, show } from '../check.js'
import { hasEqualProperties } from '../equality/testers.js'
import { settings } from '../settings.js'
import { asSpy, distrustArguments, distrustImpossibleNumber, listCalls, ordinal, type Outcome } from './spy.js'

/** One of the two things that a call can give: what it returned, or what its promise resolved to. */
interface ResultKind {
  list: 'results' | 'settledResults'
  success: string
  verb: string
  participle: string
}

function resultMatchersFor(kind: ResultKind): Record<'any' | 'times' | 'some' | 'last' | 'nth', Matcher> {
  const { list, success, verb, participle } = kind
  const gave = (outcome: Outcome | undefined, expected: unknown): boolean =>
    outcome?.type === success && hasEqualProperties(outcome.value, expected)
  const checkOne = (check: Check, position: number | 'last', expected: unknown): void => {
    const spy = asSpy(check.actual)
    if (position !== 'last') distrustImpossibleNumber(check, position, 1)
    const outcome = position === 'last' ? spy.mock[list].at(-1) : spy.mock[list][position - 1]
    if (!check.fails(gave(outcome, expected))) return
    const which = position === 'last' ? position : `${ordinal(position)} call`
    check.fail({
      message: not => `expected ${which} "${spy.getMockName()}" call to ${not}${verb} ${show(expected)}`,
      compared: { actual: outcome?.value, expected },
    })
  }
  return {
    any(check, ...ignored: unknown[]) {
      distrustArguments(check, ignored)
      const spy = asSpy(check.actual)
      if (!check.fails(spy.mock[list].some(outcome => outcome.type === success))) return
      check.fail({
        message: not =>
          `expected "${spy.getMockName()}" to ${not}be successfully ${participle}${not ? '' : ' at least once'}`,
      })
    },
    times(check, expected: number) {
      distrustImpossibleNumber(check, expected, 0)
      const spy = asSpy(check.actual)
      const actual = spy.mock[list].filter(outcome => outcome.type === success).length
      if (!check.fails(actual === expected)) return
      check.fail({
        message: not => `expected "${spy.getMockName()}" to ${not}be successfully ${participle} ${expected} times`,
        compared: { actual, expected },
        showDiff: false,
      })
    },
    some(check, expected: unknown) {
      const spy = asSpy(check.actual)
      if (!check.fails(somePass(spy.mock[list], outcome => gave(outcome, expected)))) return
      const values = spy.mock[list].map(outcome => outcome.value)
      const received = listCalls(spy, 'call return', values, { value: expected })
      const wanted = `${verb} with: ${show(expected)}${check.isNot ? '' : ' at least once'}`
      check.fail({ message: not => `expected "${spy.getMockName()}" to ${not}${wanted}${received}` })
    },
    last: (check, expected: unknown) => checkOne(check, 'last', expected),
    nth: checkOne,
  }
}

const returned = resultMatchersFor({ list: 'results', success: 'return', verb: 'return', participle: 'called' })
const resolved = resultMatchersFor({
  list: 'settledResults',
  success: 'fulfilled',
  verb: 'resolve',
  participle: 'resolved',
})

/** Matchers for what a mock function gave, under their Jest and their Sinon names. */
export const resultMatchers: Record<string, Matcher> = {
  toHaveReturned: returned.any,
  toReturn: returned.any,
  returned(check, ...expected: unknown[]) {
    const comparesValue = settings.config.dialect.returnedComparesValue || (expected.length > 0 && isLookingClosely())
    if (comparesValue) return returned.some(check, ...(expected as never[]))
    returned.any(check)
    const returnedIt = ({ type, value }: Outcome): boolean =>
      type === 'return' && hasEqualProperties(value, expected[0])
    if (expected.length > 0 && !check.isNot)
      lookCloser('it ignores the value, which no call returned', () =>
        asSpy(check.actual).mock.results.some(returnedIt),
      )
  },
  toHaveReturnedTimes: returned.times,
  toReturnTimes: returned.times,
  returnedTimes: returned.times,
  toHaveReturnedWith: returned.some,
  toReturnWith: returned.some,
  returnedWith: returned.some,
  toHaveLastReturnedWith: returned.last,
  lastReturnedWith: returned.last,
  toHaveNthReturnedWith: returned.nth,
  nthReturnedWith: returned.nth,
  toHaveResolved: resolved.any,
  toHaveResolvedTimes: resolved.times,
  toHaveResolvedWith: resolved.some,
  toHaveLastResolvedWith: resolved.last,
  toHaveNthResolvedWith: resolved.nth,
}
