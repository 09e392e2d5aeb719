import { EventEmitter } from 'node:events'
import { isObjectOrFunction } from '../../model/kinds.js'
import { volatileKeysOf } from '../node-internals/volatile-keys.js'
import { unwrap } from './intercept.js'
import { recordListeners } from './listeners.js'
import { nameOf, Snapshot } from './snapshot.js'

const { process } = globalThis
const { env } = process
const { isView } = ArrayBuffer
const { getPrototypeOf, getOwnPropertyDescriptor, ownKeys } = Reflect
const { isProxy, isMap, isSet } = process.getBuiltinModule('node:util').types

/** In place of an audit's number, for what is part of each. */
const ALWAYS = Infinity

/** How far a walk goes from its root. */
export type Reach =
  /** Classes, prototypes, instances and plain data, with what is behind their accessors. */
  | 'data'
  /** Only classes and prototypes: a library's own tables and caches are its business. */
  | 'classes'
  /** The same, from a root that is itself a prototype. */
  | 'prototype'
  /** The same, from each member of a list, which is recorded whatever it is. */
  | 'members'

/** The objects that outlive a test file. Only those that the file could reach are audited after it. */
export class WatchList {
  readonly #snapshots = new WeakMap<object, Snapshot>()
  readonly #methods = new WeakSet<object>()
  readonly #kept: Snapshot[] = []
  #audit = 0

  /** Records an object and what it leads to, unless that was done before. */
  watch(root: object, path: string, reach: Reach): Snapshot {
    return this.#walk(root, path, reach === 'prototype' ? 'classes' : reach, reach === 'prototype')
  }

  /** Records an object and what it leads to, for every audit. */
  keep(root: object, path: string, reach: Reach): void {
    const found = this.#gather([this.watch(root, path, reach)], ALWAYS)
    for (const snapshot of found) this.#kept.push(snapshot)
  }

  has(target: object): boolean {
    return this.#snapshots.has(target)
  }

  /** Whether this is a method of something that is recorded. */
  isMethod(target: object): boolean {
    return this.#methods.has(unwrap(target))
  }

  /** All that an audit would look at. */
  audited(roots: readonly Snapshot[]): Snapshot[] {
    return [...this.#kept, ...this.#gather(roots, ++this.#audit)]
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
    const accessors = reach !== 'data' || isPrototype ? [] : accessorsOf(target, isInstance)
    const snapshot = new Snapshot(target, path, volatileKeysOf(target, isInstance))
    if (isInstance) snapshot.restoreContent = recordContent(target)
    this.#snapshots.set(target, snapshot)

    const onward = reach === 'members' ? 'classes' : reach
    const follow = (value: object, name: string, asPrototype = false): void =>
      void snapshot.children.push(this.#walk(value, name, onward, asPrototype))
    const visit = (key: string | symbol, member: unknown): void => {
      const value = typeof member === 'function' ? unwrap(member) : member
      if (!isFollowed(value)) return
      if (key === 'prototype') return follow(value, `${path}.prototype`, true)
      if (isMethod(value)) {
        this.#methods.add(value)
        snapshot.methods.push(value)
      } else if (typeof value === 'function' || reach !== 'classes' || isPrototype) {
        follow(value, target === globalThis ? String(key) : nameOf(path, key))
      }
    }
    snapshot.forEach(visit)
    for (const { key, get, set, value } of accessors) {
      if (set) snapshot.settings.push({ get, set, value })
      visit(key, value)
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

/**
 * The variables are set anew for each file, a proxy could do anything when it is asked, and a typed array is memory
 * that Node shares with its native side.
 */
function isFollowed(value: unknown): value is object {
  return isObjectOrFunction(value) && value !== globalThis && value !== env && !isProxy(value) && !isView(value)
}

function recordContent(target: object): (() => void) | undefined {
  // The listeners of these are put back earlier, before the file's handles are closed.
  if (target === process || target === process.stdout || target === process.stderr) return undefined
  if (target instanceof EventEmitter) return recordListeners(target)
  if (!isMap(target) && !isSet(target)) return undefined
  const collection = target as Map<unknown, unknown> & Set<unknown>
  const entries = [...collection.entries()]
  const holds = ([key, value]: unknown[]): boolean =>
    collection.has(key) && (isSet(target) || collection.get(key) === value)
  return () => {
    if (collection.size === entries.length && entries.every(holds)) return
    collection.clear()
    for (const [key, value] of entries) void (collection.set?.(key, value) ?? collection.add(key))
  }
}

function nameOfPrototype(prototype: object): string | undefined {
  const owner: unknown = getOwnPropertyDescriptor(prototype, 'constructor')?.value
  return typeof owner === 'function' ? `${owner.name}.prototype` : undefined
}

function isPlain(value: object): boolean {
  const prototype = getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype || prototype === Array.prototype
}

const FUNCTION_KEYS = new Set<string | symbol>(['length', 'name', 'prototype', 'arguments', 'caller'])

/** A function with nothing on it, and nothing on its prototype. */
function isMethod(value: object): boolean {
  if (typeof value !== 'function' || /^[A-Z]/.test(String(getOwnPropertyDescriptor(value, 'name')?.value))) return false
  // A deprecated function inherits from the one that it wraps.
  const parent = getPrototypeOf(value)
  if (typeof parent === 'function' && parent !== Function.prototype) return false
  const prototype: unknown = getOwnPropertyDescriptor(value, 'prototype')?.value
  for (const _ in value) return false
  const hasMembers = ownKeys(value).some(key => !FUNCTION_KEYS.has(key))
  return !hasMembers && !(isObjectOrFunction(prototype) && ownKeys(prototype).length > 1)
}

interface Accessor {
  key: string | symbol
  get: () => unknown
  set: ((value: unknown) => void) | undefined
  value: unknown
}

/** The settings and parts behind the accessors of an object. An instance inherits some of them. */
function accessorsOf(target: object, isInstance: boolean): Accessor[] {
  if (!isInstance) return target === globalThis ? [] : readAccessors(target, target)
  // Those of a process, a stream or an agent tell of its state, or open something.
  if (target instanceof EventEmitter) return []
  const inherited = readAccessors(getPrototypeOf(target)!, target).filter(({ value }) => isObjectOrFunction(value))
  return [...readAccessors(target, target), ...inherited]
}

/** The others that are not enumerable are mostly deprecated, and warn when they are read. */
const QUIET_ACCESSORS = new Set<string | symbol>(['defaultOptions', 'wrap', '_stat', '_readPackage', Symbol.species])

function readAccessors(owner: object, receiver: object): Accessor[] {
  return ownKeys(owner).flatMap(key => {
    const { get, enumerable } = getOwnPropertyDescriptor(owner, key)!
    if (!get || !(enumerable || QUIET_ACCESSORS.has(key))) return []
    try {
      const value: unknown = get.call(receiver)
      const after = getOwnPropertyDescriptor(owner, key)!
      const isSteady = after.get && Object.is(after.get.call(receiver), value)
      return isSteady ? [{ key, get: after.get!, set: after.set, value }] : []
    } catch {
      return []
    }
  })
}
