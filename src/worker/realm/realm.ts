import type { EventEmitter } from 'node:events'
import { RealPromise } from '../../evaluator/module-source.js'
import { withoutOptimising } from '../../system/v8-tuning.js'
import { FetchState } from './fetch-state.js'
import { CHANGE_ON_LOAD, GUARDS } from './guards.js'
import { Handles } from './handles.js'
import { hiddenIntrinsics } from './hidden-intrinsics.js'
import { intercept, type Ledger } from './intercept.js'
import { exposeLazyGlobals } from './lazy-globals.js'
import { recordListeners } from './listeners.js'
import { Pins } from './pins.js'
import { recordProcessState } from './process-state.js'
import type { Snapshot } from './snapshot.js'
import { Timers } from './timers.js'
import { type Reach, WatchList } from './watch-list.js'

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
  readonly #watchList = new WatchList()
  readonly #pins = new Pins(target => this.isReused && this.#watchList.has(target))
  readonly #ledger: Ledger
  readonly #fetch: FetchState
  readonly #guarded = new Set<string>()
  readonly #restoreListeners: (() => void)[] = []
  readonly #restoreProcess = recordProcessState()
  readonly #used = new Map<unknown, Snapshot>()
  readonly #pending = new Map<unknown, string>()
  readonly #undo: (() => void)[] = []
  #doubt: string | undefined

  constructor() {
    this.#ledger = this.#createLedger()
    this.timers = new Timers(this.#ledger)
    this.handles = new Handles(this.timers)
    for (const name of ALWAYS_GUARDED) this.#guard(name)
    intercept(
      process,
      'getBuiltinModule',
      (_, [name], exports) => exports && this.useBuiltin(name.replace(/^node:/, ''), exports),
    )
    this.#watchInputOnUse()
    this.#fetch = new FetchState(() => void [globalThis.Response, globalThis.Headers, globalThis.ReadableStream])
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
      ...hiddenIntrinsics(),
    }
    for (const [path, root] of Object.entries(roots)) this.keep(root, path)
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

  /** Adds to what is audited after every file. */
  keep(value: object, path: string): void {
    withoutOptimising(() => this.#watchList.keep(value, path))
  }

  /** The file is about to get this value, so it is audited afterwards. */
  use(value: unknown, path = 'a shared module', reach: Reach = 'data'): void {
    if (this.#used.has(value) || Object(value) !== value) return
    this.#used.set(value, this.#watchList.watch(value as object, path, reach))
  }

  useBuiltin(name: string, exports: object): void {
    if (this.#used.has(exports)) return
    const family = name.split('/')[0]
    if (CHANGE_ON_LOAD.has(family)) this.doubt(`it loaded node:${family}`)
    // Recording the module reads its accessors, and this one loads fetch.
    if (name === 'http' && 'WebSocket' in exports) this.#fetch.beforeLoad('WebSocket')
    this.#guard(family)
    this.use(exports, `node:${name}`, 'module')
  }

  /** Stops what the file left running, and undoes its changes. Resolves to the reason if the realm may not be clean. */
  async restore(): Promise<string | undefined> {
    try {
      const problem =
        this.#doubt ?? (await this.#settle()) ?? this.#doubt ?? this.#watchList.restore([...this.#used.values()])
      if (problem) return problem
      this.#pins.release()
      this.#restoreProcess()
      this.#fetch.renew()
      this.#used.clear()
      return undefined
    } catch (error) {
      return `restoring after it failed (${String(error)})`
    }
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
    if (this.#used.has(value)) return
    this.use(value, name)
    if (name === 'crypto') this.use((value as Crypto).subtle, 'crypto.subtle')
  }

  #guard(name: string): void {
    if (this.#guarded.has(name) || !Object.hasOwn(GUARDS, name)) return
    this.#guarded.add(name)
    GUARDS[name](getBuiltin(name)!, this.#ledger)
  }

  #createLedger(): Ledger {
    return {
      doubt: reason => this.doubt(reason),
      undo: step => void this.#undo.push(step),
      pending: (work, reason) => {
        if (!(work instanceof RealPromise)) return
        const settled = (): void => void this.#pending.delete(work)
        this.#pending.set(work, reason)
        work.then(settled, settled)
      },
      unreferenced: handle => this.handles.noteUnreferenced(handle),
      connection: handle => this.handles.noteConnection(handle),
      audit: (value, path) => this.use(value, path, 'prototype'),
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
    let input: (EventEmitter & { readableFlowing: boolean | null }) | undefined
    const get = (): unknown => {
      if (!input) {
        input = descriptor.get!.call(process) as NodeJS.ReadStream
        this.handles.keep(input)
        this.#restoreListeners.push(
          recordListeners(input),
          () => input!.readableFlowing !== null && this.doubt('it read from standard input'),
        )
      }
      this.use(input, 'process.stdin')
      return input
    }
    Object.defineProperty(process, 'stdin', { ...descriptor, get })
  }
}
