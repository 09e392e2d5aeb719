import { isPending } from '../../evaluator/module-source.js'
import { withoutOptimising } from '../../system/v8-tuning.js'
import { loading } from '../modules/load-observer.js'
import { failedProbe } from '../node-internals/probes.js'
import { addonName, mayBeReloaded } from './addons.js'
import { FetchState } from './fetch-state.js'
import { GUARDS, isKnownBuiltin } from './guards.js'
import { Handles } from './handles.js'
import { hiddenIntrinsics, iteratorPrototypeOf } from './hidden-intrinsics.js'
import { intercept, type Ledger } from './intercept.js'
import { exposeLazyGlobals } from './lazy-globals.js'
import { recordListeners } from './listeners.js'
import { Pins } from './pins.js'
import { recordProcessState } from './process-state.js'
import type { Snapshot } from './snapshot.js'
import { Timers } from './timers.js'
import { Warnings } from './warnings.js'
import { type Reach, WatchList } from './watch-list.js'

const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect
const getBuiltin = process.getBuiltinModule.bind(process)

// A test can reach these without importing them.
const ALWAYS_GUARDED = ['process', 'module', 'net', 'worker_threads', 'perf_hooks']

// Closing one thing often starts another, such as a timer to reconnect.
const SETTLING_ROUNDS = 4
const ROUND_MS = 10

/** Everything in a worker that outlives a test file: audited and restored after each, or else the reason to retire. */
export class Realm {
  readonly timers: Timers
  readonly handles: Handles
  /** Whether a file has registered hooks with Node's module loader, which then has to do the loading. */
  hasLoaderHooks = false
  /** Whether another file may follow this one in a restored realm. */
  isReused = false
  onSyncBuiltins: () => void = () => {}
  /** Whether a place in a stack trace belongs to a library that stays loaded. */
  isLasting: (place: string) => boolean = () => false
  /** The addons that the user vouches for. */
  statelessAddons: readonly string[] = []
  readonly #watchList = new WatchList()
  readonly #pins = new Pins(
    target => this.isReused && (this.#watchList.has(target) || this.#watchList.isMethod(target)),
    (target, key) => this.#willDefine(target, key),
  )
  readonly #ledger: Ledger
  readonly #fetch: FetchState
  readonly #warnings: Warnings
  readonly #guarded = new Set<string>()
  readonly #restoreListeners: (() => void)[] = []
  readonly #restoreProcess = recordProcessState()
  readonly #used = new Map<unknown, Snapshot>()
  readonly #pending = new Map<unknown, string>()
  readonly #undo: (() => void)[] = []
  #doubt: string | undefined

  constructor() {
    this.#ledger = this.#createLedger()
    this.timers = new Timers(this.#ledger, place => this.isLasting(place))
    this.handles = new Handles(this.timers)
    for (const name of ALWAYS_GUARDED) this.#guard(name)
    this.#warnings = new Warnings(this.#ledger)
    intercept(process, 'getBuiltinModule', (_, [name], exports) => {
      if (exports) this.useBuiltin(name.replace(/^node:/, ''), exports)
    })
    this.#watchInputOnUse()
    this.#fetch = new FetchState(
      () => void [globalThis.Response, globalThis.Headers, globalThis.ReadableStream],
      kind => this.use(kind, 'the dispatcher of fetch', 'classes'),
    )
    exposeLazyGlobals(
      name => this.#fetch.beforeLoad(name),
      (name, value) => this.#useGlobal(name, value),
    )
    const roots = {
      Object,
      globalThis,
      process,
      'process.stdout': process.stdout,
      'process.stderr': process.stderr,
      'node:module': getBuiltin('module'),
      'process.report': process.report,
      'process.channel': process.channel,
      'process.finalization': Reflect.get(process, 'finalization') as object | undefined,
    }
    for (const [path, root] of Object.entries(roots)) if (root) this.keep(root, path)
    for (const [path, root] of Object.entries(hiddenIntrinsics())) this.keep(root, path, 'prototype')
    this.#fetch.renew()
    for (const emitter of [process, process.stdout, process.stderr])
      this.#restoreListeners.push(recordListeners(emitter))
  }

  /** Retires the worker after this file. */
  doubt(reason: string): void {
    this.#doubt ??= reason
  }

  /** Whether something is under way that the event loop does not show. */
  get hasPendingWork(): boolean {
    return this.#pending.size > 0
  }

  /** The records that the audit would compare now. */
  get audited(): Snapshot[] {
    return this.#watchList.audited([...this.#used.values()])
  }

  /** Adds to what is audited after every file. */
  keep(value: object, path: string, reach: Reach = 'data'): void {
    withoutOptimising(() => this.#watchList.keep(value, path, reach))
  }

  /** The file is about to get this value, so it is audited afterwards. */
  use(value: unknown, path = 'a shared module', reach: Reach = 'data'): void {
    if (this.#used.has(value) || Object(value) !== value) return
    this.#used.set(value, this.#watchList.watch(value as object, path, reach))
  }

  useBuiltin(name: string, exports: object): void {
    loading.observer?.builtin(name, exports)
    if (this.#used.has(exports)) return
    const family = name.split('/')[0]
    if (!isKnownBuiltin(family)) this.doubt(`it loaded node:${family}`)
    // Recording the module reads its accessors, and this one loads fetch.
    if (name === 'http' && 'WebSocket' in exports) this.#fetch.beforeLoad('WebSocket')
    this.#guard(family)
    this.use(exports, `node:${name}`)
    if (name === 'stream/web') this.#useGlobal('ReadableStream', Reflect.get(exports, 'ReadableStream'))
  }

  /** Loads a library that stays. Call the returned function for each file that uses it. */
  async loadLasting(load: () => Promise<void>): Promise<() => void> {
    this.#warnings.isExcused = true
    try {
      return await this.#fetch.loadLasting(load)
    } finally {
      this.#warnings.isExcused = false
    }
  }

  /** Stops what the file left running, and undoes its changes. Resolves to the reason if the realm may not be clean. */
  async restore(): Promise<string | undefined> {
    try {
      this.#warnings.noteFunction(process.emitWarning)
      const problem = this.#reasonSoFar() ?? (await this.#settle()) ?? this.#reasonSoFar() ?? this.#audit()
      if (problem) return problem
      this.#pins.release()
      this.#restoreProcess()
      this.#used.clear()
      this.#fetch.renew()
      return undefined
    } catch (error) {
      return `restoring after it failed (${String(error)})`
    }
  }

  #reasonSoFar(): string | undefined {
    const member = failedProbe()
    return member ? `${member} does not work as expected in this Node` : this.#doubt
  }

  #audit(): string | undefined {
    return this.#watchList.restore([...this.#used.values()])
  }

  /** The audit of a method finds only what was assigned to it. */
  #willDefine(target: object, key: PropertyKey): void {
    if (key === 'emitWarning') this.#warnings.noteFunction(undefined)
    if (!this.#watchList.isMethod(target)) return
    const before = getOwnPropertyDescriptor(target, key)
    this.#undo.push(() => {
      const isUndone = before ? defineProperty(target, key, before) : deleteProperty(target, key)
      if (!isUndone) this.doubt(`it changed ${String(key)} of a built-in method for good`)
    })
  }

  async #settle(): Promise<string | undefined> {
    const fetchProblem = this.#fetch.closeConnections()
    if (fetchProblem) return fetchProblem
    for (let round = 0; round < SETTLING_ROUNDS; round++) {
      for (const restore of this.#restoreListeners) restore()
      while (this.#undo.length > 0) this.#undo.pop()!()
      this.timers.clear()
      const problem = this.handles.close()
      if (problem) return problem
      const drained = await this.handles.drains(ROUND_MS << round)
      if (!drained || this.timers.anyRunning || this.#undo.length > 0 || this.handles.anyOpen) continue
      for (const restore of this.#restoreListeners) restore()
      return this.handles.close() ?? this.#pending.values().next().value
    }
    return this.handles.anyOpen ? 'it left a handle open that would not close' : 'it left work running'
  }

  #useGlobal(name: string, value: unknown): void {
    if (Object(value) !== value) return
    this.use(iteratorPrototypeOf(name, value as object), `the iterators of ${name}`, 'prototype')
    if (name === 'sessionStorage' && !this.#used.has(value)) this.#undo.push(() => (value as Storage).clear())
    this.use(value, name)
  }

  #guard(name: string): void {
    if (this.#guarded.has(name) || !Object.hasOwn(GUARDS, name)) return
    this.#guarded.add(name)
    GUARDS[name](getBuiltin(`node:${name}`)!, this.#ledger)
  }

  #createLedger(): Ledger {
    return {
      doubt: reason => this.doubt(reason),
      undo: step => void this.#undo.push(step),
      pending: (work, reason) => {
        if (!isPending(work)) return work
        this.#pending.set(work, reason)
        return work.finally(() => this.#pending.delete(work))
      },
      unreferenced: handle => this.handles.noteUnreferenced(handle),
      connection: handle => this.handles.noteConnection(handle),
      audit: (value, path, reach = 'prototype') => this.use(value, path, reach),
      onAddon: path => {
        const name = addonName(path)
        if (!mayBeReloaded(name, this.statelessAddons)) this.doubt(`it loaded a native addon, ${name}`)
      },
      onLoaderHooks: () => {
        this.hasLoaderHooks = true
        this.doubt('it registered module hooks')
      },
      onSyncBuiltins: () => this.onSyncBuiltins(),
    }
  }

  // Opening standard input costs time, and few files touch it.
  #watchInputOnUse(): void {
    const descriptor = Object.getOwnPropertyDescriptor(process, 'stdin')!
    let input: NodeJS.ReadStream | undefined
    const get = (): unknown => {
      if (!input) {
        input = descriptor.get!.call(process) as NodeJS.ReadStream
        this.handles.keep(input)
        this.#restoreListeners.push(recordListeners(input), () => {
          const { readableFlowing, readableEncoding, isRaw } = input!
          if (readableFlowing !== null || readableEncoding || isRaw) this.doubt('it read from standard input')
        })
      }
      this.use(input, 'process.stdin')
      return input
    }
    Object.defineProperty(process, 'stdin', { ...descriptor, get })
  }
}
