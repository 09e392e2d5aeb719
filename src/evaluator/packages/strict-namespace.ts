import type { Namespace } from '../../model/basic-types.js'
import { remember } from '../../model/remember.js'

// Taken early, since a test may stub them.
const { Proxy } = globalThis
const { create, hasOwn, is, keys, preventExtensions } = Object
const { defineProperty, getOwnPropertyDescriptor } = Reflect

const namespaces = new WeakMap<Namespace, Namespace>()

/** Exports as the language shows them: sorted, live, reported as writable, and closed to every change. */
export function strictNamespace(exports: Namespace): Namespace {
  return remember(namespaces, exports, () => new Proxy(shapeOf(exports), handlerFor(exports)))
}

/** A proxy may only report what its target allows. The values are for `util.inspect`, which looks past the proxy. */
function shapeOf(exports: Namespace): Namespace {
  const shape = create(null) as Namespace
  for (const name of keys(exports).sort())
    defineProperty(shape, name, { value: valueIfSet(exports, name), writable: true, enumerable: true })
  defineProperty(shape, Symbol.toStringTag, { value: 'Module' })
  return preventExtensions(shape)
}

function valueIfSet(exports: Namespace, name: string): unknown {
  try {
    return exports[name]
  } catch {
    // In a cycle, its declaration has yet to run.
    return undefined
  }
}

function handlerFor(exports: Namespace): ProxyHandler<Namespace> {
  const describe = (shape: Namespace, key: string | symbol): PropertyDescriptor | undefined => {
    if (typeof key === 'string' && hasOwn(shape, key)) shape[key] = exports[key]
    return getOwnPropertyDescriptor(shape, key)
  }
  return {
    get: (shape, key) => (typeof key === 'string' ? exports : shape)[key],
    set: () => false,
    getOwnPropertyDescriptor: describe,
    defineProperty(shape, key, wanted) {
      const current = describe(shape, key)
      if (!current || ('value' in wanted && !is(wanted.value, current.value))) return false
      return (wanted.writable ?? current.writable) === current.writable && defineProperty(shape, key, wanted)
    },
  }
}
