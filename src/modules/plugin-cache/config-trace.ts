import { readdirSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { normalize, resolve } from 'pathe'
import type { Namespace } from '../../model/basic-types.js'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { fileStamp, isUnchangedSince } from '../../system/file-stamp.js'
import { digestOf, inputReadSince } from '../inputs/disk-inputs.js'
import { followPlugins } from './origins.js'
import { NotCacheable } from './rule.js'

const FILE_SYSTEM = new Set(['node:fs', 'node:fs/promises'])
const LOOKS = /^(?:readFile|readdir|exists|access|l?stat)(?:Sync)?$/

/** A device or a pipe cannot be read twice, and its input is never current. */
function inputAt(path: string, since: number): FileInput {
  try {
    const status = statSync(path, { throwIfNoEntry: false })
    if (status?.isDirectory() && isUnchangedSince(fileStamp(path), since))
      return { kind: 'file', path, digest: digestOf(readdirSync(path).join()), stamp: undefined }
    if (!status || status.isFile()) return inputReadSince(path, since)
  } catch {
    // The config's own call fails in its turn.
  }
  return { kind: 'file', path, digest: undefined, stamp: undefined }
}

/** What went into the configs of one load. */
export class ConfigTrace {
  /** The digests of the files that were evaluated, as they were then. */
  readonly sources: Map<string, string> = new Map()
  /** The files that Node loaded for them. */
  readonly loaded: Set<string> = new Set()
  /** What their code has read while plugins ran. A plugin may keep that, so it counts for every later module. */
  readonly readByHooks: Map<string, FileInput> = new Map()
  /** When their code first asked `fs` about each path. Only a vouch makes it worth reading them. */
  readonly #asked = new Map<string, number>()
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

  /** The digests of what the configs' code has read. */
  describeReads(): string[] {
    const inputs = [...this.#asked].map(([path, since]) => inputAt(path, since))
    const unknown = inputs.find(({ digest }) => digest === undefined)
    if (unknown) throw new NotCacheable(`${unknown.path} may have changed since the config read it`)
    return inputs.map(({ path, digest }) => path + digest).sort()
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
    if (this.#isLoading) remember(this.#asked, path, Date.now)
    else this.readByHooks.set(path, inputAt(path, Date.now()))
  }
}
