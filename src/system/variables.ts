import { AsyncLocalStorage } from 'node:async_hooks'
import { asEnvironment, spellingAmong } from './platform.js'

export type Env = Record<string, string | undefined>

const scope = new AsyncLocalStorage<Variables | undefined>()
const inUse = new Set<Variables>()
/** The process's own object, while `process.env` is the one that looks at the scope first. */
let real: Env | undefined

function scopedEnv(target: Env): Env {
  const read = (name: string | symbol): unknown => {
    const variables = scope.getStore()
    if (!variables || typeof name === 'symbol') return Reflect.get(target, name)
    return variables.get(name) ?? Reflect.get(Object.prototype, name)
  }
  const write = (name: string | symbol, value: unknown): boolean => {
    const variables = scope.getStore()
    if (variables && typeof name === 'string') variables.set(name, String(value))
    else target[name as string] = value as string
    return true
  }
  return new Proxy(target, {
    get: (_, name) => read(name),
    set: (_, name, value) => write(name, value),
    defineProperty: (_, name, { value }) => write(name, value),
    has: (_, name) => read(name) !== undefined,
    ownKeys: () => Object.keys(scope.getStore()?.all ?? target),
    getOwnPropertyDescriptor(_, name) {
      const value = read(name)
      return typeof value === 'string' ? { value, writable: true, enumerable: true, configurable: true } : undefined
    },
    deleteProperty(_, name) {
      const variables = scope.getStore()
      if (!variables || typeof name === 'symbol') return Reflect.deleteProperty(target, name)
      variables.set(name, undefined)
      return true
    },
  })
}

/**
 * The environment of one instance. To the code that `within` starts, and to whatever that starts in turn, `process.env`
 * is this environment. So a global setup and its servers work as written, and the host and other instances see nothing.
 */
export class Variables {
  readonly #changes = new Map<string, string | undefined>()
  readonly #given: Env | undefined

  /** Without `given`, it follows the process's variables, but for those that were changed within it. */
  constructor(given?: Env) {
    this.#given = given && asEnvironment(given)
  }

  /** Runs `work` in the process's own environment, whoever calls it. */
  static outside<T>(work: () => T): T {
    return scope.getStore() ? scope.run(undefined, work) : work()
  }

  get all(): Env {
    const entries = [...new Map([...Object.entries(this.#base), ...this.#changes])]
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
  }

  get(name: string): string | undefined {
    const changed = spellingAmong(() => this.#changes.keys(), name)
    if (this.#changes.has(changed)) return this.#changes.get(changed)
    return Object.hasOwn(this.#base, name) ? this.#base[name] : undefined
  }

  set(name: string, value: string | undefined): void {
    this.#changes.set(
      spellingAmong(() => [...this.#changes.keys(), ...Object.keys(this.#base)], name),
      value,
    )
  }

  within<T>(work: () => T): T {
    if (!real) process.env = scopedEnv((real = process.env))
    inUse.add(this)
    return scope.run(this, work)
  }

  /** The last one to close gives the process its own object back. */
  close(): void {
    if (!inUse.delete(this) || inUse.size > 0) return
    process.env = real!
    real = undefined
    scope.disable()
  }

  get #base(): Env {
    return this.#given ?? real ?? process.env
  }
}
