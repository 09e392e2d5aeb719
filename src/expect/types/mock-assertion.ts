/** A mock function, as far as the order of its calls goes. */
export interface ComparedMock {
  /** When it was called, among the calls of all mocks. */
  mock: { invocationCallOrder: number[] }
}

/** The matchers for a mock function. */
export interface MockAssertion<R = void> {
  /** It was called. */
  toHaveBeenCalled: () => R
  /** Another name for `toHaveBeenCalled`. */
  toBeCalled: () => R
  /** It was called exactly once. */
  toHaveBeenCalledOnce: () => R
  /** It was called this many times. */
  toHaveBeenCalledTimes: (times: number) => R
  /** Another name for `toHaveBeenCalledTimes`. */
  toBeCalledTimes: (times: number) => R
  /** Some call had these arguments. */
  toHaveBeenCalledWith: <E extends any[]>(...args: E) => R
  /** Another name for `toHaveBeenCalledWith`. */
  toBeCalledWith: <E extends any[]>(...args: E) => R
  /** Its only call had these arguments. */
  toHaveBeenCalledExactlyOnceWith: <E extends any[]>(...args: E) => R
  /** Its last call had these arguments. */
  toHaveBeenLastCalledWith: <E extends any[]>(...args: E) => R
  /** The call at this position, from 1, had these arguments. */
  toHaveBeenNthCalledWith: <E extends any[]>(position: number, ...args: E) => R
  /** Its first call came before the other mock's. */
  toHaveBeenCalledBefore: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => R
  /** Its first call came after the other mock's. */
  toHaveBeenCalledAfter: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => R
  /** Of a chain of `vi.when`: every counted answer is used up, and every other was given. */
  toHaveBeenExhausted: () => R
  /** Some call returned without throwing. */
  toHaveReturned: () => R
  /** Another name for `toHaveReturned`. */
  toReturn: () => R
  /** This many calls returned without throwing. */
  toHaveReturnedTimes: (times: number) => R
  /** Another name for `toHaveReturnedTimes`. */
  toReturnTimes: (times: number) => R
  /** Some call returned this value. */
  toHaveReturnedWith: <E>(value: E) => R
  /** Another name for `toHaveReturnedWith`. */
  toReturnWith: <E>(value: E) => R
  /** Its last call returned this value. */
  toHaveLastReturnedWith: <E>(value: E) => R
  /** The call at this position, from 1, returned this value. */
  toHaveNthReturnedWith: <E>(position: number, value: E) => R
  /** The promise of some call has resolved. */
  toHaveResolved: () => R
  /** The promises of this many calls have resolved. */
  toHaveResolvedTimes: (times: number) => R
  /** Some call has resolved to this value. */
  toHaveResolvedWith: <E>(value: E) => R
  /** Its last call has resolved to this value. */
  toHaveLastResolvedWith: <E>(value: E) => R
  /** The call at this position, from 1, has resolved to this value. */
  toHaveNthResolvedWith: <E>(position: number, value: E) => R
}

/** The matchers for a mock function, in the style of Sinon and chai. A property leads on to `Next`. */
export interface ChaiMockAssertion<R, Next> {
  /** It was called. */
  readonly called: Next
  /** It was called exactly once. */
  readonly calledOnce: Next
  /** It was called exactly twice. */
  readonly calledTwice: Next
  /** It was called exactly three times. */
  readonly calledThrice: Next
  /** Some call returned without throwing. In dialect 5 it must have returned the value. */
  returned: <E>(value?: E) => R
  /** It was called this many times. */
  callCount: (times: number) => R
  /** Some call had these arguments. */
  calledWith: <E extends any[]>(...args: E) => R
  /** Its only call had these arguments. */
  calledOnceWith: <E extends any[]>(...args: E) => R
  /** Its last call had these arguments. */
  lastCalledWith: <E extends any[]>(...args: E) => R
  /** The call at this position, from 1, had these arguments. */
  nthCalledWith: <E extends any[]>(position: number, ...args: E) => R
  /** Its first call came before the other mock's. */
  calledBefore: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => R
  /** Its first call came after the other mock's. */
  calledAfter: (other: ComparedMock, failIfNoFirstInvocation?: boolean) => R
  /** This many calls returned without throwing. */
  returnedTimes: (times: number) => R
  /** Some call returned this value. */
  returnedWith: <E>(value: E) => R
  /** Its last call returned this value. */
  lastReturnedWith: <E>(value: E) => R
  /** The call at this position, from 1, returned this value. */
  nthReturnedWith: <E>(position: number, value: E) => R
}
