import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { normalize } from 'pathe'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { MISSING } from '../../system/file-stamp.js'
import { FOLDER, isCurrent, readInput } from '../inputs/disk-inputs.js'
import { readChain } from '../inputs/tsconfigs.js'

/** Through this, Vue's compiler reads the types that a component imports for its props. */
export interface TypeFiles {
  fileExists: (path: string) => boolean
  readFile: (path: string) => string | undefined
  realpath?: (path: string) => string
}

export interface VueCompiler {
  parse: (...args: unknown[]) => { descriptor: object }
  compileScript: (descriptor: { filename: string }, options: object) => unknown
  invalidateTypeCache?: (path: string) => void
}

/** For each compiler, the files of packages that it has parsed and keeps. */
const keptBy = new WeakMap<VueCompiler, Map<string, FileInput>>()

/** What the compiler uses by default. */
export function typeScriptFiles(vueFolder: string): TypeFiles | undefined {
  try {
    return createRequire(`${vueFolder}/package.json`)('typescript').sys
  } catch {
    return undefined
  }
}

/**
 * Records what the compiler looks at for one component. It keeps the types that it has parsed, and would not look at
 * their imports again. So it is made to forget the project's files, and all that it keeps of packages counts as read.
 */
export class TypeReads {
  readonly files: TypeFiles
  readonly #own = new Map<string, FileInput>()
  readonly #kept: Map<string, FileInput>

  constructor(
    private readonly compiler: VueCompiler,
    real: TypeFiles,
  ) {
    this.#kept = remember(keptBy, compiler, () => new Map())
    if (![...this.#kept.values()].every(isCurrent)) this.#kept.clear()
    this.files = {
      fileExists: path => (this.#note(normalize(path)), real.fileExists(path)),
      readFile: path => (this.#note(normalize(path)), real.readFile(path)),
      realpath: real.realpath,
    }
  }

  get inputs(): FileInput[] {
    return [...new Map([...this.#kept, ...this.#own]).values()]
  }

  #note(path: string): void {
    if (this.#own.has(path) || this.#kept.has(path)) return
    const { input } = readInput(path)
    // What the compiler then looks for inside it tells whether it is still a folder.
    if (input.digest === FOLDER) return
    const [isThere, isManifest] = [input.digest !== MISSING, path.endsWith('/package.json')]
    const real = isThere ? normalize(realpathSync(path)) : path
    const isKept = real.includes('/node_modules/') && (isThere || isManifest)
    ;(isKept ? this.#kept : this.#own).set(path, input)
    if (!isThere || isManifest) return
    for (const name of new Set([path, real])) this.compiler.invalidateTypeCache?.(name)
    // TypeScript follows `extends` by itself.
    if (path.endsWith('.json')) for (const one of readChain([path]).inputs) this.#own.set(one.path, one)
  }
}
