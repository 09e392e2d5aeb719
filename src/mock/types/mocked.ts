import type {
  Constructable,
  Implementation,
  KeysOfKind,
  Mock,
  Mockable,
  MockInstance,
  Procedure,
  PropertyKeys,
} from './mock.js'

/** A class as a mock. Anything else stays as it is. */
export type MaybeMockedConstructor<T> = T extends Constructable ? Mock<T> : T

/** An object whose methods are mocks. */
export type MockedObject<T> = MaybeMockedConstructor<T> & {
  [Key in KeysOfKind<T, Procedure>]: T[Key] extends Procedure ? MockedFunction<T[Key]> : T[Key]
} & { [Key in PropertyKeys<T>]: T[Key] }

/** An object whose methods are mocks, at any depth. */
export type MockedObjectDeep<T> = MaybeMockedConstructor<T> & {
  [Key in KeysOfKind<T, Procedure>]: T[Key] extends Procedure ? MockedFunctionDeep<T[Key]> : T[Key]
} & { [Key in PropertyKeys<T>]: MaybeMockedDeep<T[Key]> }

/** A function that is a mock, as are its own methods. */
export type MockedFunction<T extends Mockable> = Mock<T> & MockedObject<T>

/** A function that is a mock, as is every function that it holds. */
export type MockedFunctionDeep<T extends Mockable> = Mock<T> & MockedObjectDeep<T>

/** A class that is a mock, as are the methods of its prototype. */
export type MockedClass<T extends Constructable> = MockInstance<T> & {
  prototype: T extends { prototype: infer Prototype } ? Mocked<Prototype> : never
} & T

/** An object or module whose functions and classes are mocks. */
export type Mocked<T> = {
  [Key in keyof T]: T[Key] extends Procedure
    ? MockInstance<T[Key]>
    : T[Key] extends Constructable
      ? MockedClass<T[Key]>
      : T[Key]
} & T

/** `T` with every property optional, at any depth. */
type DeepPartial<T> = T extends Procedure
  ? T
  : T extends (infer Item)[]
    ? DeepPartial<Item>[]
    : T extends object
      ? { [Key in keyof T]?: DeepPartial<T[Key]> }
      : T
/** `T` with optional properties, at the top or at any depth. */
type Loosened<T, Deep> = Deep extends true ? DeepPartial<T> : Partial<T>
/** The same, looking through a promise. */
type LoosenedResult<T, Deep> = T extends Promise<infer Value> ? Promise<Loosened<Value, Deep>> : Loosened<T, Deep>
/** The function that a mock stands for. */
type Unmocked<T> = T extends Mock ? NonNullable<ReturnType<T['getMockImplementation']>> : T
/** The function, allowed to return only a part of its result. */
type WithLooseResult<T, Deep> = T extends Constructable
  ? Implementation<T>
  : T extends Procedure
    ? (...args: Parameters<T>) => LoosenedResult<ReturnType<T>, Deep>
    : never

/** A mock that may return only a part of what the function does. */
export type PartialMock<T extends Mockable = Procedure> = Mock<WithLooseResult<Unmocked<T>, false>>

/** A mocked function that may return only a part of its result. */
export type PartiallyMockedFunction<T extends Mockable> = PartialMock<T> & MockedObject<T>

/** A mocked function that may leave out parts of its result at any depth. */
export type PartiallyMockedFunctionDeep<T extends Mockable> = Mock<WithLooseResult<Unmocked<T>, true>> &
  MockedObjectDeep<T>

/** The type of `vi.mocked(value)`. */
export type MaybeMocked<T> = T extends Mockable ? MockedFunction<T> : T extends object ? MockedObject<T> : T

/** The type of `vi.mocked(value, { deep: true })`. */
export type MaybeMockedDeep<T> = T extends Mockable ? MockedFunctionDeep<T> : T extends object ? MockedObjectDeep<T> : T

/** The type of `vi.mocked(value, { partial: true })`. */
export type MaybePartiallyMocked<T> = T extends Mockable
  ? PartiallyMockedFunction<T>
  : T extends object
    ? MockedObject<T>
    : T

/** The type of `vi.mocked(value, { partial: true, deep: true })`. */
export type MaybePartiallyMockedDeep<T> = T extends Mockable
  ? PartiallyMockedFunctionDeep<T>
  : T extends object
    ? MockedObjectDeep<T>
    : T
