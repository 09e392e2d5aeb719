/** A value, or a promise of it. */
export type Awaitable<T> = T | PromiseLike<T>

/** A value, or a list of them. */
export type Arrayable<T> = T | T[]

/** The exports of a module. */
export type Namespace = Record<string | symbol, unknown>
