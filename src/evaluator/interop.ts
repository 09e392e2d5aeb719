import type { Namespace } from '../model/basic-types.js'
import { isObjectOrFunction } from '../model/kinds.js'
import type { ImportEntry } from '../model/module-code.js'
import type { Loaded } from './module-source.js'

// Taken early, since a test may stub the global.
const { Proxy } = globalThis

const views = new WeakMap<Namespace, Loaded>()

/** Whether `interopDefault` applies to a module that follows Node's rules. */
export function needsInterop(file: string, exports: Namespace): boolean {
  return !file.endsWith('.mjs') && 'default' in exports
}

/**
 * A package as sources see it with `interopDefault`: the properties of its default export can be imported
 * by name, and a module compiled from ESM gets its own default back.
 */
export function withInterop(loaded: Loaded, use?: Pick<ImportEntry, 'names' | 'whole'>): Loaded {
  const { exports, external } = loaded
  if (!external || !needsInterop(external.file, exports)) return loaded
  const fallback = exports.default
  if (!isObjectOrFunction(fallback)) return loaded
  const wasEsm = '__esModule' in fallback
  // A proxy slows every call down, so an importer that needs nothing from it gets none.
  if (!wasEsm && use && !use.whole && use.names.every(name => exports[name] !== undefined)) return loaded
  if (!views.has(exports)) {
    const view = wasEsm
      ? mergeDefault(fallback, 'default' in fallback ? fallback.default : fallback)
      : mergeDefault(exports, fallback)
    views.set(exports, { exports: view })
  }
  return views.get(exports)!
}

function mergeDefault(named: Namespace, main: unknown): Namespace {
  const read = (key: string | symbol): unknown => {
    if (key === 'default' && !isFixed(named, key)) return main
    return named[key] ?? (isObjectOrFunction(main) && !isFixed(named, key) ? main[key] : named[key])
  }
  const describe = (key: string | symbol): PropertyDescriptor | undefined => {
    const own = Reflect.getOwnPropertyDescriptor(named, key)
    const isAdded = !own && key === 'default' && Object.isExtensible(named)
    return isAdded ? { value: main, enumerable: true, configurable: true } : own
  }
  return new Proxy(named, {
    get: (_, key) => read(key),
    has: (_, key) => key === 'default' || key in named || (isObjectOrFunction(main) && key in main),
    getOwnPropertyDescriptor: (_, key) => describe(key),
  })
}

// A proxy may not report another value for a property that can never change.
function isFixed(target: Namespace, key: PropertyKey): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(target, key)
  return descriptor?.configurable === false && descriptor.writable === false
}
