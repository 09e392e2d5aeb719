import { type Eventually, type Loaded, isPending } from '../evaluator/module-source.js'
import { createNamespace, defineLink, defineValue, namespaceOf } from '../evaluator/namespace.js'
import type { Namespace } from '../model/basic-types.js'
import { UNRESOLVED } from '../model/module-code.js'
import type { CommonJsModule } from '../model/page-protocol.js'
import { currentPage } from './current-page.js'
import { evaluateScript, urlOf } from './scripts.js'

type Wrapper = (
  this: unknown,
  module: { exports: unknown },
  exports: unknown,
  require: (specifier: string) => unknown,
) => void

/** Properties that are no named exports. The last two are those that a function may have of its own. */
const UNLINKED = new Set(['__esModule', 'default', 'arguments', 'caller'])

/** Stands for one of Node's modules. Importing it does no harm, since packages often do so and then never use it. */
export function missingBuiltin(id: string): Namespace {
  const missing: Namespace = new Proxy(
    {},
    {
      get(_, key) {
        if (key === 'default') return missing
        if (typeof key === 'symbol' || key === 'then' || key === '__esModule') return undefined
        throw new Error(
          `Module "${id}" has been externalized for browser compatibility. ` +
            `Cannot access "${id}.${key}" in client code.`,
        )
      },
    },
  )
  return missing
}

/** The CommonJS files of one frame. */
export class CommonJsModules {
  readonly #modules = new Map<string, { exports: unknown }>()
  readonly #namespaces = new Map<string, Namespace>()

  constructor(private readonly loadEsm: (id: string) => Eventually<Loaded>) {}

  /** The file as an ES module sees it. */
  namespace(file: CommonJsModule, wholeAsDefault: boolean): Namespace {
    const key = `${wholeAsDefault} ${file.id}`
    if (this.#namespaces.has(key)) return this.#namespaces.get(key)!
    const exports = this.#evaluate(file)
    const named: Namespace = typeof exports === 'object' || typeof exports === 'function' ? Object(exports) : {}
    const namespace = createNamespace()
    for (const name of Object.getOwnPropertyNames(named))
      if (!UNLINKED.has(name)) defineLink(namespace, name, named, name)
    defineValue(
      namespace,
      'default',
      named.__esModule && !wholeAsDefault && 'default' in named ? named.default : exports,
    )
    this.#namespaces.set(key, namespace)
    return namespace
  }

  #evaluate({ id, commonJs, requires }: CommonJsModule): unknown {
    if (this.#modules.has(id)) return this.#modules.get(id)!.exports
    const module = { exports: {} }
    this.#modules.set(id, module)
    try {
      const wrapper = evaluateScript<Wrapper>(`function (module, exports, require) {${commonJs}\n}`, urlOf(id))
      wrapper.call(module.exports, module, module.exports, specifier =>
        this.#require(Object.hasOwn(requires, specifier) ? requires[specifier] : UNRESOLVED, specifier, id),
      )
      return module.exports
    } catch (error) {
      this.#modules.delete(id)
      throw error
    }
  }

  #require(id: string, specifier: string, parent: string): unknown {
    if (id.startsWith(UNRESOLVED))
      throw Object.assign(new Error(`Cannot find module '${specifier}', required by ${parent}`), {
        code: 'MODULE_NOT_FOUND',
      })
    if (id.startsWith('node:') || id.startsWith('__vite-browser-external')) return {}
    const delivered = currentPage().link.modules.get(id)
    if (delivered && 'commonJs' in delivered) return this.#evaluate(delivered)
    const loaded = this.loadEsm(id)
    if (isPending(loaded))
      throw new Error(`${parent} requires '${specifier}', which cannot be loaded at once, as it uses top-level await.`)
    if (id.endsWith('.json')) return loaded.exports.default
    return Object.defineProperties(
      namespaceOf([['__esModule', true]]),
      Object.getOwnPropertyDescriptors(loaded.exports),
    )
  }
}
