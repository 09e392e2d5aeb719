import { somePass, tentatively } from '../blind-spots.js'
import { type Check, type Matcher, show } from '../check.js'
import { isEqual } from '../equality/testers.js'
import { asSpy, distrustArguments, distrustImpossibleNumber, listCalls, ordinal, type Spy } from './spy.js'

function hasArguments(call: unknown[] | undefined, expected: unknown[]): boolean {
  if (call?.length !== expected.length) return false
  return tentatively(() => call.every((argument, index) => isEqual(argument, expected[index])))
}

function toHaveBeenCalled(check: Check, ...ignored: unknown[]): void {
  distrustArguments(check, ignored)
  const spy = asSpy(check.actual)
  const { calls } = spy.mock
  if (!check.fails(calls.length > 0)) return
  const complaint = check.isNot
    ? `not be called at all, but actually been called ${calls.length} times${listCalls(spy, 'call', calls)}`
    : 'be called at least once'
  check.fail({ message: () => `expected "${spy.getMockName()}" to ${complaint}` })
}

function checkCallCount(check: Check, expected: number, times: string): void {
  const spy = asSpy(check.actual)
  const actual = spy.mock.calls.length
  if (!check.fails(actual === expected)) return
  check.fail({
    message: not =>
      `expected "${spy.getMockName()}" to ${not}be called ${times}${not ? '' : `, but got ${actual} times`}`,
    compared: { actual, expected },
    showDiff: false,
  })
}

function toHaveBeenCalledTimes(check: Check, expected: number): void {
  distrustImpossibleNumber(check, expected, 0)
  checkCallCount(check, expected, `${expected} times`)
}

function toHaveBeenCalledOnce(check: Check, ...ignored: unknown[]): void {
  distrustArguments(check, ignored)
  checkCallCount(check, 1, 'once')
}

function calledWith(isOnlyCall: boolean): Matcher {
  return (check, ...expected: unknown[]) => {
    const spy = asSpy(check.actual)
    const { calls } = spy.mock
    const hasRightCount = !isOnlyCall || calls.length === 1
    if (!check.fails(hasRightCount && somePass(calls, call => hasArguments(call, expected)))) return
    const received = listCalls(spy, 'call', calls, { value: expected })
    const how = `${isOnlyCall ? 'once ' : ''}with arguments: ${show(expected)}`
    check.fail({ message: not => `expected "${spy.getMockName()}" to ${not}be called ${how}${received}` })
  }
}

function toHaveBeenNthCalledWith(check: Check, position: number, ...expected: unknown[]): void {
  const spy = asSpy(check.actual)
  const { calls } = spy.mock
  const actual = calls[position - 1]
  distrustImpossibleNumber(check, position, 1)
  if (!check.fails(hasArguments(actual, expected))) return
  const note = position > calls.length ? `, but called only ${calls.length} times` : ''
  const call = `${ordinal(position)} "${spy.getMockName()}" call`
  check.fail({
    message: not => `expected ${call} to ${not}have been called with ${show(expected)}${note}`,
    compared: { actual, expected },
    showDiff: !note,
  })
}

function toHaveBeenLastCalledWith(check: Check, ...expected: unknown[]): void {
  const spy = asSpy(check.actual)
  const actual = spy.mock.calls.at(-1)
  if (!check.fails(hasArguments(actual, expected))) return
  check.fail({
    message: not => `expected last "${spy.getMockName()}" call to ${not}have been called with ${show(expected)}`,
    compared: { actual, expected },
  })
}

function startedBefore(first: Spy, second: Spy, mustBeCalled: boolean): boolean {
  const [firstOrder, secondOrder] = [first.mock.invocationCallOrder, second.mock.invocationCallOrder]
  if (firstOrder.length === 0) return !mustBeCalled
  return secondOrder.length > 0 && firstOrder[0] < secondOrder[0]
}

function callOrder(relation: 'before' | 'after'): Matcher {
  return (check, otherValue: unknown, failIfNoFirstInvocation: boolean = true) => {
    const [spy, other] = [asSpy(check.actual), asSpy(otherValue)]
    const [first, second] = relation === 'before' ? [spy, other] : [other, spy]
    if (!check.fails(startedBefore(first, second, failIfNoFirstInvocation))) return
    check.fail({
      message: not => `expected "${spy.getMockName()}" to ${not}have been called ${relation} "${other.getMockName()}"`,
    })
  }
}

/** Matchers for how a mock function was called, under their Jest and their Sinon names. */
export const callMatchers: Record<string, Matcher> = {
  toHaveBeenCalled,
  toBeCalled: toHaveBeenCalled,
  toHaveBeenCalledTimes,
  toBeCalledTimes: toHaveBeenCalledTimes,
  callCount: toHaveBeenCalledTimes,
  toHaveBeenCalledOnce,
  toHaveBeenCalledWith: calledWith(false),
  toBeCalledWith: calledWith(false),
  calledWith: calledWith(false),
  toHaveBeenCalledExactlyOnceWith: calledWith(true),
  calledOnceWith: calledWith(true),
  toHaveBeenNthCalledWith,
  nthCalledWith: toHaveBeenNthCalledWith,
  toHaveBeenLastCalledWith,
  lastCalledWith: toHaveBeenLastCalledWith,
  toHaveBeenCalledBefore: callOrder('before'),
  calledBefore: callOrder('before'),
  toHaveBeenCalledAfter: callOrder('after'),
  calledAfter: callOrder('after'),
}

/** Assertions that are read as properties: `expect(spy).to.have.been.calledOnce`. */
export const callProperties: Record<string, Matcher> = {
  called: toHaveBeenCalled,
  calledOnce: toHaveBeenCalledOnce,
  calledTwice: check => toHaveBeenCalledTimes(check, 2),
  calledThrice: check => toHaveBeenCalledTimes(check, 3),
}
