import { environmentDialect } from './dialect.js'
import { SELF_KEYS, windowKeys } from './window-keys.js'

/** The options of `populateGlobal`. */
export interface PopulateOptions {
  /** Binds the window's methods to it, for a library that checks their `this`. */
  bindFunctions?: boolean
  /** More properties to take from the window, even if the global object has them. */
  additionalKeys?: string[]
}

/** What `populateGlobal` did. To undo it, delete the `keys` and put back the `originals`. */
export interface Population {
  /** The globals that now come from the window. */
  keys: Set<string>
  /** The globals that now lead to the global object itself. */
  skipKeys: string[]
  /** The earlier values of the globals that were replaced, or in dialect 5 their property descriptors. */
  originals: Map<string | symbol, any>
}

type Subject = Record<string, unknown>

/** It leaves `enumerable` out, so that a global of Node's stays listed and a new one is not. */
function describeKey(window: Subject, key: string, bindFunctions: boolean): PropertyDescriptor {
  // A class never changes, and reading through a window's proxy is slow.
  if (/^[A-Z]/.test(key)) return { value: window[key], writable: true, configurable: true }
  // Binding would lose the members of a function such as `$fetch`.
  const member = bindFunctions && /^\p{Ll}/u.test(key) ? window[key] : undefined
  let fixed = typeof member === 'function' ? { value: member.bind(window) as unknown } : undefined
  return {
    get: () => (fixed ? fixed.value : window[key]),
    set(value) {
      fixed = { value }
      if (environmentDialect().assignsToWindow) Reflect.set(window, key, value)
    },
    configurable: true,
  }
}

function expose(global: Subject, window: Subject, keys: Set<string>, bindFunctions = false): void {
  for (const key of keys) Object.defineProperty(global, key, describeKey(window, key, bindFunctions))
  for (const key of SELF_KEYS)
    Object.defineProperty(global, key, { value: global, writable: true, enumerable: true, configurable: true })
  const document = global.document as Document | undefined
  if (document?.defaultView)
    Object.defineProperty(document, 'defaultView', { get: () => global, enumerable: true, configurable: true })
}

/** Makes the global object stand for a window. */
export function populateGlobal(global: any, window: any, options: PopulateOptions = {}): Population {
  const keys = windowKeys(global, window, options.additionalKeys ?? [])
  const originalOf = (key: string): unknown => {
    if (environmentDialect().originalGlobals === 'values') return global[key]
    return Object.getOwnPropertyDescriptor(global, key) ?? { value: global[key], writable: true, configurable: true }
  }
  const originals = new Map([...keys].filter(key => key in global).map(key => [key, originalOf(key)]))
  expose(global, window, keys, options.bindFunctions)
  return { keys, skipKeys: [...SELF_KEYS], originals }
}

/** The same, with `extras` on top. The returned function puts every property back exactly as it was. */
export function adoptWindow(
  global: object,
  window: object,
  options: PopulateOptions,
  extras: PropertyDescriptorMap = {},
): () => void {
  const keys = windowKeys(global, window, options.additionalKeys ?? [])
  const saved = [...keys, ...SELF_KEYS, ...Object.keys(extras)].map(
    key => [key, Object.getOwnPropertyDescriptor(global, key)] as const,
  )
  expose(global as Subject, window as Subject, keys, options.bindFunctions)
  Object.defineProperties(global, extras)
  return () => {
    for (const [key, descriptor] of saved) {
      if (descriptor) Reflect.defineProperty(global, key, descriptor)
      else Reflect.deleteProperty(global, key)
    }
  }
}
