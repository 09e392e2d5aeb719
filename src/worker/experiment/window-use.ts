import { parseStack } from '../../text/stack.js'

const { defineProperty, getOwnPropertyDescriptor } = Reflect

/** The file of the code that has called `callee`. */
export function callerOf(callee: () => unknown): string {
  const holder = { stack: '' }
  Error.captureStackTrace(holder, callee)
  return parseStack(holder.stack)[0]?.file ?? ''
}

/** Calls `onRead` with the getter, whenever one of these globals is read. */
export function watchGlobals(keys: string[], onRead: (getter: () => unknown) => void): void {
  for (const key of keys) {
    const { get, set, value: initial, enumerable, configurable } = getOwnPropertyDescriptor(globalThis, key)!
    let value: unknown = initial
    const read = (): unknown => {
      onRead(read)
      return get ? get.call(globalThis) : value
    }
    const write = set ?? ((next: unknown) => void (value = next))
    if (configurable) defineProperty(globalThis, key, { get: read, set: write, enumerable, configurable })
  }
}
