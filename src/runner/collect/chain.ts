/** The modifiers that led to a call, such as `{ skip: true }`. */
export type Flags = Record<string, any>

/** A function whose properties give the same function with one more flag set. */
export type ChainableFunction<Key extends string, F extends (...args: any) => any, Members = object> = F & {
  [K in Key]: ChainableFunction<Key, F, Members>
} & { fn: (this: Record<Key, any>, ...args: Parameters<F>) => ReturnType<F> } & Members

/** Builds `call` for the flags, and gives it a property for each key that builds it again with that flag set. */
export function chain<F extends object>(keys: readonly string[], flags: Flags, build: (flags: Flags) => F): F {
  const call = build(flags)
  // Each read builds a new one, so that nothing a file puts on it reaches the next.
  for (const key of keys)
    Object.defineProperty(call, key, { configurable: true, get: () => chain(keys, { ...flags, [key]: true }, build) })
  return call
}

/** Gives a function modifiers like those of `test`. It receives the ones that were used as `this`. */
export function createChainable<Key extends string, Args extends any[], Result = any>(
  keys: Key[],
  fn: (this: Record<Key, any>, ...args: Args) => Result,
  context: Flags = {},
): ChainableFunction<Key, (...args: Args) => Result> {
  return chain(keys, context, flags =>
    Object.assign((...args: Args) => fn.apply(flags as Record<Key, any>, args), fn, { fn }),
  ) as never
}
