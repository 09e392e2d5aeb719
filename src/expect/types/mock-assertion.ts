import type { Assertion } from './assertion.js'

/** A mock function, as far as the order of its calls goes. */
export interface ComparedMock {
  /** When it was called, among the calls of all mocks. */
  mock: { invocationCallOrder: number[] }
}

/** The matchers for a mock function. */
export interface MockAssertion {
  /** It was called. */
  toHaveBeenCalled: () => void
  /** Another name for `toHaveBeenCalled`. */
  toBeCalled: () => void
  /** It was called exactly once. */
  toHaveBeenCalledOnce: () => void
  /** It was called this many times. */
  toHaveBeenCalledTimes: (times: number) => void
  /** Another name for `toHaveBeenCalledTimes`. */
  toBeCalledTimes: (times: number) => void
  /** Some call had these arguments. */
  toHaveBeenCalledWith: <E extends any[]>(...args: E) => void
  /** Another name for `toHaveBeenCalledWith`. */
  toBeCalledWith: <E extends any[]>(...args: E) => void
  /** Its only call had these arguments. */
  toHaveBeenCalledExactlyOnceWith: <E extends any[]>(...args: E) => void
  /** Its last call had these arguments. */
  toHaveBeenLastCalledWith: <E extends any[]>(...args: E) => void
  /** The call at this position, from 1, had these arguments. */
  toHaveBeenNthCalledWith: <E extends any[]>(position: number, ...args: E) => void
  /** Its first call came before the other mock's. */
  toHaveBeenCalledBefore: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => void
  /** Its first call came after the other mock's. */
  toHaveBeenCalledAfter: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => void
  /** Some call returned without throwing. */
  toHaveReturned: () => void
  /** Another name for `toHaveReturned`. */
  toReturn: () => void
  /** This many calls returned without throwing. */
  toHaveReturnedTimes: (times: number) => void
  /** Another name for `toHaveReturnedTimes`. */
  toReturnTimes: (times: number) => void
  /** Some call returned this value. */
  toHaveReturnedWith: <E>(value: E) => void
  /** Another name for `toHaveReturnedWith`. */
  toReturnWith: <E>(value: E) => void
  /** Its last call returned this value. */
  toHaveLastReturnedWith: <E>(value: E) => void
  /** The call at this position, from 1, returned this value. */
  toHaveNthReturnedWith: <E>(position: number, value: E) => void
  /** The promise of some call has resolved. */
  toHaveResolved: () => void
  /** The promises of this many calls have resolved. */
  toHaveResolvedTimes: (times: number) => void
  /** Some call has resolved to this value. */
  toHaveResolvedWith: <E>(value: E) => void
  /** Its last call has resolved to this value. */
  toHaveLastResolvedWith: <E>(value: E) => void
  /** The call at this position, from 1, has resolved to this value. */
  toHaveNthResolvedWith: <E>(position: number, value: E) => void
}

/** The matchers for a mock function, in the style of Sinon and chai. */
export interface ChaiMockAssertion {
  /** It was called. */
  readonly called: Assertion
  /** It was called exactly once. */
  readonly calledOnce: Assertion
  /** It was called exactly twice. */
  readonly calledTwice: Assertion
  /** It was called exactly three times. */
  readonly calledThrice: Assertion
  /** Some call returned without throwing. Use `returnedWith` to check the value. */
  returned: <E>(value?: E) => void
  /** It was called this many times. */
  callCount: (times: number) => void
  /** Some call had these arguments. */
  calledWith: <E extends any[]>(...args: E) => void
  /** Its only call had these arguments. */
  calledOnceWith: <E extends any[]>(...args: E) => void
  /** Its last call had these arguments. */
  lastCalledWith: <E extends any[]>(...args: E) => void
  /** The call at this position, from 1, had these arguments. */
  nthCalledWith: <E extends any[]>(position: number, ...args: E) => void
  /** Its first call came before the other mock's. */
  calledBefore: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => void
  /** Its first call came after the other mock's. */
  calledAfter: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => void
  /** This many calls returned without throwing. */
  returnedTimes: (times: number) => void
  /** Some call returned this value. */
  returnedWith: <E>(value: E) => void
  /** Its last call returned this value. */
  lastReturnedWith: <E>(value: E) => void
  /** The call at this position, from 1, returned this value. */
  nthReturnedWith: <E>(position: number, value: E) => void
}
