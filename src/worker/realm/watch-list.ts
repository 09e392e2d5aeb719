import Module from 'node:module'
import { isObjectOrFunction } from '../../model/kinds.js'
import { nameOf, Snapshot } from './snapshot.js'

const { getPrototypeOf, getOwnPropertyDescriptor, ownKeys } = Reflect
const { isProxy } = process.getBuiltinModule('node:util').types

/** Properties of `process` and of HTTP agents that Node changes as it works, or that are put back in another way. */
const VOLATILE = new Set([
  'moduleLoadList',
  'connected',
  'channel',
  'title',
  'debugPort',
  'ppid',
  'sockets',
  'freeSockets',
  'requests',
  'totalSocketCount',
])

/** In place of an audit's number, for what is part of each. */
const ALWAYS = Infinity

/** How far a walk goes from its root. */
export type Reach =
  /** Classes with the settings behind their accessors, prototypes and plain data. */
  | 'data'
  /** Also the root's accessors and instances, such as `http.globalAgent`. */
  | 'module'
  /** Only classes and prototypes: a library's own tables and caches are its business. */
  | 'classes'
  /** The same, from a root that is itself a prototype. */
  | 'prototype'

/** The objects that outlive a test file. Only those that the file could reach are audited after it. */
export class WatchList {
  readonly #snapshots = new WeakMap<object, Snapshot>()
  readonly #kept: Snapshot[] = []
  #audit = 0

  /** Records an object and what it leads to, unless that was done before. */
  watch(root: object, path: string, reach: Reach): Snapshot {
    return reach === 'prototype' ? this.#walk(root, path, 'classes', true) : this.#walk(root, path, reach, false)
  }

  /** Records an object and what it leads to, for every audit. */
  keep(root: object, path: string): void {
    const found = this.#gather([this.watch(root, path, 'data')], ALWAYS)
    for (const snapshot of found) this.#kept.push(snapshot)
  }

  has(target: object): boolean {
    return this.#snapshots.has(target)
  }

  /** Undoes every change to what is kept, and under the roots. Returns the first that could not be undone. */
  restore(roots: readonly Snapshot[]): string | undefined {
    const used = this.#gather(roots, ++this.#audit)
    return restoreAll(this.#kept) ?? restoreAll(used) ?? restoreMethods(this.#kept) ?? restoreMethods(used)
  }

  /** Gives the audit's number to all that the roots lead to, and lists what was not part of it yet. */
  #gather(roots: readonly Snapshot[], audit: number): Snapshot[] {
    const found: Snapshot[] = []
    const add = (snapshots: readonly Snapshot[]): void => {
      for (let index = 0; index < snapshots.length; index++) {
        if (snapshots[index].audit >= audit) continue
        snapshots[index].audit = audit
        found[found.length] = snapshots[index]
      }
    }
    add(roots)
    for (let index = 0; index < found.length; index++) add(found[index].children)
    return found
  }

  #walk(target: object, path: string, reach: Reach, isPrototype: boolean): Snapshot {
    const known = this.#snapshots.get(target)
    if (known) return known
    const isInstance = typeof target === 'object' && !isPrototype && !isPlain(target) && target !== globalThis
    // Some accessors replace themselves when they are read, so they go first.
    const isModule = reach === 'module' && !isInstance
    const accessors = isModule || (typeof target === 'function' && reach !== 'classes') ? readAccessors(target) : []
    const snapshot = new Snapshot(target, path, volatileKeysOf(target, isInstance))
    this.#snapshots.set(target, snapshot)

    const follow = (value: unknown, name: string, asPrototype = false): void =>
      void snapshot.children.push(this.#walk(value as object, name, reach === 'module' ? 'data' : reach, asPrototype))
    const followsData = (value: object): boolean =>
      reach !== 'classes' && (isPlain(value) || isModule || target === globalThis)
    snapshot.forEach((key, value) => {
      if (
        !isObjectOrFunction(value) ||
        value === globalThis ||
        isProxy(value) ||
        (key === 'config' && target === process)
      )
        return
      if (key === 'prototype') follow(value, `${path}.prototype`, true)
      else if (isMethod(value)) snapshot.methods.push(value)
      else if (typeof value === 'function' || followsData(value))
        follow(value, target === globalThis ? String(key) : nameOf(path, key))
    })
    for (const { key, get, set, value } of accessors) {
      if (set) snapshot.settings.push({ get, set, value })
      if (isObjectOrFunction(value) && !isProxy(value)) follow(value, nameOf(path, key))
    }
    const prototype = getPrototypeOf(target)
    if (prototype)
      follow(prototype, nameOfPrototype(prototype) ?? `the prototype of ${path}`, typeof prototype !== 'function')
    return snapshot
  }
}

// A test's changes to the built-ins are still in place, so this uses no iterator.
function restoreAll(snapshots: readonly Snapshot[]): string | undefined {
  let problem: string | undefined
  for (let index = 0; index < snapshots.length && !problem; index++) problem = snapshots[index].restore()
  return problem
}

function restoreMethods(snapshots: readonly Snapshot[]): string | undefined {
  let problem: string | undefined
  for (let index = 0; index < snapshots.length && !problem; index++) problem = snapshots[index].restoreMethods()
  return problem
}

function volatileKeysOf(target: object, isInstance: boolean): (key: string | symbol) => boolean {
  if (isInstance) return isInternal
  return target === Module ? isModuleCache : () => false
}

/** Each file gets new ones. */
function isModuleCache(key: string | symbol): boolean {
  return key === '_cache' || key === '_pathCache'
}

function nameOfPrototype(prototype: object): string | undefined {
  const owner: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value
  return typeof owner === 'function' ? `${owner.name}.prototype` : undefined
}

function isInternal(key: string | symbol): boolean {
  return typeof key === 'symbol'
    ? Symbol.keyFor(key) === undefined || key.description!.startsWith('nodejs.')
    : key.startsWith('_') || VOLATILE.has(key)
}

function isPlain(value: object): boolean {
  const prototype = getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype || prototype === Array.prototype
}

/** A function with nothing on it, and nothing on its prototype. */
function isMethod(value: object): boolean {
  if (typeof value !== 'function' || /^[A-Z]/.test(String(getOwnPropertyDescriptor(value, 'name')?.value))) return false
  const prototype: unknown = getOwnPropertyDescriptor(value, 'prototype')?.value
  for (const _ in value) return false
  return (
    ownKeys(value).every(key => typeof key === 'string' && /^(?:length|name|prototype|arguments|caller)$/.test(key)) &&
    !(isObjectOrFunction(prototype) && ownKeys(prototype).length > 1)
  )
}

interface Accessor {
  key: string
  get: () => unknown
  set: ((value: unknown) => void) | undefined
  value: unknown
}

// Those that are not enumerable are mostly deprecated, and warn when they are read.
function readAccessors(target: object): Accessor[] {
  return Object.getOwnPropertyNames(target).flatMap(key => {
    const { get, enumerable } = getOwnPropertyDescriptor(target, key)!
    if (!get || !(enumerable || key === 'defaultOptions')) return []
    try {
      const value: unknown = get.call(target)
      const after = getOwnPropertyDescriptor(target, key)!
      return after.get && Object.is(after.get.call(target), value)
        ? [{ key, get: after.get, set: after.set, value }]
        : []
    } catch {
      return []
    }
  })
}
