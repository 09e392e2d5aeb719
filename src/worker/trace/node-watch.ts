import { isObjectOrFunction } from '../../model/kinds.js'
import { MACHINE } from '../../system/sights/machine.js'
import { anticipate, replaceMember, wrap } from '../realm/intercept.js'
import type { DiskAccess } from './disk-access.js'
import type { FileTrace } from './file-trace.js'
import { FS_RULES, type FsRule, HANDLE_RULES } from './fs-rules.js'
import { harmlessExportsOf } from './node-exports.js'

// Node's modules are used here far past what their types describe.
type Builtin = Record<string, any>

const { apply, construct, get, getPrototypeOf } = Reflect
const { getOwnPropertyNames, hasOwn } = Object

/** What the file that is running has used. */
export interface Notes {
  trace: FileTrace
  disk: DiskAccess
}

/** Hands the notes to `write`, unless no file is running or the worker is at its own work. */
export type Note = (write: (notes: Notes) => void) => void

/** Node reads these variables past `process.env`. */
const VARIABLES_OF: Record<string, string[]> = {
  'os.homedir': ['HOME', 'USERPROFILE'],
  'os.tmpdir': ['TMPDIR', 'TMP', 'TEMP'],
}

const REASONS: Record<string, string> = {
  'child_process': 'it started a process',
  'dgram': 'it opened a socket',
  'dns': 'it looked up a name',
  'dns/promises': 'it looked up a name',
  'process.dlopen': 'it loaded a native addon',
  'worker_threads.Worker': 'it started a thread',
}

/** Methods through which other exports reach the world. */
const METHODS: Record<string, [kind: string, method: string, reason: string][]> = {
  child_process: [['ChildProcess', 'spawn', 'it started a process']],
  net: [
    ['Socket', 'connect', 'it opened a connection'],
    ['Server', 'listen', 'it started a server'],
  ],
}

/** Old packages ask these for constants. */
const HARMLESS_BINDINGS = new Set(['buffer', 'constants', 'natives', 'util', 'uv'])

/** Puts each export of Node's modules under its rule. One that has none, and is not known to be harmless, is opaque. */
export class NodeWatch {
  readonly #watched = new WeakSet<object>()
  #hasSeenHandle = false

  constructor(private readonly note: Note) {}

  /** Call it before a file gets the module. */
  watch(name: string, exports: Builtin): void {
    const harmless = harmlessExportsOf(name)
    if (!harmless) return this.#opaque(`it loaded node:${name}`)
    if (this.#watched.has(exports)) return
    this.#watched.add(exports)
    for (const key of getOwnPropertyNames(exports)) {
      if (harmless.has(key) || (typeof exports === 'function' && /^(?:prototype|arguments|caller)$/.test(key))) continue
      if (isObjectOrFunction(exports[key])) this.#watchExport(name, exports, key)
    }
    for (const [kind, method, reason] of METHODS[name] ?? [])
      anticipate(exports[kind].prototype, method, () => this.#opaque(reason))
    if (name === 'fs' || name === 'dns') this.watch(`${name}/promises`, exports.promises)
    if (name === 'process' && exports.report)
      for (const key of ['getReport', 'writeReport'])
        this.#forbid(exports.report, key, 'it made a report of the process')
  }

  #watchExport(module: string, exports: Builtin, key: string): void {
    const name = `${module}.${key}`
    const before = (write: (notes: Notes, args: any[]) => void): void =>
      anticipate(exports, key, (_, args) => this.note(notes => write(notes, args)))
    if (/^fs\b/.test(module) && this.#watchFs(exports, key)) return
    if (name in VARIABLES_OF) return before(({ trace }) => trace.variables.add({ read: VARIABLES_OF[name] }))
    if (/^(?:os|process)$/.test(module) && hasOwn(MACHINE, key))
      return before(({ trace }) => trace.look(`machine:${key}`, trace.portable.root))
    if (name === 'process.chdir') return before(({ disk }, [folder]) => disk.read('entry', folder))
    if (name === 'process.binding')
      return before(({ trace }, [one]) => HARMLESS_BINDINGS.has(one) || (trace.opaque ??= `it used the binding ${one}`))
    this.#forbid(exports, key, REASONS[name] ?? REASONS[module] ?? `it used ${name}`)
  }

  /** Gives whether the function has a rule. */
  #watchFs(exports: Builtin, key: string): boolean {
    const stem = key.replace(/Sync$/, '')
    if (stem === 'mkdtemp') this.#watchMadeFolders(exports, key)
    if (!hasOwn(FS_RULES, stem)) return stem === 'mkdtemp'
    if (stem === 'realpath') this.#follow(exports[key], 'native', FS_RULES.realpath)
    this.#follow(exports, key, FS_RULES[stem])
    if (key === 'open' && !exports.openSync) this.#watchHandles(exports)
    return true
  }

  #follow(owner: Builtin, key: string, rule: FsRule): void {
    anticipate(owner, key, (_, args) => this.note(({ disk }) => rule(disk, args)))
  }

  /** The name of such a folder is known only afterwards. */
  #watchMadeFolders(exports: Builtin, key: string): void {
    const made = (path: unknown): unknown => (this.note(({ disk }) => disk.write(path)), path)
    wrap(exports, key, (original, self, args) => {
      const done: unknown = args.at(-1)
      if (typeof done === 'function')
        return apply(original, self, [...args.slice(0, -1), (error: unknown, path: unknown) => done(error, made(path))])
      const result = apply(original, self, args)
      return key === 'mkdtemp' ? (result as Promise<unknown>).then(made) : made(result)
    })
  }

  /** No module exports their class. */
  #watchHandles(promises: Builtin): void {
    const watch = (handle: object): object => {
      if (!this.#hasSeenHandle)
        for (const [key, rule] of Object.entries(HANDLE_RULES)) this.#follow(getPrototypeOf(handle)!, key, rule)
      this.#hasSeenHandle = true
      return handle
    }
    wrap(promises, 'open', (original, self, args) => {
      const opening = apply(original, self, args) as Promise<object>
      return this.#hasSeenHandle ? opening : opening.then(watch)
    })
  }

  #forbid(owner: Builtin, key: string, reason: string): void {
    const original: object = owner[key]
    const traps: ProxyHandler<any> =
      typeof original === 'function'
        ? {
            apply: (target, self, args) => (this.#opaque(reason), apply(target, self, args)),
            construct: (target, args, kind) => (this.#opaque(reason), construct(target, args, kind)),
          }
        : {
            get: (target, member) => {
              const value: unknown = get(target, member)
              if (typeof value !== 'function' || member === 'constructor') return value
              return (...args: unknown[]) => (this.#opaque(reason), apply(value, target, args))
            },
          }
    replaceMember(owner, key, new Proxy(original, traps))
  }

  #opaque(reason: string): void {
    this.note(({ trace }) => (trace.opaque ??= reason))
  }
}
