import { isThenable } from '../../model/kinds.js'
import { overlook, somePass } from '../blind-spots.js'
import { hasEqualProperties } from '../equality/testers.js'
import { matcherHint, printExpected, printReceived } from '../matcher-utils.js'
import type { MatchersObject, SyncExpectationResult } from '../types/matcher.js'

function verdict(
  name: string,
  pass: boolean,
  relation: string,
  printWanted: () => string,
  actual: unknown,
): SyncExpectationResult {
  const message = (): string => {
    const hint = matcherHint(`${pass ? '.not' : ''}.${name}`, 'received', '')
    const wanted = `Expected value to ${pass ? 'not ' : ''}${relation}:\n${printWanted()}`
    return `${hint}\n\n${wanted}\n${pass ? '' : '\n'}Received:\n${printReceived(actual)}`
  }
  return { pass, message }
}

/** Built-in matchers that are written like custom ones, and so are asymmetric matchers too. */
export const customMatchers: MatchersObject = {
  toSatisfy(actual: unknown, predicate: (value: unknown) => unknown, description?: string) {
    const answer = predicate(actual)
    const pass = isThenable(answer) ? overlook('it takes the promise of an async predicate for true') : Boolean(answer)
    return verdict('toSatisfy', pass, 'satisfy', () => description || printExpected(predicate), actual)
  },
  toBeOneOf(actual: unknown, choices: unknown) {
    if (!Array.isArray(choices) && !(choices instanceof Set)) {
      throw new TypeError(`You must provide an array or set to ${matcherHint('.toBeOneOf')}, not '${typeof choices}'.`)
    }
    const list = [...choices]
    const pass =
      list.length === 0
        ? overlook('an empty list of choices accepts anything')
        : somePass(list, choice => hasEqualProperties(actual, choice))
    return verdict('toBeOneOf', pass, 'be one of', () => printExpected(choices), actual)
  },
}
