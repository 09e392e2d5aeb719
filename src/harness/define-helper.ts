import { HELPER_FRAME } from '../text/stack.js'

function named<F extends Function>(fn: F): F {
  return Object.defineProperty(fn, 'name', { value: HELPER_FRAME })
}

/** Keeps a marked frame in the stack traces that are taken after the helper's first `await`. */
const awaitInHelper = named(async (result: PromiseLike<unknown>) => await result)

export function defineHelper<F extends (...args: any) => any>(helper: F): F {
  return named(function (this: unknown, ...args: unknown[]): unknown {
    const result = helper.apply(this, args)
    return result instanceof Promise ? awaitInHelper(result) : result
  }) as F
}
