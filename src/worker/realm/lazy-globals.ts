import { replaceMember } from './intercept.js'

const { defineProperty, getOwnPropertyDescriptor } = Object

/**
 * Node loads many globals on first use, and keeps what is assigned to some in a closure. This gives each an accessor
 * that never changes, tells of its use, and lets an assignment show as a property.
 */
export function exposeLazyGlobals(beforeLoad: (name: string) => void, onUse: (name: string, value: unknown) => void): void {
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    const original = getOwnPropertyDescriptor(globalThis, name)!
    if (!original.get || !original.configurable) continue
    const { enumerable } = original
    let loaded: { value: unknown } | undefined
    const get = (): unknown => {
      if (!loaded) beforeLoad(name)
      loaded ??= { value: readWithoutTrace(name, original) }
      onUse(name, loaded.value)
      return loaded.value
    }
    const set = (value: unknown): void => void defineProperty(globalThis, name, { value, writable: true, enumerable, configurable: true })
    defineProperty(globalThis, name, { get, set: original.set && set, enumerable, configurable: true })
  }
}

function readWithoutTrace(name: string, original: PropertyDescriptor): unknown {
  const current = getOwnPropertyDescriptor(globalThis, name)
  const value: unknown = original.get!.call(globalThis)
  if (current) defineProperty(globalThis, name, current)
  else Reflect.deleteProperty(globalThis, name)
  return value
}

interface Dispatcher {
  constructor: new () => Dispatcher
  destroy: () => Promise<void>
}

// Node's copy of undici and those from npm meet in these globals, which cannot be deleted once defined.
const DISPATCHERS = [1, 2].map(version => Symbol.for(`undici.globalDispatcher.${version}`))
const ORIGIN = Symbol.for('undici.globalOrigin.1')
const FETCH_GLOBALS = new Set(['Response', 'Request', 'Headers', 'FormData', 'WebSocket', 'EventSource', 'MessageEvent', 'CloseEvent'])
const slots = globalThis as unknown as Record<symbol, Dispatcher | undefined>

/** Gives each file that uses `fetch` a dispatcher, and so connections, of its own. */
export class FetchState {
  readonly #response = getOwnPropertyDescriptor(globalThis, 'Response')
  #createOwn: (() => (Dispatcher | undefined)[]) | undefined

  /** `onFetch` is told of each call, whose result leads to the classes of fetch. */
  constructor(onFetch: () => void) {
    for (const key of [...DISPATCHERS, ORIGIN]) defineProperty(globalThis, key, { value: slots[key], writable: true, enumerable: false, configurable: false })
    if (typeof fetch !== 'function') return
    replaceMember(globalThis, 'fetch', new Proxy(fetch, {
      apply: (target, self, args) => {
        this.beforeLoad('Response')
        onFetch()
        return Reflect.apply(target, self, args)
      },
    }))
  }

  /** Loads Node's copy with the globals empty, to learn which class its dispatcher has. */
  beforeLoad(name: string): void {
    if (this.#createOwn || !FETCH_GLOBALS.has(name) || !this.#response?.get) return
    const foreign = DISPATCHERS.map(key => slots[key])
    for (const key of DISPATCHERS) slots[key] = undefined
    readWithoutTrace('Response', this.#response)
    const own = DISPATCHERS.map(key => slots[key])
    // Later versions keep a wrapper of the new dispatcher in the old place.
    this.#createOwn = () => {
      const agent = own.findLast(Boolean) && new (own.findLast(Boolean)!.constructor)()
      return own.map(one => one && agent)
    }
    DISPATCHERS.forEach((key, index) => slots[key] = foreign[index] ?? own[index])
  }

  closeConnections(): void {
    for (const key of DISPATCHERS) slots[key]?.destroy?.()?.catch(() => {})
  }

  /** Call it after the globals are restored, which empties the slots. */
  renew(): void {
    this.#createOwn?.().forEach((dispatcher, index) => slots[DISPATCHERS[index]] = dispatcher)
  }
}
