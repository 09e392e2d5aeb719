import { readdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { normalize, resolve } from 'pathe'
import type { Namespace } from '../../model/basic-types.js'
import type { FileInput } from '../../model/inputs.js'
import { digestOf, FOLDER, readInput } from '../inputs/disk-inputs.js'
import { followPlugins } from './origins.js'

const FILE_SYSTEM = new Set(['node:fs', 'node:fs/promises'])
const LOOKS = /^(?:readFile|readdir|exists|access|l?stat)(?:Sync)?$/

function listingOf(folder: string): string {
  try {
    return digestOf(readdirSync(folder).join())
  } catch {
    // The config's own call fails in its turn.
    return FOLDER
  }
}

/** What went into the configs of one load. */
export class ConfigTrace {
  /** The digests of the files that were evaluated, as they were then. */
  readonly sources: Map<string, string> = new Map()
  /** The same for those that their code asked `fs` about. */
  readonly read: Map<string, string> = new Map()
  /** The files that Node loaded for them. */
  readonly loaded: Set<string> = new Set()
  /** What their code has read while plugins ran. A plugin may keep that, so it counts for every later module. */
  readonly readByHooks: Map<string, FileInput> = new Map()
  #isLoading = false
  #transforms = 0

  noteSource(path: string, text: string): void {
    this.#isLoading = true
    this.sources.set(path, digestOf(text))
  }

  /** Gives the exports that a config gets of what Node has loaded. */
  noteImport(id: string, exports: Namespace): Namespace {
    if (FILE_SYSTEM.has(id))
      return { ...this.#watch({ ...exports }), default: this.#watch(exports.default as Namespace) }
    if (!id.startsWith('file:')) return exports
    const file = normalize(fileURLToPath(id))
    this.loaded.add(file)
    return followPlugins(file, exports)
  }

  /** Gives the function to call when the module is done. */
  beginTransform(): () => void {
    this.#isLoading = false
    this.#transforms++
    return () => void this.#transforms--
  }

  #watch(module: Namespace): Namespace {
    const watchCall = (call: Function): Function =>
      new Proxy(call, { apply: (_, self, args) => (this.#notePath(args[0]), Reflect.apply(call, self, args)) })
    return new Proxy(module, {
      get: (_, name: string) => {
        const value = module[name]
        if (name === 'promises' && value) return this.#watch(value as Namespace)
        return typeof value === 'function' && LOOKS.test(String(name)) ? watchCall(value) : value
      },
    })
  }

  #notePath(given: unknown): void {
    const isPath = typeof given === 'string' || (given instanceof URL && given.protocol === 'file:')
    if (!isPath || (!this.#isLoading && this.#transforms === 0)) return
    const path = resolve(typeof given === 'string' ? given : fileURLToPath(given))
    const { input } = readInput(path)
    if (!this.#isLoading) this.readByHooks.set(path, input)
    else this.read.set(path, input.digest === FOLDER ? listingOf(path) : input.digest!)
  }
}
