/// <reference lib="esnext.disposable" preserve="true" />

/** Any function. */
export type Procedure = (...args: any[]) => any

/** Any class. */
export type Constructable = new (...args: any[]) => any

/** What a mock can stand in for. */
export type Mockable = Procedure | Constructable

/** The arguments of a function or a constructor. */
export type MockParameters<T extends Mockable> = T extends new (...args: infer Args) => any
  ? Args
  : T extends (...args: infer Args) => any
    ? Args
    : never

/** What a function returns, or a constructor makes. */
export type MockReturnType<T extends Mockable> = T extends Constructable
  ? InstanceType<T>
  : T extends Procedure
    ? ReturnType<T>
    : never

/** The `this` of a function or a constructor. */
export type MockProcedureContext<T extends Mockable> = T extends Constructable ? InstanceType<T> : ThisParameterType<T>

/** What may implement a mock of `T`. A class may also be played by a function that sets up `this`. */
export type Implementation<T extends Mockable> = T extends Constructable
  ? | (new (...args: ConstructorParameters<T>) => InstanceType<T>)
    | ((this: InstanceType<T>, ...args: ConstructorParameters<T>) => void)
  : T extends Procedure
    ? (...args: Parameters<T>) => ReturnType<T>
    : never

/** A call that returned. */
export interface MockResultReturn<T> {
  /** The call returned. */
  type: 'return'
  /** What it returned. */
  value: T
}

/** A call that threw. */
export interface MockResultThrow {
  /** The call threw. */
  type: 'throw'
  /** What it threw. */
  value: any
}

/** A call that is still running. */
export interface MockResultIncomplete {
  /** The call has not ended. */
  type: 'incomplete'
  /** There is none yet. */
  value: undefined
}

/** How a call ended. */
export type MockResult<T> = MockResultReturn<T> | MockResultThrow | MockResultIncomplete

/** A call that returned a value, or a promise that was fulfilled. */
export interface MockSettledResultFulfilled<T> {
  /** The promise was fulfilled. */
  type: 'fulfilled'
  /** What it resolved to. */
  value: T
}

/** A call that threw, or returned a promise that was rejected. */
export interface MockSettledResultRejected {
  /** The promise was rejected. */
  type: 'rejected'
  /** The reason. */
  value: any
}

/** A call whose promise is still pending. */
export interface MockSettledResultIncomplete {
  /** The promise is pending. */
  type: 'incomplete'
  /** There is none yet. */
  value: undefined
}

/** How a call ended, once its promise is awaited. */
export type MockSettledResult<T> =
  | MockSettledResultFulfilled<T>
  | MockSettledResultRejected
  | MockSettledResultIncomplete

/** The record of a mock's calls. Every list is in the order in which the calls began. */
export interface MockContext<T extends Mockable = Procedure> {
  /** The arguments of each call. */
  calls: MockParameters<T>[]
  /** The `this` of each call. */
  contexts: MockProcedureContext<T>[]
  /** The `this` of each call: for `new`, the object that was made. */
  instances: MockProcedureContext<T>[]
  /** The place of each call among the calls of all mocks, from 1. */
  invocationCallOrder: number[]
  /** What each call returned or threw. */
  results: MockResult<MockReturnType<T>>[]
  /** The same, with promises awaited. */
  settledResults: MockSettledResult<Awaited<MockReturnType<T>>>[]
  /** The arguments of the latest call. */
  lastCall: MockParameters<T> | undefined
}

/** The members of a mock function. Disposing of it restores it. */
export interface MockInstance<T extends Mockable = Procedure> extends Disposable {
  /** The record of its calls. */
  mock: MockContext<T>
  /** The name that failed assertions show. */
  getMockName(): string
  /** Sets the name that failed assertions show. */
  mockName(name: string): this
  /** Forgets the calls. */
  mockClear(): this
  /** Forgets the calls, and returns to the behaviour that the mock was made with. */
  mockReset(): this
  /** Resets the mock and, for a spy, puts the original property back. */
  mockRestore(): void
  /** The implementation that the next call will use, unless that is a spy's original. */
  getMockImplementation(): Implementation<T> | undefined
  /** Sets what calls do. */
  mockImplementation(implementation: Implementation<T>): this
  /** Queues what one call does. */
  mockImplementationOnce(implementation: Implementation<T>): this
  /** Uses an implementation until the callback's promise settles. */
  withImplementation(implementation: Implementation<T>, callback: () => Promise<unknown>): Promise<this>
  /** Uses an implementation while the callback runs. */
  withImplementation(implementation: Implementation<T>, callback: () => unknown): this
  /** Makes calls return their `this`. */
  mockReturnThis(): this
  /** Makes calls return the value. */
  mockReturnValue(value: MockReturnType<T>): this
  /** Makes one call return the value. */
  mockReturnValueOnce(value: MockReturnType<T>): this
  /** Makes calls throw the value. */
  mockThrow(value: unknown): this
  /** Makes one call throw the value. */
  mockThrowOnce(value: unknown): this
  /** Makes calls return a promise of the value. */
  mockResolvedValue(value: Awaited<MockReturnType<T>>): this
  /** Makes one call return a promise of the value. */
  mockResolvedValueOnce(value: Awaited<MockReturnType<T>>): this
  /** Makes calls return a promise that is rejected with the error. */
  mockRejectedValue(error: unknown): this
  /** Makes one call return a promise that is rejected with the error. */
  mockRejectedValueOnce(error: unknown): this
}

/** The ways in which a mock of `T` can be called or constructed. */
type Signatures<T extends Mockable> = T extends Constructable
  ? (new (...args: ConstructorParameters<T>) => InstanceType<T>) &
      (T extends Procedure ? (...args: Parameters<T>) => ReturnType<T> : unknown)
  : { (...args: MockParameters<T>): MockReturnType<T>; new (...args: MockParameters<T>): MockReturnType<T> }

/** A function or class that records its calls, and whose behaviour can be set. */
export type Mock<T extends Mockable = Procedure> = MockInstance<T> & Signatures<T> & { [Key in keyof T]: T[Key] }

/** The keys of `T` whose values are a `Kind`. */
export type KeysOfKind<T, Kind> = keyof { [Key in keyof T as T[Key] extends Kind ? Key : never]: unknown } & keyof T

/** The keys of `T` whose values are not functions. */
export type PropertyKeys<T> = Exclude<keyof T, KeysOfKind<T, Procedure>> & (string | symbol)
