/** The key under which a chain of `vi.when` tells `toHaveBeenExhausted` how it has been used. */
export const WHEN_CASES: unique symbol = Symbol.for('tutti:when-cases')

/** One answer of a chain. */
export interface WhenAnswer {
  method: 'thenReturn' | 'thenThrow' | 'thenResolve' | 'thenReject'
  value: unknown
  /** How often it may be given, which can be `Infinity`. */
  times: number
  uses: number
}

/** The answers for some arguments, the oldest first. */
export interface WhenCase {
  args: unknown[]
  answers: WhenAnswer[]
}

/** The cases of a chain, or `undefined` for any other value. */
export function casesOf(value: unknown): WhenCase[] | undefined {
  return typeof value === 'object' && value !== null ? Reflect.get(value, WHEN_CASES) : undefined
}
