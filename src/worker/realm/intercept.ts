const { apply, defineProperty } = Reflect

/** Told of each call, after it returned. */
export type Observer = (self: any, args: any[], result: any) => void

const wrapped = new WeakMap<object, object>()

/** A proxy keeps a function's name, its length and the properties that `promisify` reads. */
export function wrap(
  owner: object | undefined,
  key: string,
  call: (original: Function, self: any, args: any[]) => unknown,
): void {
  const original: unknown = owner && Reflect.get(owner, key)
  if (typeof original !== 'function') return
  const wrapper = new Proxy(original, { apply: call })
  wrapped.set(wrapper, unwrap(original))
  replaceMember(owner!, key, wrapper)
}

/** The function behind a guard's proxy, which has the same properties. Anything else is given back. */
export function unwrap(value: object): object {
  return wrapped.get(value) ?? value
}

/** Watches the calls of a function. */
export function intercept(owner: object | undefined, key: string, observe: Observer): void {
  wrap(owner, key, (original, self, args) => {
    const result: unknown = apply(original, self, args)
    observe(self, args, result)
    return result
  })
}

/** Is told of each call before it is made, since one that throws may have had its effect. */
export function anticipate(owner: object | undefined, key: string, observe: (self: any, args: any[]) => void): void {
  wrap(owner, key, (original, self, args) => {
    observe(self, args)
    return apply(original, self, args)
  })
}

/** For a promise: whoever watches it handles its rejection, so the caller must get the one that follows from it. */
export function replaceResult(
  owner: object | undefined,
  key: string,
  replace: (args: any[], result: any) => unknown,
): void {
  wrap(owner, key, (original, self, args) => replace(args, apply(original, self, args)))
}

/** What took each function's place. A guard may come after its object was recorded, and has to outlast the audit. */
export const replacements: WeakMap<object, unknown> = new WeakMap()

export function replaceMember(owner: object, key: string, value: unknown): void {
  const original: unknown = Reflect.getOwnPropertyDescriptor(owner, key)?.value
  if (original) replacements.set(original, value)
  defineProperty(owner, key, {
    value,
    writable: true,
    configurable: true,
    enumerable: Reflect.getOwnPropertyDescriptor(owner, key)?.enumerable,
  })
}

/** What the guards of Node's hidden state report to. */
export interface Ledger {
  /** The file did something that cannot be undone. */
  doubt: (reason: string) => void
  /** Runs after the file. */
  undo: (step: () => void) => void
  /** The file must not end before this settles. Gives the promise to hand on in its place. */
  pending: (work: unknown, reason: string) => unknown
  /** A handle that no longer keeps the process alive, and so cannot be found by asking Node. */
  unreferenced: (handle: object) => void
  /** The native handle of a socket. Mocks of the network swap these, and the socket then no longer closes it. */
  connection: (handle: object) => void
  /** An object that no module exports is about to reach the file. */
  audit: (value: object, path: string, reach?: 'prototype' | 'data') => void
  onAddon: (path: unknown) => void
  onLoaderHooks: () => void
  onSyncBuiltins: () => void
}
