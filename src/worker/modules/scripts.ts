import vm from 'node:vm'
import type { Namespace } from '../../model/basic-types.js'
import { DiskCache } from '../../system/disk-cache.js'
import { withoutWarnings } from './warnings.js'

// Taken early, since a test may stub the global.
const { process } = globalThis

// Below this, compiling is quicker than reading V8's cache.
const SMALLEST_CACHED = 2000

const LARGEST_SEARCHED = 20_000
const MAY_IMPORT = /(?<!__vi__\.)\bimport\s*[(/]|\beval\b|\bFunction\b|\.constructor\b/

// Taken before the realm's guards wrap it.
const { runInThisContext } = vm.Script.prototype

type Import = (specifier: string, importer: string, attributes: Record<string, string>) => Promise<Namespace>

export interface ScriptOptions {
  filename: string
  /** The width of a wrapper on the first line, which stack traces should not count. */
  wrapperWidth?: number
  /** Identifies the text, if its compiled form may be kept on disk. */
  stamp?: string | undefined
}

/** Compiles code in the worker's realm, with V8's code cache. */
export class Scripts {
  /** Where compiled packages are kept. */
  cache: DiskCache | undefined
  readonly #unsaved: (() => void)[] = []
  #cacheDir: string | undefined

  /** `importFrom` serves the `import()` calls that no compiler of ours has rewritten. */
  constructor(private readonly importFrom: Import) {}

  useCacheDir(folder: string | undefined): void {
    if (folder !== this.#cacheDir) this.cache = folder ? new DiskCache(folder) : undefined
    this.#cacheDir = folder
  }

  evaluate<T>(code: string, { filename, wrapperWidth = 0, stamp }: ScriptOptions): T {
    // Cached code has no counters, which coverage needs in the user's own files.
    const isCached = stamp && code.length >= SMALLEST_CACHED && /[/\\](?:node_modules|dist)[/\\]/.test(filename)
    const cache = isCached ? this.cache : undefined
    const [name, key] = [`v8 ${filename}`, `${process.version} ${stamp} ${code.length}`]
    const cachedData = cache?.get(name, key)
    const load = async (specifier: string, _script: unknown, attributes: object): Promise<vm.Module> =>
      asModule(await this.importFrom(specifier, filename, { ...attributes }))
    // The callback makes each script slower to create.
    const importModuleDynamically = code.length > LARGEST_SEARCHED || MAY_IMPORT.test(code) ? load : undefined
    const script = new vm.Script(code, { filename, columnOffset: -wrapperWidth, cachedData, importModuleDynamically })
    if (cache && (!cachedData || script.cachedDataRejected))
      this.saveLater(() => cache.set(name, key, script.createCachedData()))
    return runInThisContext.call(script, { displayErrors: false }) as T
  }

  saveLater(save: () => void): void {
    this.#unsaved.push(save)
  }

  /** Call it after a file, when the functions that it used are compiled too. */
  save(): void {
    for (const save of this.#unsaved.splice(0)) save()
  }
}

/** Node takes only a module of its own for an answer. One that exports `then` makes `import()` resolve to ours. */
async function asModule(namespace: Namespace): Promise<vm.Module> {
  const exportThen = (): void => module.setExport('then', (resolve: (value: Namespace) => void) => resolve(namespace))
  const module: vm.SyntheticModule = withoutWarnings(() => new vm.SyntheticModule(['then'], exportThen))
  await module.link(() => module)
  await module.evaluate()
  return module
}
