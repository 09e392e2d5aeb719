import { AssertionError, config } from 'chai'
import { isThenable } from '../model/kinds.js'
import { inspect } from '../text/format.js'
import { type Flags, flagsOf } from './check.js'
import { type Chain, recordChain, relocate, replayChain, trackAssertion } from './deferred.js'

type Direction = 'resolves' | 'rejects'

function wrongOutcome(direction: Direction, value: unknown): Error {
  const shown = inspect(value, { truncate: config.truncateThreshold })
  if (direction === 'rejects') {
    const comparison = { showDiff: true, expected: new Error('rejected promise'), actual: value }
    return new AssertionError(`promise resolved "${shown}" instead of rejecting`, comparison)
  }
  const error = new AssertionError(`promise rejected "${shown}" instead of resolving`, { showDiff: false })
  return Object.assign(error, { cause: value })
}

function describe({ soft, negate, promise }: Flags, { words, args }: Chain): string {
  const subject = `expect${soft ? '.soft' : ''}(actual)${negate ? '.not' : ''}`
  const written = `${subject}.${promise}.${words.join('.')}`
  if (!args) return written
  return `${written}(${args.length > 0 ? 'expected' : ''})`
}

/** Makes the getter of `.resolves` or `.rejects`. */
export function settledAssertion(direction: Direction): (this: Chai.Assertion) => unknown {
  return function getter() {
    const flags = flagsOf(this)
    const subject = direction === 'rejects' && typeof flags.object === 'function' ? flags.object() : flags.object
    if (!isThenable(subject))
      throw new TypeError(`You must provide a Promise to expect() when using .${direction}, not '${typeof subject}'.`)
    const origin = new Error(direction)
    Error.captureStackTrace?.(origin, getter)
    Object.assign(flags, { promise: direction, error: origin })
    const outer = { ...flags }
    // A soft failure is recorded further out, once it has its position.
    flags.soft = false
    return recordChain(this, chain => {
      const settle = (outcome: Direction, value: unknown): unknown => {
        if (outcome !== direction) throw wrongOutcome(direction, value)
        flags.object = value
        return replayChain(this, chain)
      }
      const checked = subject.then(
        value => settle('resolves', value),
        reason => settle('rejects', reason),
      )
      const outcome = Promise.resolve(checked).catch(error => {
        throw relocate(error, origin)
      })
      return trackAssertion(outer, outcome, describe(outer, chain), origin)
    })
  }
}
