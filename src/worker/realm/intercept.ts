const { apply, defineProperty } = Reflect

/** Told of each call, after it returned. */
export type Observer = (self: any, args: any[], result: any) => void

/** Watches the calls of a function. A proxy keeps its name, its length and the properties that `promisify` reads. */
export function intercept(owner: object | undefined, key: string, observe: Observer): void {
  const original: unknown = owner && Reflect.get(owner, key)
  if (typeof original !== 'function') return
  replaceMember(
    owner!,
    key,
    new Proxy(original, {
      apply(target, self, args) {
        const result: unknown = apply(target, self, args)
        observe(self, args, result)
        return result
      },
    }),
  )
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
  /** The file must not end before this settles. */
  pending: (work: unknown, reason: string) => void
  /** A handle that no longer keeps the process alive, and so cannot be found by asking Node. */
  unreferenced: (handle: object) => void
  /** The native handle of a socket. Mocks of the network swap these, and the socket then no longer closes it. */
  connection: (handle: object) => void
  /** An object that no module exports is about to reach the file. */
  audit: (value: object, path: string) => void
  onLoaderHooks: () => void
  onSyncBuiltins: () => void
}
