export { expectTypeOf, type ExpectTypeOf } from 'expect-type'

/** The type of `assertType`. */
export type AssertType = <T>(value: T) => void

/** Has the type checker prove that a value is a `T`. It does nothing at run time. */
export const assertType: AssertType = () => {}
